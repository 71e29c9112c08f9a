//! The engine's proofs and the checker, against the literal search. The checker's own crate tests each rule in detail.

use super::decide;
use crate::checker::base::Poll;
use crate::checker::{self, Proof};
use crate::fixtures::random;
use crate::model::{Bound, Span};
use crate::program::{Goal, Instance};
use crate::prove::{Attempt, Prover};
use crate::ring::narrow;

const BUDGET: usize = 1 << 15;
const QUICK_SEEDS: u64 = 12;

fn proof_by_views(instance: &Instance, goal: &Goal) -> Option<Proof> {
    match Prover::new(instance, goal).ok()?.attempt(BUDGET, &|| false) {
        Attempt::Proved(found) => Some(found.proof),
        Attempt::Open(_) | Attempt::OverBudget | Attempt::Stopped => None,
    }
}

/// The lemmas of a random program scramble all that they read, so a state that is left out tends to move an extreme.
#[test]
fn a_certified_range_holds_all_that_the_literal_search_finds() {
    let mut by_views = 0;
    for seed in random::seeds(QUICK_SEEDS) {
        let instance = if seed % 4 == 0 { random::tiny_instance(seed) } else { random::switched_instance(seed) };
        // Every fake ID takes the literal search long, so only a long run gets to those.
        if instance.switches.fake_ids && seed < QUICK_SEEDS {
            continue;
        }
        let lemma = ["everyone", "pairs", "each"][narrow::<usize, _>(seed) % 3];
        let goal = |bound: f64| Goal::lemma(&instance, lemma, Some(Bound::AtMost(bound))).unwrap();
        let certify = |bound: f64, proof: &Proof| checker::check(&instance, &goal(bound), proof, Poll(&|_| false));
        let real = decide(&instance, &goal(f64::INFINITY), None).span.expect("some run has two honest robots");
        let too_low = real.greatest as f64 - 1.0;

        let played = certify(f64::INFINITY, &Proof::Exhaustion);
        assert_eq!(played.map(|it| it.span()), Ok(Some(real)), "seed {seed}");
        assert!(certify(too_low, &Proof::Exhaustion).is_err(), "seed {seed}");

        if let Some(proof) = proof_by_views(&instance, &goal(f64::INFINITY)) {
            let span = certify(f64::INFINITY, &proof).unwrap().span();
            assert_eq!(Span::join(span, Some(real)), span, "seed {seed}");
            assert!(certify(too_low, &proof).is_err(), "seed {seed}");
            by_views += 1;
        }
    }
    assert!(by_views >= 6, "only {by_views} programs had a proof by views");
}
