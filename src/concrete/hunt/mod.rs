//! A seeded, guided search for a counterexample where exhaustion is out of reach.
//!
//! A climb edits a candidate again and again, and keeps the edits that leave one of the algorithm's
//! lemmas no further from breaking. The candidate is a concrete run.

mod runs;

use super::sample::{below, sample};
use crate::effort::{Halt, ShouldStop, Tally};
use crate::model::{LemmaInfo, Scope};
use crate::program::{Goal, Instance};
use crate::simulate::Script;
use fastrand::Rng;

/// Every climb begins with this many random runs.
const RUNS: u64 = 16;

/// One climb. `None` proves nothing.
pub(crate) fn hunt(
    instance: &Instance,
    goal: &Goal,
    seed: u64,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Script>, Halt> {
    let mut rng = Rng::with_seed(seed);
    let first_run = rng.u64(..u64::MAX - RUNS);
    if let Some(script) = sample(instance, goal, first_run..first_run + RUNS, should_stop, tally)? {
        return Ok(Some(script));
    }
    runs::climb(instance, goal, rng, should_stop, tally)
}

/// A lemma that counts robots and `suits` the climb, with its index. A lemma that is the goal guides by itself.
fn guide(
    instance: &Instance,
    goal: &Goal,
    rng: &mut Rng,
    suits: impl Fn(&LemmaInfo) -> bool,
) -> Option<(usize, LemmaInfo)> {
    if let Goal::Lemma(index, lemma) = goal {
        return Some((*index, lemma.clone()));
    }
    let lemmas = instance.lemmas().into_iter().enumerate();
    let mut lemmas: Vec<(usize, LemmaInfo)> =
        lemmas.filter(|(_, it)| it.scope == Scope::Everyone && suits(it)).collect();
    (!lemmas.is_empty()).then(|| lemmas.swap_remove(below(rng, lemmas.len())))
}
