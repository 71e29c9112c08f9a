//! Proofs by views of programs with an exposed list, against the literal search.

use super::decide;
use super::views::{certify, proofs_by_views};
use crate::fixtures::listing::{Listing, Memory};
use crate::program::{Goal, Instance, Request, Switches};
use crate::{About, Action, Algorithm, Bound, Flag, Lemma, Params, Robot, Shown, View};
use rustc_hash::FxBuildHasher;
use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex};

/// Its lemma notes all that it sees of any two robots.
struct Watched(Listing, Arc<Mutex<BTreeSet<String>>>);

impl Algorithm for Watched {
    /// A digest of the last round's answers. All of them would make too many states.
    type Memory = u64;

    fn about(&self) -> About {
        self.0.about()
    }

    fn last_round(&self, _params: &Params) -> usize {
        2
    }

    fn step(&self, params: &Params, memory: &mut u64, view: &mut View<'_>) -> Action {
        let mut answers = Memory::default();
        let action = self.0.step(params, &mut answers, view);
        *memory = FxBuildHasher.hash_one(answers) % 3;
        action
    }

    fn shown(&self, memory: &u64) -> Shown {
        Shown::nothing().flag(Flag::First, *memory == 1)
    }

    fn lemmas(&self, _params: &Params) -> Vec<Lemma<u64>> {
        let (sights, sight) = (Arc::clone(&self.1), |it: &Robot<'_, u64>| format!("{:?} {:?}", it.memory(), it.list()));
        vec![Lemma::pairs("pairs", Bound::True, move |round, a, b| {
            sights.lock().unwrap().insert(format!("{round} {} {} {}", sight(a), sight(b), a.is_with(b)));
            Some(1)
        })]
    }
}

#[test]
fn the_checker_sees_every_pair_that_a_run_has() {
    let mut pairs = 0;
    for seed in 0..6 {
        let (sights, switches) = (Arc::default(), Switches { equivocate: seed == 5, ..Switches::NONE });
        let request = Request { n: 3, f: Some(usize::from(seed >= 4)), switches, ..Request::default() };
        let instance = Instance::new(Arc::new(Watched(Listing { seed }, Arc::clone(&sights))), &request).unwrap();
        let (goal, take_all) =
            (Goal::lemma(&instance, "pairs", None).unwrap(), || std::mem::take(&mut *sights.lock().unwrap()));
        decide(&instance, &goal, None);
        let (real, proofs) = (take_all(), proofs_by_views(&instance, &goal));
        assert!(!proofs.is_empty(), "seed {seed}");
        pairs += real.len();
        for proof in proofs {
            take_all();
            certify(&instance, &goal, &proof);
            assert_eq!(real.difference(&take_all()).next(), None, "seed {seed}: {}", proof.summary);
        }
    }
    assert!(pairs > 60, "only {pairs} pairs were on trial");
}
