//! Exposed values, other goals and every pair of switches, on random programs. The literal search is the yardstick.

use super::decide;
use crate::Aim;
use crate::concrete::{guided, random_run};
use crate::effort::Tally;
use crate::explore::Reductions;
use crate::fixtures::random::seeds;
use crate::fixtures::varied::instance;
use crate::program::Goal;
use crate::verdict::Verdict;
use std::mem::take;

/// One of each set of switches.
const TURNS: u64 = 35;

#[test]
fn random_and_guided_runs_are_among_the_literal_ones() {
    for seed in seeds(TURNS) {
        let (instance, sights) = instance(seed, Aim::Lemmas);
        let goal = Goal::of(&instance);
        assert_eq!(decide(&instance, &goal, None).report.verdict, Verdict::Holds);
        let literal = take(&mut *sights.lock().unwrap());
        for run in 0..50 {
            let (schedule, _) = random_run(&instance, &goal, run, &|| false).unwrap();
            assert!(schedule.is_admissible(), "seed {seed}, run {run}");
        }
        guided(&instance, &goal, Vec::new(), seed, 5_000, &|| false, &mut Tally::default()).unwrap();
        let found = take(&mut *sights.lock().unwrap());
        assert!(!found.is_empty() && found.is_subset(&literal), "seed {seed}: {:?}", found.difference(&literal));
    }
}

#[test]
fn verdicts_on_gathering_and_exploration_are_those_of_the_literal_search() {
    for aim in [Aim::Gathering, Aim::Exploration] {
        let mut verdicts: Vec<Verdict> = Vec::new();
        for seed in seeds(TURNS) {
            let (instance, _) = instance(seed, aim);
            let [literal, planned] =
                [None, Some(Reductions::ALL)].map(|it| decide(&instance, &Goal::of(&instance), it));
            assert_eq!(planned.report.verdict, literal.report.verdict, "{aim:?}, seed {seed}");
            verdicts.push(literal.report.verdict);
        }
        assert!(verdicts.contains(&Verdict::Holds) && verdicts.contains(&Verdict::Violated), "{aim:?}");
    }
}
