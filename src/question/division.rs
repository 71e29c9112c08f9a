//! How shards divide a question: by the cases of a proof, or else by the classes of the plan's stages.
//!
//! Shares of the two kinds do not add up, and shards do not talk to each other. So each makes the same choice before it
//! starts, by proving the question on a small ring. A wrong choice costs only time: a shard whose cases fail goes on to
//! decide the whole question.

use super::Question;
use super::runner::Watch;
use super::smaller::resized;
use crate::explore::Reductions;
use crate::model::tentatively;
use crate::prove::{Attempt, Part, Prover};

/// The small ring has at least so many nodes, and room for this many faulty robots if the question has them.
const LEAST_SIZE: usize = 6;
const FAULTS: usize = 2;

const BUDGET: usize = 1 << 16;

/// The shard's cases, if the question is divided so.
pub(super) fn part_of(question: &Question, watch: &Watch) -> Option<Part> {
    let (instance, shard) = (&question.instance, question.shard.filter(|shard| shard.count > 1)?);
    (question.reductions == Some(Reductions::ALL)).then_some(())?;
    let faults = instance.f().min(FAULTS);
    let order = tentatively(|| {
        let size = (LEAST_SIZE..=instance.n() / 2).find(|&n| instance.program.claimed_f(n) >= faults);
        let small = resized(question, size?, faults)?;
        let is_proved = |order: usize| {
            let mut prover = Prover::new(&small.instance, &small.goal).ok()?;
            prover.part = Some(Part { order, shard: 0, shards: 1 });
            Some(matches!(prover.attempt(BUDGET, &|| watch.should_stop()), Attempt::Proved(_)))
        };
        (0..Part::ORDERS).find(|&order| is_proved(order) == Some(true))
    });
    Some(Part { order: order??, shard: shard.index, shards: shard.count })
}
