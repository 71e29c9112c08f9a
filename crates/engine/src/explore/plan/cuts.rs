//! Guessing where the phases after the first cut begin. A poor guess costs time, never a verdict.

use crate::automaton::{Automaton, Query};
use crate::concrete::random_run;
use crate::effort::{Halt, ShouldStop};
use crate::explore::context::Context;
use crate::model::Status;
use crate::program::Goal;
use crate::ring::Move;
use std::ops::ControlFlow;

const RUNS: u64 = 3;

/// The rounds after which to take a census, in order.
pub(super) fn later_cuts(
    context: &Context<'_>,
    automaton: &Automaton,
    first: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<usize>, Halt> {
    let (instance, mut cuts) = (context.instance, vec![first]);
    // A phase cannot measure a lemma, nor hold a robot that has settled.
    let measured = if let Goal::Lemma(_, lemma) = context.goal { Some(first.max(*lemma.rounds.start())) } else { None };
    let last = measured.unwrap_or(usize::MAX).min(context.horizon()).min(last_unsettled_round(context, should_stop)?);
    let suggested = instance.program.cuts(&instance.params);
    let sees_all = |round: usize| (0..automaton.table(round).len()).all(|state| automaton.table(round).counts(state));
    for round in first + 1..=last {
        let (previous, table, before) = (cuts[cuts.len() - 1], automaton.table(round), automaton.table(round - 1));
        let is_new = |query: &Query| {
            !matches!(query, Query::Me | Query::Choose | Query::Port) && !before.questions.contains(query)
        };
        // Soon after a cut, robots that have moved are still near each other, and a census would forget that.
        let has_mixed = 4 * (round - previous) >= instance.n()
            || (previous..round).all(|it| automaton.table(it).moves == [Move::Stay]);
        let begins_a_phase =
            table.questions.iter().any(is_new) && (has_mixed || sees_all(round) && !sees_all(round - 1));
        if begins_a_phase || suggested.contains(&round) || measured == Some(round) {
            cuts.push(round);
        }
    }
    Ok(cuts.split_off(1))
}

/// The last round after which nobody has settled or terminated, in a few random runs.
fn last_unsettled_round(context: &Context<'_>, should_stop: ShouldStop<'_>) -> Result<usize, Halt> {
    let mut last = usize::MAX;
    for seed in 0..RUNS {
        let (schedule, _) = random_run(context.instance, context.goal, seed, should_stop)?;
        let played = schedule.play(false, |frame| {
            if frame.world.honest().any(|body| body.status != Status::default()) {
                last = last.min(frame.round - 1);
            }
            if frame.round >= last.min(context.horizon()) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        played.map_err(Halt::Faulty)?;
    }
    Ok(last)
}
