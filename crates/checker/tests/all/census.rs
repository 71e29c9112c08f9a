//! A census shows what its crowds add up to, and a forged one shows nothing.

use crate::tools::{Attempt, Claim, Prover, Sketch, edited, invariants, stays};
use ringcheck_checker::Proof;
use ringcheck_checker::base::Set;
use ringcheck_checker::rules::{Case, Core, Invariant, Landmark, Layer, Rule, Step};
use ringcheck_checker::views::{Role, View};
use ringcheck_model::model::{Action, Aim, Bound, Lemma, Snapshot, Span};
use ringcheck_model::program::Switches;
use ringcheck_model::ring::{Way, narrow};

fn census(arity: u8) -> Rule {
    Rule::Census { tracked: 1, arity, drift: false }
}

fn core(near: u8, hosts: Option<Set>) -> Rule {
    Rule::Landmark { landmark: Landmark::Core(Core { near, far: 0, liar: false }), hosts }
}

fn bare(rule: Rule) -> Invariant {
    Invariant { rule, from: 0, layers: vec![Layer { boundaries: Set(0), views: Vec::new() }] }
}

/// Away from robot 1, the two lowest robots of a crowd step aside and remember it. All others stay.
fn scouts(measure: fn(&Snapshot<'_, u8>) -> usize) -> Sketch {
    let sketch = Sketch::new(1, |memory, view| {
        view.reset_sense();
        *memory = if view.find(1).is_none() && view.rank() < 2 { 4 } else { 0 };
        if *memory == 4 { Action::go(Way::Clockwise) } else { Action::stay() }
    });
    let lemma = move || Lemma::everyone("any", Bound::AtLeast(0.0), move |all| Some(measure(all))).after_rounds(1..=1);
    sketch.gathered().with_lemma(lemma)
}

/// The proof that takes a census of round 1, after it has shown that each robot is with one of the `hosts`.
fn by_census(claim: &Claim, hosts: u128, rule: Rule) -> Proof {
    let mut prover = Prover::new(claim);
    prover.boundaries = Set(0b111);
    let (mut attempt, ids): (Attempt, Vec<u8>) = (prover.begin(), (1..=narrow(claim.instance.f() + 1)).collect());
    let hosted = Rule::Landmark { landmark: Landmark::Case, hosts: Some(Set(hosts)) };
    prover.add_cases(&mut attempt, &ids, |case| prover.add(case, hosted.clone(), 0, 0).unwrap());
    attempt.steps.push(Step::Invariant(prover.invariant(&attempt.facts, rule, 0, 1).unwrap()));
    prover.proof(&attempt)
}

fn range(measure: fn(&Snapshot<'_, u8>) -> usize, f: usize, hosts: u128) -> (usize, usize) {
    let claim = scouts(measure).claim(7, 7, f);
    let Span { least, greatest } = claim.accepts(&by_census(&claim, hosts, census(2))).span().unwrap();
    (least, greatest)
}

#[test]
fn each_crowd_away_from_the_tracked_robot_adds_its_teams() {
    let scouts = |all: &Snapshot<'_, u8>| all.count(|robot| *robot.memory() == 4);
    assert_eq!([0b1, 0b11, 0b111].map(|hosts| range(scouts, 0, hosts)), [(0, 0), (0, 2), (0, 4)]);
}

#[test]
fn a_sum_has_all_the_robots_but_for_the_liars() {
    assert_eq!(range(|all| all.count(|_| true), 0, 0b11), (7, 7));
    assert_eq!(range(|all| all.count(|_| true), 2, 0b111), (5, 7));
    // Away from an honest robot 1, a crowd without an honest scout has both liars, and may have all the other robots.
    let unscouted = |all: &Snapshot<'_, u8>| {
        let applies = !all.is_byzantine(1) && all.count(|it| *it.memory() == 4) == 0;
        if applies { all.count(|it| !all.is_with(it, 1)) } else { 0 }
    };
    assert_eq!(range(unscouted, 2, 0b111), (0, 4));
}

/// Two scouts of each crowd leave. They may join the others of any crowd, but those of two crowds are still apart.
#[test]
fn far_teams_may_meet_unless_both_are_where_they_began() {
    let most_scouts_together = |all: &Snapshot<'_, u8>| {
        let beside = all.values(|robot| all.count(|it| *it.memory() == 4 && it.is_with(robot) && !all.is_with(it, 1)));
        beside.last().copied().unwrap_or(0)
    };
    assert_eq!(range(most_scouts_together, 0, 0b111), (0, 4));
    // Where four have left and two have stayed far from robot 1, each crowd had three robots.
    let stayers_together = |all: &Snapshot<'_, u8>| {
        let has_stayed = |it: &ringcheck_model::model::Robot<'_, u8>| *it.memory() == 0 && !all.is_with(it, 1);
        let beside = all.values(|robot| all.count(|it| has_stayed(it) && it.is_with(robot)));
        if all.count(|it| *it.memory() == 4) == 4 { beside.last().copied().unwrap_or(0) } else { 0 }
    };
    assert_eq!(range(stayers_together, 0, 0b111), (0, 2));
    let claim = scouts(|all| all.occupied_nodes()).claim(7, 7, 0);
    assert_eq!(claim.accepts(&by_census(&claim, 0b111, census(2))).span(), Some(Span { least: 1, greatest: 5 }));
}

#[test]
fn a_census_does_not_know_distances() {
    let claim = scouts(|all| all.count(|a| all.count(|b| a.distance_to(b) > 0) > 0)).claim(3, 3, 0);
    claim.refuses(&by_census(&claim, 0b1, census(2)), "no step shows that the goal is met after round 1");
}

#[test]
fn a_team_may_not_split_and_each_needs_its_place_in_a_view() {
    let with_step = |step: fn(&mut u8, &mut ringcheck_model::model::View<'_>) -> Action| {
        let lemma = || Lemma::everyone("any", Bound::AtLeast(0.0), |_| Some(0));
        Sketch::new(1, step).gathered().with_lemma(lemma).claim(4, 4, 0)
    };
    let parts = with_step(|_, view| Action::go(view.pick_way()));
    parts.refuses(&by_census(&parts, 0b1, census(2)), "a team may split");
    let three_teams = with_step(|memory, view| {
        *memory = narrow(4 * view.rank().min(2));
        Action::stay()
    });
    three_teams.accepts(&by_census(&three_teams, 0b1, census(3)));
    three_teams.refuses(&by_census(&three_teams, 0b1, census(2)), "more teams than a view");
}

#[test]
fn a_view_of_a_census_has_the_tracked_robot_and_no_false_origin() {
    let claim = scouts(|_| 0).claim(4, 4, 1);
    let proof = by_census(&claim, 0b11, census(2));
    claim.accepts(&proof);
    let edit = |edit: &dyn Fn(&mut Vec<View>)| {
        edited(&proof, |_, steps| edit(&mut invariants(steps).last_mut().unwrap().layers[1].views))
    };
    let untracked = View::try_from("A0 0 ? 0 1-4 ?".to_owned()).unwrap();
    claim.refuses(&edit(&|views| views.push(untracked.clone())), "lacks the tracked robot");
    claim.refuses(&edit(&|views| views.iter_mut().for_each(|view| view.visited = 0b1111)), "is not listed");
    claim.refuses(&edit(&|views| views.push(View { visited: 0b1111, ..views[0].clone() })), "the same robots");
    for role in [Role::Liar, Role::Companion] {
        claim.refuses(&edit(&|views| views.retain(|view| view.robots.iter().all(|it| it.role != role))), "not listed");
    }
}

#[test]
fn each_premise_of_a_census_and_a_core_is_checked() {
    let refuses = |claim: &Claim, step: Step, reason: &str| {
        claim.refuses(&Proof::Views { automaton: Prover::new(claim).automaton, steps: vec![step] }, reason);
    };
    let in_cases =
        |rule: Rule| Step::Cases([1, 2].map(|honest| Case { honest, steps: vec![bare(rule.clone())] }).into());
    let (plain, mut explorer) = (stays().gathered().claim(3, 3, 1), stays());
    explorer.about = explorer.about.goal(Aim::Exploration);
    let vanishing = stays().claim_under(3, 1, Switches { vanish: true, ..Switches::NONE });
    refuses(&vanishing, Step::Invariant(bare(census(2))), "may be missing");
    refuses(&plain, Step::Invariant(bare(census(1))), "too few or too many teams");
    refuses(&plain, in_cases(census(2)), "serves no case");
    refuses(&explorer.claim(3, 3, 1), Step::Invariant(bare(census(2))), "no visits");
    refuses(&stays().claim(3, 3, 2), Step::Invariant(bare(census(2))), "no crowd besides the tracked robot");
    refuses(&plain, Step::Invariant(bare(core(1, None))), "no census is known");

    let prover = Prover::new(&plain);
    let mut counted = prover.begin();
    prover.add(&mut counted, census(2), 0, 0).unwrap();
    for (step, reason) in [
        (in_cases(core(1, None)), "no hosts, and no case"),
        (Step::Invariant(bare(core(1, Some(Set(1))))), "no hosts, and no case"),
        (Step::Invariant(bare(core(1, None))), "the first layer lacks"),
    ] {
        plain.refuses(&edited(&prover.proof(&counted), |_, steps| steps.push(step)), reason);
    }
    let refusal = prover.invariant(&counted.facts, core(1, None), 0, 0).unwrap_err();
    assert!(refusal.to_string().contains("the core may be empty"), "{refusal}");
}

#[test]
fn a_view_of_teams_is_read_as_it_is_written() {
    let text = "A3 0 + 3 2-4 ?;H3 1 - 0 2-4 .;B * ? 0 1-1 ?~-2|2#0";
    let view = View::try_from(text.to_owned()).unwrap();
    let roles = [Role::Team { state: 3, is_home: false }, Role::Team { state: 3, is_home: true }, Role::Liar];
    assert!(view.robots.iter().map(|robot| robot.role).eq(roles));
    assert_eq!((view.to_string().as_str(), view.mirrored(4).robots[2].drift), (text, Some(2)));
    for text in ["H256 0 + 0 1-1 ?", "A 0 + 0 1-1 ?", "B 0 ? 0 1-1 ?~128", "B 0 ? 0 1-1 ?~"] {
        assert!(View::try_from(text.to_owned()).is_err(), "{text}");
    }
}
