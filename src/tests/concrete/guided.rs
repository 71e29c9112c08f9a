//! What callers of the guided search rely on.

use super::{breaks, built_in, searched};
use crate::concrete::{guided, random_run};
use crate::effort::{Halt, Tally};
use crate::model::Bound;
use crate::program::{Goal, Instance, Switches};
use crate::simulate::Schedule;

fn repaired_opt(n: usize, f: usize) -> Instance {
    built_in("opt", n, f, &[("sweep-sense", "reset")], Switches::default())
}

fn run(instance: &Instance, seeds: Vec<Schedule>, seed: u64, robot_steps: u64) -> (Option<Schedule>, u64) {
    let mut tally = Tally::default();
    let found = guided(instance, &Goal::all_properties(), seeds, seed, robot_steps, &|| false, &mut tally);
    (found.unwrap(), tally.states)
}

#[test]
fn a_seed_gives_the_same_run_after_the_same_effort() {
    let outcome = |seed| {
        let (schedule, states) = run(&repaired_opt(8, 1), Vec::new(), seed, 100_000_000);
        schedule.map(|schedule| (schedule.robots, schedule.ports, schedule.rounds, states)).unwrap()
    };
    assert_eq!(outcome(1), outcome(1));
    assert_ne!(outcome(1), outcome(2));
}

#[test]
fn it_ends_within_two_runs_of_its_effort_or_when_told_to() {
    let instance = repaired_opt(10, 1);
    let (found, states) = run(&instance, Vec::new(), 0, 100_000);
    assert!(found.is_none() && (10_000..=10_000 + 2 * 42).contains(&states), "{states}");
    let stopped = guided(&instance, &Goal::all_properties(), Vec::new(), 0, u64::MAX, &|| true, &mut Tally::default());
    assert!(matches!(stopped, Err(Halt::Stopped)));
}

#[test]
fn a_failing_seed_is_found_at_once_and_an_inadmissible_one_is_left_out() {
    let instance = repaired_opt(8, 1);
    let mut schedule = searched(&instance, 100_000_000).unwrap();
    assert!(run(&instance, vec![schedule.clone()], 0, 1).0.is_some_and(|found| breaks(&found)));
    schedule.robots.pop();
    assert!(run(&instance, vec![schedule], 0, 1).0.is_none());
}

#[test]
fn it_brings_a_lemma_to_its_extreme() {
    // Lemma 4 of proofs/threshold.md is tight here: 2 groups of 7 and 15 robots yield 3 members.
    let instance = repaired_opt(23, 2);
    let goal = Goal::lemma(&instance, "members", Some(Bound::AtLeast(4.0))).unwrap();
    assert!((0..256).all(|seed| !random_run(&instance, &goal, seed, &|| false).unwrap().1));
    let found = guided(&instance, &goal, Vec::new(), 0, 200_000_000, &|| false, &mut Tally::default());
    assert_eq!(found.unwrap().unwrap().breach(&goal).unwrap().unwrap().value, Some(3));
}
