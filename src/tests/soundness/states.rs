//! A lemma about everyone is measured on every state that a real run reaches.

use super::Size;
use super::prover::prove;
use crate::explore::{Reduction, Reductions};
use crate::fixtures::phased::{Opening, Phased};
use crate::fixtures::random::{seeds, switches};
use crate::fixtures::wired::Wired;
use crate::program::{Goal, Switches};
use std::sync::Arc;

const POLLS: u64 = 500_000;

#[test]
fn every_real_state_is_among_the_searched_ones() {
    let mut used = Reductions::NONE;
    for seed in seeds(40) {
        let base = Phased { seed, opening: [Opening::Herd, Opening::Gathered, Opening::Herd][seed as usize % 3] };
        let (n, f) = [(3, 1), (6, 1), (5, 2), (4, 1), (7, 1)][seed as usize % 5];
        let size = Size { n, f, switches: if seed % 4 == 3 { switches(seed / 4, n, f) } else { Switches::default() } };
        let off = [Reduction::Sampling, Reduction::ALL[seed as usize / 2 % Reduction::ALL.len()]][seed as usize % 2];
        let [real, searched] = [(); 2].map(|()| Arc::new(Wired::new(base, None)));
        let instance = size.of(searched.clone());
        let goal = Goal::lemma(&instance, "watch", None).unwrap();
        let Some(proof) = prove(&instance, &goal, Reductions::ALL.without(off), POLLS) else { continue };
        assert!(!size.has_breach(&size.of(real.clone()), &goal));
        let (real, searched) = (real.states.lock().unwrap(), searched.states.lock().unwrap());
        let missed = real.keys().find(|&state| !searched.contains_key(state));
        assert_eq!(missed, None, "seed {seed}, {size:?}, {:?}", proof.labels);
        used = used.union(proof.reductions);
    }
    let unused = ["forget-lists", "interchangeable", "company", "sampling"];
    assert!(Reductions::ALL.except(used).names().iter().all(|name| unused.contains(name)), "{:?}", used.names());
}
