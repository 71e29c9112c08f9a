//! A search meets every state that a real run reaches, as far as a lemma or a step can tell.

use super::Size;
use super::prover::prove;
use crate::explore::{Reduction, Reductions};
use crate::fixtures::listing::Listing;
use crate::fixtures::phased::{Opening, Phased};
use crate::fixtures::random::{seeds, switches};
use crate::fixtures::wired::Wired;
use crate::program::{Goal, Property, Switches};
use crate::ring::narrow;
use std::sync::Arc;

const POLLS: u64 = 500_000;

/// Returns the reductions that were on trial.
fn assert_lemma_sees_every_real_state(lemma: &str) -> Reductions {
    let mut used = Reductions::NONE;
    for seed in seeds(40) {
        let base =
            Phased { seed, opening: [Opening::Herd, Opening::Gathered, Opening::Herd][narrow::<usize, _>(seed) % 3] };
        let (n, f) = [(3, 1), (6, 1), (5, 2), (4, 1), (7, 1)][narrow::<usize, _>(seed) % 5];
        let size = Size { n, f, switches: if seed % 4 == 3 { switches(seed / 4, n, f) } else { Switches::default() } };
        let off = [Reduction::Sampling, Reduction::ALL[narrow::<usize, _>(seed) / 2 % Reduction::ALL.len()]]
            [narrow::<usize, _>(seed) % 2];
        let [real, searched] = [(); 2].map(|()| Arc::new(Wired::new(base, None)));
        let instance = size.of(searched.clone());
        let goal = Goal::lemma(&instance, lemma, None).unwrap();
        let Some(proof) = prove(&instance, &goal, Reductions::ALL.without(off), POLLS) else { continue };
        assert!(!size.has_breach(&size.of(real.clone()), &goal));
        let (real, searched) = (real.states.lock().unwrap(), searched.states.lock().unwrap());
        let missed = real.keys().find(|&state| !searched.contains_key(state));
        assert_eq!(missed, None, "seed {seed}, {size:?}, {:?}", proof.labels);
        used = used.union(proof.reductions);
    }
    used
}

#[test]
fn focus_meets_every_real_pair() {
    assert!(assert_lemma_sees_every_real_state("pairs").has(Reduction::Focus));
}

/// Without an automaton a step runs only on the memories that the search reaches, so its codes tell which those are.
#[test]
#[ignore = "it is long, so .ci/run runs it"]
fn interchangeable_ghosts_lead_to_every_real_memory() {
    let mut proofs = 0;
    for seed in seeds(60) {
        let (n, f) = [(5, 4), (3, 0), (4, 2), (5, 3), (4, 3)][narrow::<usize, _>(seed) % 5];
        let size = Size { n, f, switches: if seed % 4 == 3 { switches(seed / 4, n, f) } else { Switches::default() } };
        let goal =
            Goal::Properties(vec![[Property::RoundBound, Property::NoDoubleSettle][narrow::<usize, _>(seed) % 2]]);
        let [real, searched] = [(); 2].map(|()| Arc::new(Wired::new(Listing { seed }, None)));
        let Some(proof) = prove(&size.of(searched.clone()), &goal, Reductions::ALL, POLLS) else { continue };
        assert!(!size.has_breach(&size.of(real.clone()), &goal));
        let (real, searched) = (real.codes.lock().unwrap(), searched.codes.lock().unwrap());
        assert_eq!(real.keys().find(|&code| !searched.contains_key(code)), None, "seed {seed}, {size:?}");
        proofs += usize::from(proof.reductions.has(Reduction::Interchangeable));
    }
    assert!(proofs >= 10, "only {proofs} proofs were on trial");
}

#[test]
fn censuses_and_the_joint_search_meet_every_real_state() {
    let used = assert_lemma_sees_every_real_state("everyone");
    let unused = ["forget-lists", "interchangeable", "company", "sampling"];
    assert!(Reductions::ALL.except(used).names().iter().all(|name| unused.contains(name)), "{:?}", used.names());
}
