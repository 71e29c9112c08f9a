//! What was derived from a program, in the author's terms.

use crate::automaton::{Automaton, Kept, NoAutomaton, Query, refine};
use crate::effort::{Halt, ShouldStop};
use crate::program::{Goal, Instance};
use crate::ring::{Bits, bits, low_bits, size};
use itertools::Itertools;

const MEMORIES_NAMED: usize = 4;

/// "2 different memories: a; b". A memory counts once for both senses.
pub(super) fn memories(automaton: &Automaton, instance: &Instance, round: usize, states: &[u32]) -> String {
    let distinct = states.iter().map(|&state| state.min(automaton.mirror(round, state))).unique().collect_vec();
    let named =
        distinct.iter().take(MEMORIES_NAMED).map(|&state| automaton.describe(instance, round, state)).join("; ");
    match distinct.len() {
        1 => format!("1 memory: {named}"),
        count => format!("{count} different memories: {named}{}", if count > MEMORIES_NAMED { "; ..." } else { "" }),
    }
}

/// "1..3, 7"
pub(super) fn ranges(ids: Bits) -> String {
    let runs = bits(ids)
        .map(|bit| (bit + 1, bit + 1))
        .coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
    runs.map(|(low, high)| if low == high { low.to_string() } else { format!("{low}..{high}") }).join(", ")
}

/// The rounds that are followed by one which asks something new.
pub(super) fn phase_starts(automaton: &Automaton, horizon: usize) -> Vec<usize> {
    let asks = |round: usize| &automaton.table(round).questions;
    let is_new = |round: usize| {
        asks(round).iter().any(|query| !matches!(query, Query::Choose) && !asks(round - 1).contains(query))
    };
    (0..horizon).filter(|&round| round == 0 || is_new(round)).collect()
}

/// The phases of a program, with the memories and IDs that matter in each.
pub fn describe(instance: &Instance, goal: &Goal, should_stop: ShouldStop<'_>) -> Result<Vec<String>, Halt> {
    let horizon = goal.horizon(instance);
    let automaton = match Automaton::compile(instance, horizon, Kept::Nothing, should_stop) {
        Ok(automaton) => automaton,
        Err(NoAutomaton::Halted(halt, _)) => return Err(halt),
        Err(cause) => {
            return Ok(vec![format!(
                "no automaton, as {cause}: the search runs the step itself, and derives no phases"
            )]);
        }
    };
    let declared = instance.program.phases(&instance.params);
    let starts =
        phase_starts(&automaton, horizon).into_iter().chain(declared.iter().map(|it| it.first_round.saturating_sub(1)));
    let mut lines: Vec<String> = Vec::new();
    for (first, last) in starts.filter(|&start| start < horizon).chain([horizon]).sorted().dedup().tuple_windows() {
        let name = declared
            .iter()
            .find(|it| it.first_round == first + 1)
            .map_or(String::new(), |it| format!(" ({})", it.name));
        lines.push(format!("rounds {}..{last}{name}", first + 1));
        let all = |round: usize| {
            let merged = memories(&automaton, instance, round, &(0..automaton.table(round).len()).collect_vec());
            format!("{merged} ({} before merging)", automaton.memories_after(round))
        };
        lines.push(format!("  at the start  {}", all(first)));
        let widest = (first..last).rev().max_by_key(|&round| automaton.table(round).len()).unwrap_or(first);
        if automaton.table(widest).len() > automaton.table(first).len() {
            lines.push(format!("  at the most   {}", all(widest)));
        }
        let mut blocks = vec![low_bits(instance.params.id_bound())];
        (first..last).flat_map(|round| &automaton.table(round).blocks).for_each(|&ids| refine(&mut blocks, ids));
        let apart = blocks
            .iter()
            .map(|&ids| if size(ids) == 1 { ranges(ids) } else { format!("{{{}}}", ranges(ids)) })
            .join(", ");
        lines.push(format!(
            "  IDs           {}",
            if blocks.len() == 1 { "none is told apart".to_owned() } else { format!("told apart: {apart}") }
        ));
    }
    Ok(lines)
}
