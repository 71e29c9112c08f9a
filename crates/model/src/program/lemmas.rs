//! The lemmas that every algorithm has.

use crate::model::{Algorithm, Bound, Lemma, Params, Snapshot};

/// The algorithm's own lemmas, then `rounds` for upper bounds, then `rounds` for lower bounds.
///
/// `rounds` is a quantity of the whole run. One robot that still runs shows it too high, which is cheap to
/// search. Only a run that has ended shows it too low.
pub(super) fn all_lemmas<A: Algorithm>(algorithm: &A, params: &Params) -> Vec<Lemma<A::Memory>> {
    let limit = Bound::AtMost(Algorithm::last_round(algorithm, params) as f64);
    let running = Lemma::each("rounds", limit, |round, robot| (!robot.is_terminated()).then_some(round + 1));
    let ended = Lemma::everyone("rounds", Bound::AtLeast(0.0), |all: &Snapshot<'_, A::Memory>| {
        (all.count(|robot| !robot.is_terminated()) == 0).then(|| all.round())
    });
    let mut lemmas = Algorithm::lemmas(algorithm, params);
    lemmas.extend([running.stating("no honest robot runs past the last round"), ended]);
    lemmas
}
