//! Proofs by views of programs with an exposed list, against the literal search.

use super::decide;
use super::views::{certify, proofs_by_views};
use crate::fixtures::listing::{Listing, Memory};
use crate::program::{Goal, Instance, Request, Switches};
use crate::{About, Action, Algorithm, Bound, Lemma, Params, Robot, Shown, View};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

/// Its lemma notes all that it sees of any two robots.
struct Watched(Listing, Arc<Mutex<BTreeSet<String>>>);

impl Algorithm for Watched {
    type Memory = Memory;

    fn about(&self) -> About {
        self.0.about()
    }

    fn last_round(&self, _params: &Params) -> usize {
        2
    }

    fn step(&self, params: &Params, memory: &mut Memory, view: &mut View<'_>) -> Action {
        self.0.step(params, memory, view)
    }

    fn shown(&self, memory: &Memory) -> Shown {
        self.0.shown(memory)
    }

    fn lemmas(&self, _params: &Params) -> Vec<Lemma<Memory>> {
        let (sights, sight) =
            (Arc::clone(&self.1), |it: &Robot<'_, Memory>| format!("{:?} {:?}", it.memory(), it.list()));
        vec![Lemma::pairs("pairs", Bound::True, move |round, a, b| {
            sights.lock().unwrap().insert(format!("{round} {} {} {}", sight(a), sight(b), a.is_with(b)));
            Some(1)
        })]
    }
}

#[test]
fn the_checker_sees_every_pair_that_a_run_has() {
    for seed in 0..6 {
        let (sights, switches) = (Arc::default(), Switches { equivocate: seed == 5, ..Switches::NONE });
        let request = Request { n: 3, f: Some(usize::from(seed >= 4)), switches, ..Request::default() };
        let instance = Instance::new(Arc::new(Watched(Listing { seed }, Arc::clone(&sights))), &request).unwrap();
        let (goal, take_all) =
            (Goal::lemma(&instance, "pairs", None).unwrap(), || std::mem::take(&mut *sights.lock().unwrap()));
        decide(&instance, &goal, None);
        let (real, proofs) = (take_all(), proofs_by_views(&instance, &goal));
        assert!(real.len() > 10 && !proofs.is_empty(), "seed {seed}");
        for proof in proofs {
            take_all();
            certify(&instance, &goal, &proof);
            assert_eq!(real.difference(&take_all()).next(), None, "seed {seed}: {}", proof.summary);
        }
    }
}
