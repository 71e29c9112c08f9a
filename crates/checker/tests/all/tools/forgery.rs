//! Proofs to start a forgery from.

use super::Sketch;
use ringcheck_checker::Proof;
use ringcheck_checker::automaton::Automaton;
use ringcheck_checker::rules::{Invariant, Step};
use ringcheck_model::model::{Action, Bound, Lemma};
use ringcheck_model::ring::{Way, narrow};

/// For a ring of three: robots start together, and each walks as far as its rank. Pairs prove that they disperse.
pub fn rooted() -> Sketch {
    // It counts in fours, as the two low bits are shown.
    let sketch = Sketch::new(2, |steps, view| {
        if view.round_is(1) {
            *steps = narrow(4 * view.rank());
        }
        let action = if *steps == 0 { Action::stay() } else { Action::go(Way::Clockwise) };
        *steps = steps.saturating_sub(4);
        if *steps == 0 { action.and_settle().and_terminate() } else { action }
    });
    sketch.gathered()
}

/// Robots do nothing for two rounds, and the lemma claims nothing.
pub fn stays() -> Sketch {
    Sketch::new(2, |_, _| Action::stay()).with_lemma(|| Lemma::each("nothing", Bound::True, |_, _| Some(1)))
}

pub fn edited(proof: &Proof, edit: impl FnOnce(&mut Automaton, &mut Vec<Step>)) -> Proof {
    let Proof::Views { mut automaton, mut steps } = proof.clone() else { panic!("it has nothing to edit") };
    edit(&mut automaton, &mut steps);
    Proof::Views { automaton, steps }
}

/// In order, with those of each case.
pub fn invariants(steps: &mut [Step]) -> Vec<&mut Invariant> {
    let mut all: Vec<&mut Invariant> = Vec::new();
    for step in steps {
        match step {
            Step::Invariant(invariant) => all.push(invariant),
            Step::Cases(cases) => all.extend(cases.iter_mut().flat_map(|case| &mut case.steps)),
        }
    }
    all
}
