//! The lemmas that every algorithm has.

use crate::model::{Algorithm, Bound, Lemma, Params};

/// The algorithm's own lemmas, then `rounds`, which every algorithm has.
pub(super) fn all_lemmas<A: Algorithm>(algorithm: &A, params: &Params) -> Vec<Lemma<A::Memory>> {
    let limit = Bound::AtMost(Algorithm::last_round(algorithm, params) as f64);
    let rounds = Lemma::each("rounds", limit, |round, robot| (!robot.is_terminated()).then_some(round + 1));
    let mut lemmas = Algorithm::lemmas(algorithm, params);
    lemmas.push(rounds.stating("no honest robot runs past the last round"));
    lemmas
}
