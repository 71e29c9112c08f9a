//! Proofs by views, from each tactic in turn. A command stops at the first, or at a counterexample that hides a false one.

use crate::checker::base::Poll;
use crate::program::{Goal, Instance};
use crate::prove::{Attempt, Found, Prover};

const BUDGET: usize = 1 << 21;

pub(super) fn proofs_by_views(instance: &Instance, goal: &Goal) -> Vec<Found> {
    let premises: &[bool] = if instance.about.exposure.values.is_empty() { &[false] } else { &[false, true] };
    let provers = premises.iter().flat_map(|&presumes| {
        (0..).map_while(move |tactic| Prover::new(instance, goal).ok()?.confined(tactic, presumes))
    });
    let prove = |mut prover: Prover<'_>| match prover.attempt(BUDGET, &|| false) {
        Attempt::Proved(found) => Some(found),
        _ => None,
    };
    provers.filter_map(prove).collect()
}

pub(super) fn certify(instance: &Instance, goal: &Goal, found: &Found) {
    if let Err(refusal) = crate::checker::check(instance, goal, &found.proof, Poll(&|_| false)) {
        panic!("the checker refuses `{}`: {refusal}", found.summary);
    }
}
