//! The reduced searches against concrete states: the same set for exact reductions, a superset for the rest.

mod one_step;
mod picture;

use super::search::Sweep;
use super::state::State;
use super::{Class, Finding, Halt, Method, Reduction, Reductions, Route, Stage, Tally, examine};
use crate::algorithms;
use crate::concrete::{literal, random_run};
use crate::fixtures::random;
use crate::model::{Bound, LemmaInfo, Scope};
use crate::program::{Goal, Instance, Property, Request};
use itertools::Itertools;
use picture::{Lens, Memories, Picture};
use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow;

/// Concrete states by round.
struct Album {
    rounds: Vec<BTreeSet<Picture>>,
    memories: Memories,
}

/// A goal that never fails, and so lets a search run to the last round.
fn harmless_goal(instance: &Instance) -> Goal {
    let index = instance.find_lemma("rounds").unwrap();
    let (bound, rounds) = (Bound::AtMost(f64::INFINITY), instance.last_round..=instance.last_round);
    Goal::Lemma(index, LemmaInfo { bound, rounds, scope: Scope::Pairs, ..instance.lemmas().swap_remove(index) })
}

fn every_concrete_state(instance: &Instance) -> Album {
    let mut album = Album { rounds: vec![BTreeSet::new(); instance.last_round + 1], memories: Memories::default() };
    for class in literal::classes(instance) {
        literal::layers(instance, &class, |round, worlds, machine| {
            let memories = album.memories.of(machine);
            album.rounds[round].extend(worlds.iter().map(|world| Picture::of_world(world, &memories)));
        });
    }
    album
}

fn random_concrete_states(instance: &Instance, runs: u64) -> Album {
    let mut album = Album { rounds: vec![BTreeSet::new(); instance.last_round + 1], memories: Memories::default() };
    for seed in 0..runs {
        let (script, _) = random_run(instance, &harmless_goal(instance), seed).unwrap();
        let played = script.play(false, |frame| {
            album.rounds[frame.round].insert(Picture::of_world(frame.world, &album.memories.of(frame.machine)));
            ControlFlow::Continue(())
        });
        played.unwrap();
    }
    album
}

/// Shows `visit` every layer of a class, whether or not it is suspect.
fn layers(
    stage: &Stage<'_>,
    class: &Class,
    memories: &mut Memories,
    mut visit: impl FnMut(&Lens<'_>, Vec<State>),
) -> Result<(), Halt> {
    let setting = stage.setting(class, stage.reductions());
    let mut sweep = Sweep::new(stage, class, &setting, &|| false);
    sweep.seed()?;
    loop {
        let (mut cursor, mut state) = (0, State::default());
        let states = std::iter::from_fn(|| sweep.layer.read(&mut cursor, &setting, &mut state).then(|| state.clone()));
        let numbers = memories.of(sweep.machine());
        let kept = memories.without(if setting.uses(Reduction::ForgetLists) { setting.ghosts } else { 0 });
        visit(&Lens { setting: &setting, round: sweep.round, memories: &numbers, kept: &kept }, states.collect());
        if sweep.round == stage.end_round() {
            return Ok(());
        }
        sweep.advance()?;
    }
}

/// Asserts that the stage covers the album. Returns false if it is too coarse to run the program.
fn assert_stage_covers(stage: &Stage<'_>, album: &mut Album, context: &str) -> bool {
    let (rounds, context) = (&album.rounds, format!("{context}, {}", stage.label()));
    let is_focus = stage.method == Method::Focus;
    // Before a cut, a Byzantine robot stands in for an honest one only until some honest robot terminates.
    let only_most_byzantine = stage.reductions().has(Reduction::MostByzantine);
    let stands_in = stage.to.is_some() && (is_focus || only_most_byzantine);
    let has_terminated = |picture: &Picture| picture.0.iter().any(|it| it.mind.is_some_and(|mind| mind.1.terminated));
    let is_claimed = |picture: &&Picture| !(stands_in && has_terminated(picture));
    let byzantine = if only_most_byzantine { stage.instance.f().min(stage.instance.n() - 2) } else { 0 };
    let claimed = |pictures: &BTreeSet<Picture>| {
        pictures.iter().filter(is_claimed).flat_map(|it| it.with_byzantine(byzantine)).collect()
    };
    let mut uncovered: Vec<Vec<Picture>> = rounds.iter().map(claimed).collect();
    for class in stage.classes() {
        let ran = layers(stage, &class, &mut album.memories, |lens, states| {
            let buckets: HashMap<_, Vec<&State>> =
                states.iter().into_group_map_by(|state| lens.signature_of_state(state));
            let is_covered = |picture: &Picture| {
                buckets
                    .get(&lens.signature(picture))
                    .is_some_and(|states| states.iter().any(|it| lens.covers(it, picture)))
            };
            if is_focus {
                let is_honest = |picture: &Picture, id| picture.0.iter().any(|it| it.id == id && it.mind.is_some());
                let relevant = rounds[lens.round].iter().filter(is_claimed);
                for picture in relevant.filter(|picture| class.honest.iter().all(|&id| is_honest(picture, id))) {
                    assert!(is_covered(picture), "{context}: {class:?} misses {picture:?} after round {}", lens.round);
                }
            }
            let is_in_class = |picture: &Picture| {
                !is_focus || class.honest.iter().all(|&id| picture.0.iter().any(|it| it.id == id && it.mind.is_some()))
            };
            uncovered[lens.round].retain(|picture| !(is_in_class(picture) && (is_focus || is_covered(picture))));
        });
        match ran {
            Err(Halt::Gap(_)) => return false,
            other => other.unwrap(),
        }
    }
    for (round, uncovered) in uncovered.iter().enumerate().take(stage.end_round() + 1).skip(stage.start_round()) {
        assert_eq!(uncovered.first(), None, "{context}: not covered after round {round}");
    }
    true
}

/// Follows the real route, checking each stage on it up to `most_stages`. Returns the reductions that were put to the test.
fn assert_route_covers(
    instance: &Instance,
    allowed: Reductions,
    album: &mut Album,
    most_stages: usize,
    context: &str,
) -> Reductions {
    let goal = harmless_goal(instance);
    let (mut route, mut tested) = (Route::new(instance, &goal, Some(allowed)), Reductions::NONE);
    for _ in 0..most_stages {
        let Some(stage) = route.stage() else { break };
        let doubt = stage.classes().find_map(|class| match examine(&stage, &class, &|| false, &mut Tally::default()) {
            Ok(Finding::Doubt(doubt)) => Some(doubt),
            Ok(Finding::Clear) => None,
            _ => panic!("{context}: a harmless goal has no counterexample"),
        });
        // A focus stage that fails is costly at large n, and proves nothing.
        if (doubt.is_none() || instance.n() < 9) && assert_stage_covers(&stage, album, context) {
            tested = tested.union(stage.reductions());
        }
        match doubt {
            None => route.stage_holds(),
            Some(doubt) => assert!(route.stage_is_in_doubt(&doubt), "{context}: the exact search is in doubt"),
        }
    }
    tested
}

fn assert_shortcuts_cover(instance: &Instance, album: &mut Album, context: &str) -> Reductions {
    let goals = [Property::RoundBound, Property::NoDoubleSettle].map(|property| Goal::Properties(vec![property]));
    let stages = goals.iter().map(|goal| Route::new(instance, goal, Some(Reductions::ALL)).stage().unwrap());
    stages.filter(|stage| stage.shortcut.is_some()).fold(Reductions::NONE, |tested, stage| {
        assert!(assert_stage_covers(&stage, album, context));
        tested.union(stage.reductions())
    })
}

fn assert_exact(instance: &Instance, allowed: Reductions, album: &mut Album, context: &str) {
    let goal = harmless_goal(instance);
    let stage = Route::new(instance, &goal, Some(allowed)).stage().unwrap();
    let mut reached = vec![BTreeSet::new(); instance.last_round + 1];
    for class in stage.classes() {
        let ran = layers(&stage, &class, &mut album.memories, |lens, states| {
            let states = states.iter().filter(|_| lens.round > 0);
            reached[lens.round]
                .extend(states.flat_map(|state| Picture::all_in(state, lens.setting.ring, lens.memories)));
        });
        ran.unwrap();
    }
    for (round, (reached, concrete)) in reached.iter().zip(&album.rounds).enumerate().skip(1) {
        assert_eq!(concrete.difference(reached).next(), None, "{context}: missed after round {round}");
        assert_eq!(reached.difference(concrete).next(), None, "{context}: invented after round {round}");
    }
}

fn paper_instance(algorithm: &str, n: usize, f: usize, options: &[(&str, &str)]) -> Instance {
    let options = options.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    let id_bound = algorithm.ends_with("id-bound").then_some(n + 1);
    algorithms::catalog()
        .instance(&Request { algorithm: algorithm.to_owned(), n, f: Some(f), id_bound, options, ..Request::default() })
        .unwrap()
}

fn assert_reductions_sound(instance: &Instance, turn: u64, context: &str) -> Reductions {
    use Reduction::{DecideWhenObserved, Symmetry, Whereabouts};
    let exact = [Symmetry, DecideWhenObserved, Whereabouts].map(|it| Reductions::ALL.only(it));
    let all_exact = exact.into_iter().fold(Reductions::NONE, Reductions::union);
    let mut album = every_concrete_state(instance);
    assert_exact(instance, all_exact, &mut album, context);
    let off = [Symmetry, DecideWhenObserved, Whereabouts][turn as usize % 3];
    assert_exact(instance, all_exact.without(off), &mut album, &format!("{context} without {}", off.name()));
    let shortcuts = assert_shortcuts_cover(instance, &mut album, context);
    let off = Reduction::ALL[turn as usize % 11];
    let choices = [Reductions::ALL, Reductions::ALL.without(Reduction::Focus), Reductions::ALL.without(off)];
    let tested = choices.map(|allowed| {
        assert_route_covers(instance, allowed, &mut album, 99, &format!("{context} {:?}", allowed.names()))
    });
    tested.into_iter().fold(shortcuts, Reductions::union)
}

#[test]
fn random_programs_reach_what_the_literal_search_reaches() {
    let tested = random::seeds(14)
        .map(|seed| assert_reductions_sound(&random::tiny_instance(seed), seed, &format!("seed {seed}")));
    assert_eq!(tested.fold(Reductions::NONE, Reductions::union), Reductions::ALL.without(Reduction::Sampling));
}

#[test]
fn the_papers_algorithms_reach_what_the_literal_search_reaches() {
    let instances =
        [("rooted", 4, 2), ("time-opt", 3, 1), ("mem-opt", 3, 1), ("mem-opt-id-bound", 3, 1), ("opt", 4, 1)];
    for (turn, (algorithm, n, f)) in (0..).zip(instances) {
        let tested = assert_reductions_sound(&paper_instance(algorithm, n, f, &[]), turn, algorithm);
        assert!(tested.has(Reduction::Focus), "{algorithm}");
    }
}

#[test]
fn random_runs_of_the_papers_algorithms_lie_inside_the_search_at_large_n() {
    let runs = random::seeds(40).end;
    let reset = [("sweep-sense", "reset")];
    let instances = [
        paper_instance("opt", 21, 1, &[]),
        paper_instance("opt", 14, 1, &[("small-groups", "follow"), ("quorum", "per-port")]),
        paper_instance("mem-opt-known-f", 9, 3, &[]),
        paper_instance("rooted", 16, 15, &[]),
        paper_instance("time-opt", 5, 4, &[]),
    ];
    let costly = (runs > 40).then(|| paper_instance("opt", 20, 2, &reset));
    for instance in instances.into_iter().chain(costly) {
        let mut album = random_concrete_states(&instance, runs);
        let tested = assert_route_covers(&instance, Reductions::ALL, &mut album, 4, instance.about.name);
        assert_eq!(tested.has(Reduction::LowerBounds), instance.about.name == "opt");
        assert!(tested.has(Reduction::Focus));
        if instance.about.name == "time-opt" {
            assert!(assert_shortcuts_cover(&instance, &mut album, "time-opt").has(Reduction::ForgetLists));
        }
    }
}

#[test]
fn random_runs_of_random_programs_lie_inside_the_search_beyond_the_literal_one() {
    let tested = (0..random::seeds(120).end / 10).map(|seed| {
        let instance = random::instance(seed, 5 + seed as usize % 2, 1, true);
        let allowed = Reductions::ALL.keeping_if(Reduction::Focus, seed % 3 == 0);
        assert_route_covers(&instance, allowed, &mut random_concrete_states(&instance, 60), 2, &format!("seed {seed}"))
    });
    assert!(tested.fold(Reductions::NONE, Reductions::union).has(Reduction::LowerBounds));
}
