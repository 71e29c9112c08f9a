//! Exposed values, other goals and every pair of switches, on random programs. The literal search is the yardstick.

use super::decide;
use super::views::{certify, proofs_by_views};
use crate::Aim;
use crate::concrete::{guided, literal, random_run};
use crate::effort::Tally;
use crate::explore::Reductions;
use crate::fixtures::random::seeds;
use crate::fixtures::varied::{Sight, Sights, instance};
use crate::program::{Goal, Instance};
use crate::verdict::Verdict;
use std::collections::BTreeSet;
use std::mem::take;

/// One of each set of switches.
const TURNS: u64 = 35;

fn take_all(sights: &Sights) -> BTreeSet<Sight> {
    take(&mut *sights.lock().unwrap())
}

/// A runner would also certify the verdict, and so show the lemmas more than the literal search does.
fn holds_literally(instance: &Instance, goal: &Goal) -> bool {
    let search = |class| literal::examine(instance, goal, &class, &|| false, &mut Tally::default()).unwrap();
    literal::classes(instance).all(|class| search(class).is_none())
}

/// All that real runs show the lemmas of `goal`. The checker must show them as much under each proof by views.
fn assert_views_lose_no_sight(instance: &Instance, goal: &Goal, sights: &Sights, seed: u64) -> BTreeSet<Sight> {
    assert!(holds_literally(instance, goal));
    let (literal, proofs) = (take_all(sights), proofs_by_views(instance, goal));
    assert!(!proofs.is_empty(), "seed {seed} has no proof by views");
    for proof in proofs {
        take_all(sights);
        certify(instance, goal, &proof);
        let lost = literal.difference(&take_all(sights)).next().cloned();
        assert_eq!(lost, None, "seed {seed}, {:?}: {}", instance.switches, proof.summary);
    }
    literal
}

#[test]
fn views_cover_the_literal_runs_and_those_cover_the_random_and_guided_ones() {
    for seed in seeds(TURNS) {
        let (instance, sights) = instance(seed, Aim::Lemmas);
        let goal = Goal::of(&instance);
        let literal = assert_views_lose_no_sight(&instance, &goal, &sights, seed);
        for run in 0..50 {
            let (schedule, _) = random_run(&instance, &goal, run, &|| false).unwrap();
            assert!(schedule.is_admissible(), "seed {seed}, run {run}");
        }
        guided(&instance, &goal, Vec::new(), seed, 5_000, &|| false, &mut Tally::default()).unwrap();
        let found = take_all(&sights);
        assert!(!found.is_empty() && found.is_subset(&literal), "seed {seed}: {:?}", found.difference(&literal));
    }
}

#[test]
fn views_of_everyone_cover_the_literal_visits_and_the_nodes_of_faulty_robots() {
    for seed in seeds(TURNS) {
        let (instance, sights) = instance(seed, Aim::Exploration);
        assert_views_lose_no_sight(&instance, &Goal::lemma(&instance, "everyone", None).unwrap(), &sights, seed);
    }
}

#[test]
fn verdicts_on_gathering_and_exploration_are_those_of_the_literal_search() {
    for aim in [Aim::Gathering, Aim::Exploration] {
        let (mut violated, mut proved) = (0, 0);
        for seed in seeds(TURNS) {
            let (instance, _) = instance(seed, aim);
            let goal = Goal::of(&instance);
            let literal = if holds_literally(&instance, &goal) { Verdict::Holds } else { Verdict::Violated };
            assert_eq!(decide(&instance, &goal, Some(Reductions::ALL)).report.verdict, literal, "{aim:?}, seed {seed}");
            for proof in proofs_by_views(&instance, &goal) {
                assert_eq!(literal, Verdict::Holds, "{aim:?}, seed {seed}: {}", proof.summary);
                certify(&instance, &goal, &proof);
                proved += 1;
            }
            violated += usize::from(literal == Verdict::Violated);
        }
        assert!(violated > 0 && proved > 0, "{aim:?}");
    }
}
