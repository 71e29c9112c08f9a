//! Every sentence of a story is read back, and held against the run that it tells.

use super::facts::Facts;
use super::prose::{Prose, amount, fit, ids, numbers, sure};
use super::runs::random_run;
use super::sentences::Occasion;
use crate::fixtures::random::{seeds, tiny_instance};
use crate::program::{Goal, Program};
use crate::render::story::{Event, Kind, Narrator, Story};
use crate::ring::Id;
use crate::simulate::{Body, Judge, Schedule};
use fastrand::Rng;
use itertools::Itertools;
use std::cell::RefCell;
use std::sync::Arc;

/// Each must turn up, or the test has stopped testing it.
const KINDS: &str = "is there, crashes, lies, affects more, otherwise, leaves it, reason, follows, moves, \
                     moves as others did, counts, sees, sees none, does not see, sees arrivals, \
                     sees arrivals one way, sees two parties arrive, keeps, waits, leads, leads back, picks up, \
                     namesakes, senses, chooses, happens again, repeats, repeats a pattern, decisive, groups, \
                     first lemma, also broken, lemma, lemma's offenders, settled together, settled in, \
                     still runs, unsettled, holds";

fn tell(schedule: &Schedule, goal: &Goal) -> Story {
    let mut narrator = Narrator::new(schedule, goal);
    schedule.play(false, |frame| narrator.watch(frame)).unwrap();
    narrator.finish().unwrap()
}

fn programs() -> Vec<Arc<dyn Program>> {
    let catalog = crate::algorithms::catalog();
    let mut programs = catalog.programs().to_vec();
    // These drop their followers, and go round in cycles.
    #[cfg(feature = "scripts")]
    for text in [
        include_str!("../../../tests/data/stories/followers-leave.json"),
        include_str!("../../../tests/data/stories/cycle.json"),
    ] {
        programs.push(crate::scenario::parse(text, "", &catalog).unwrap().instance.program);
    }
    programs
}

#[test]
fn every_sentence_is_true_of_its_run() {
    let (programs, kinds, mut violated) = (programs(), RefCell::default(), 0);
    let mut untrue: Vec<String> = Vec::new();
    for seed in seeds(3000) {
        let mut rng = Rng::with_seed(seed);
        let program = match programs.get(rng.usize(..2 * programs.len())) {
            Some(program) => Arc::clone(program),
            None => tiny_instance(seed).program,
        };
        let (schedule, goal) = random_run(&program, &mut rng);
        let (story, facts) = (tell(&schedule, &goal), Facts::new(&schedule, &goal, &kinds));
        violated += usize::from(story.is_violated());
        let mut lies: Vec<Vec<(usize, Id)>> = Vec::new();
        let refused = story.events.iter().filter(|event| check(&facts, event, &mut lies).is_none());
        untrue.extend(refused.map(|event| format!("seed {seed}, rounds {:?}: {}", event.rounds, event.text)));
    }
    assert!(
        untrue.is_empty(),
        "{} lines are false, or of no known kind:\n{}",
        untrue.len(),
        untrue.iter().take(25).join("\n")
    );
    let kinds = kinds.into_inner();
    let missing = KINDS.split(", ").filter(|kind| !kinds.contains_key(kind)).collect_vec();
    assert!(violated > 700, "only {violated} runs were counterexamples");
    assert!(missing.is_empty() || !cfg!(feature = "scripts"), "never told: {missing:?}");
}

#[test]
#[cfg(feature = "scripts")]
fn the_check_refuses_a_walk_that_a_follower_left() {
    let text = include_str!("../../../tests/data/stories/followers-leave.json");
    let schedule = crate::scenario::parse(text, "", &crate::algorithms::catalog()).unwrap();
    let (goal, kinds) = (Goal::all_properties(), RefCell::default());
    let facts = Facts::new(&schedule, &goal, &kinds);
    let is_true = |rounds| {
        let text = "Byzantine robot 1 keeps robot 3 with it on node 2.".to_owned();
        check(&facts, &Event { rounds, ..Event::at(1, Kind::Move, None, text) }, &mut Vec::new()).is_some()
    };
    assert!(is_true(1..=1) && !is_true(1..=7));
}

/// `lies` gets the rounds and the liars of each line that tells a lie.
fn check(facts: &Facts<'_>, event: &Event, lies: &mut Vec<Vec<(usize, Id)>>) -> Option<()> {
    let (prose, round) = (Prose::of(&event.text), event.round());
    match event.kind {
        Kind::Groups => groups(facts, round, &prose.sentences[0]),
        Kind::Lemma | Kind::Violation => {
            prose.sentences.iter().try_for_each(|sentence| ending(facts, event, &prose, sentence))
        }
        Kind::Holds => facts.confirm("holds", facts.first_breach(facts.goal).is_none()),
        _ => act(facts, event, &prose, lies),
    }
}

fn act(facts: &Facts<'_>, event: &Event, prose: &Prose, lies: &mut Vec<Vec<(usize, Id)>>) -> Option<()> {
    let mut sentences = prose.sentences.clone();
    let decisive = sentences.pop_if(|last| last.starts_with("without "));
    let repeat = sentences.pop_if(|last| last.starts_with("this "));
    let lasts = event.rounds.end() - event.round();
    let occasion =
        |round: usize, shift| Occasion { facts, prose, rounds: round..=round + lasts, shift }.check(&sentences);
    let ((node, culprits), mut starts) = (occasion(event.round(), 0)?, vec![event.round()]);
    if let Some(repeat) = repeat {
        let placed = fit("_, on node _", &repeat).or(fit("_, starting on node _", &repeat));
        let (when, nodes) = placed.map_or((repeat.as_str(), Some(vec![node])), |[when, nodes]| (when, numbers(nodes)));
        starts = repeats(facts, when, event.round(), lasts)?;
        let place = |&round: &usize| Some((0..facts.schedule.ports.len()).find_map(|shift| occasion(round, shift))?.0);
        let (places, nodes) = (starts[1..].iter().map(place).collect::<Option<Vec<_>>>()?, nodes?);
        sure(places.iter().all(|place| nodes.contains(place)))?;
        sure(when.ends_with(" more") || nodes.iter().all(|node| places.contains(node)))?;
        // The rounds that it only counts are not known here.
        if when.ends_with(" more") {
            return Some(());
        }
    }
    if event.kind == Kind::Lie {
        lies.push(starts.into_iter().flat_map(|start| start..=start + lasts).cartesian_product(culprits).collect());
    }
    let claimed = match decisive.as_deref() {
        None => return Some(()),
        Some("without any one of these lies there is no violation") => &lies[..],
        Some(_) => &lies[lies.len() - 1..],
    };
    facts.confirm("decisive", claimed.iter().all(|lie| facts.holds_without(lie)))
}

/// Each round in which an act begins, from `first` on.
fn repeats(facts: &Facts<'_>, text: &str, first: usize, lasts: usize) -> Option<Vec<usize>> {
    let text = text.replace("every round", "every 1 round").replace("again from", "again in");
    let (kind, again, turn, until) = if let Some([turn, until]) = fit("this repeats every _ round until round _", &text)
    {
        ("repeats", Vec::new(), turn, until)
    } else if let Some([again, turn, until]) =
        fit("this happens again in round _, and all of that repeats every _ round until round _", &text)
    {
        ("repeats a pattern", numbers(again)?, turn, until)
    } else {
        let again = numbers(text.strip_prefix("this happens again in round ")?.split(" and ").next()?)?;
        return facts.confirm("happens again", true).map(|()| [vec![first], again].concat());
    };
    let (turn, last) = (amount(turn)?, amount(until)? - lasts);
    let all = [first].into_iter().chain(again).flat_map(|start| (start..=last).step_by(turn)).sorted().collect_vec();
    facts.confirm(kind, all.last() == Some(&last)).map(|()| all)
}

fn groups(facts: &Facts<'_>, round: usize, text: &str) -> Option<()> {
    let nodes = facts.rounds[round].after.honest().map(|body| (body.node, body.id)).into_group_map();
    let text = fit("after _, _", text).map_or(text, |[_, rest]| rest);
    let text = fit("grouped as after _, _", text).map_or(text, |[_, rest]| rest);
    let text = ["honest ", "remaining ", "start ", "is "].iter().fold(text.to_owned(), |text, it| text.replace(it, ""));
    if let Some([robots, count, most]) = fit("the _ robot on _ node, at most _ on one", &text) {
        let sizes = nodes.values().map(Vec::len);
        let real = [sizes.clone().sum(), nodes.len(), sizes.max()?];
        return facts.confirm("groups", real.map(Some) == [robots, count, most].map(amount));
    }
    let (mut rest, mut told) = (text.as_str(), 0);
    while let Some((who, after)) = rest.split_once(" on node ") {
        let (node, after) = after.split_at(after.find([',', ' ']).unwrap_or(after.len()));
        let there = nodes.get(&amount(node)?)?;
        sure(match fit("all _ robot", who).or(fit("the other _ robot", who)) {
            Some([count]) => amount(count)? == there.len(),
            None if who == "both robot" => there.len() == 2,
            None => ids(who.strip_prefix("robot ")?)? == *there,
        })?;
        (rest, told) = (after.trim_start_matches(", ").trim_start_matches(" and "), told + 1);
    }
    facts.confirm("groups", told == nodes.len())
}

fn ending(facts: &Facts<'_>, event: &Event, prose: &Prose, text: &str) -> Option<()> {
    let (instance, round) = (&facts.schedule.instance, event.round());
    let world = &facts.rounds[round].after;
    let exactly = |who: &str, has_fault: &dyn Fn(&Body) -> bool| {
        ids(who) == Some(world.honest().filter(|body| has_fault(body)).map(|body| body.id).collect())
    };
    // Names have been put in the singular like all else.
    let breach_of = |name: &str| {
        let lemma = instance.lemmas().into_iter().find(|lemma| Prose::of(lemma.name).sentences[0] == name)?;
        facts.first_breach(&Goal::lemma(instance, lemma.name, None).ok()?)
    };
    if let Some([opening, name, _, rest]) =
        fit("_lemma to break is _ (\"_\")_", text).or(fit("_: lemma _ (\"_\")_", text))
    {
        let (first, value) = breach_of(name)?;
        sure(fit(": the value is _, and must be _", rest).is_none_or(|[told, _]| amount(told) == value))?;
        if opening == "violated" {
            return facts.confirm("lemma", first == round);
        }
        let declared = instance.lemmas().into_iter().dropping_back(1);
        let earliest = declared.filter_map(|lemma| breach_of(&Prose::of(lemma.name).sentences[0])).min()?.0;
        facts.confirm("first lemma", (first, earliest) == (round, round))
    } else if let Some([later]) = fit("also broken: _", text) {
        let is_true = |item: &str| {
            fit("_ in round _", item).is_some_and(|[name, at]| breach_of(name).map(|it| it.0) == amount(at))
        };
        facts.confirm("also broken", later.split(", ").all(is_true))
    } else if let Some([_, who]) = fit("it fails for _robot _", text) {
        let who = ids(who)?;
        let alone = world.with_bodies(world.bodies.iter().map(|&it| Body { removed: !who.contains(&it.id), ..it }));
        let judge = Judge { goal: facts.goal, last_round: instance.last_round };
        facts.confirm("lemma's offenders", judge.breach(&alone, round, &*facts.machine()).is_some())
    } else if text.starts_with("violated: ") {
        sure(facts.first_breach(facts.goal)?.0 == round)
    } else if let Some([who, node]) = fit("honest robot _ is settled on the same node, _", text) {
        facts.confirm("settled together", exactly(who, &|body| body.status.settled && Some(body.node) == amount(node)))
    } else if let Some([who]) = fit("honest robot _ still run after the last round", text) {
        facts.confirm("still runs", round == instance.last_round && exactly(who, &|body| !body.status.terminated))
    } else if let Some([who]) = fit("honest robot _ terminated without settling", text) {
        facts.confirm("unsettled", exactly(who, &|body| body.status.terminated && !body.status.settled))
    } else {
        settlings(facts, &event.robots, prose, text)
    }
}

fn settlings(facts: &Facts<'_>, offenders: &[Id], prose: &Prose, text: &str) -> Option<()> {
    let everyone = format!("robot {} in", offenders.iter().map(|id| id.number()).join(", "));
    let text = text.replace("it settled in", &everyone).replace(" settled", "").replace(" and ", ", ");
    let mut round = 0;
    for part in text.strip_prefix("robot ")?.split(", robot ") {
        let [who, when] = fit("_ in _", part)?;
        let (when, reason) =
            fit("_ (\"_\")", when).map_or((when, None), |[when, quote]| (when, Some(prose.quote(quote))));
        round = if when == "the same round" { round } else { amount(when.strip_prefix("round ")?)? };
        for (before, after, thought) in ids(who)?.into_iter().map(|robot| facts.rounds[round].of(robot)) {
            let is_why = reason.is_none_or(|reason| reason == thought.reason);
            facts.confirm("settled in", after.status.settled && !before.status.settled && is_why)?;
        }
    }
    Some(())
}
