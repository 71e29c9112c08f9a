//! What was derived from a program, and why a search is costly, in the author's terms.

use super::formations::Unproved;
use crate::automaton::{Automaton, Kept, NoAutomaton, Query, refine};
use crate::effort::{Halt, ShouldStop};
use crate::explore::census::FirstCut;
use crate::explore::context::{Context, Needs};
use crate::program::{Goal, Instance, Machine};
use crate::ring::{Bits, bits, low_bits, size};
use itertools::Itertools;

const MEMORIES_NAMED: usize = 4;

/// What the goal makes a search keep apart, for a label.
pub(super) fn keeping(needs: Needs) -> String {
    let ids = match needs.named {
        0 => None,
        Bits::MAX => Some("all IDs".to_owned()),
        named => Some(format!("ID {}", ranges(named))),
    };
    let kept = needs.memories.then(|| "memories".to_owned()).into_iter().chain(ids).join(" and ");
    if kept.is_empty() { kept } else { format!(" keeping {kept}") }
}

pub(super) fn without_automaton(cause: &NoAutomaton) -> Option<String> {
    let cure = match cause {
        NoAutomaton::WideStep { .. } => "Ask for a count or for the lowest ID in place of the set of all IDs",
        NoAutomaton::ManyMemories { .. } => "Store fewer counts and IDs at once, or clear each when its phase ends",
        NoAutomaton::Halted(_, Some(so_far)) => return without_automaton(so_far),
        NoAutomaton::List | NoAutomaton::Halted(_, None) => return None,
    };
    Some(format!("the program is costly to compile, as {cause}. {cure}."))
}

pub(super) const EVERY_SET_OF_IDS: &str = "without an automaton, each two robots are followed among every set of others, \
    which takes three to five times as long with each n. That is avoided if the program uses only the order of IDs, keeps \
    none in its memory, and neither counts nor iterates a set that `all` has returned.";

pub(super) fn after_focus(context: &Context<'_>, unproved: Option<&Unproved<'_>>, cut: Option<&FirstCut>) -> String {
    let Some(unproved) = unproved else {
        return "focus does not apply to this question, so all robots are searched from every start, which suits small n only".to_owned();
    };
    let Some(automaton) = context.automaton else {
        return format!(
            "if the other robots may do anything, the goal can fail in round {}. Without an automaton all robots are then \
             searched from every start, which suits small n only. Make each robot safe whatever the others show.",
            unproved.first_doubt()
        );
    };
    if !context.may_count() {
        return format!(
            "if the other robots may do anything, the goal can fail in round {}. Crowds are not counted under --crash or \
             --fake-ids, or with a reduction switched off that this needs, so all robots are searched from every start, \
             which suits small n only.",
            unproved.first_doubt()
        );
    }
    let machine = automaton.machine(context.instance);
    let holding = |round: usize, states: &[u32]| {
        format!("after round {round}, honest robots hold {}", memories(automaton, &*machine, round, states))
    };
    match cut {
        Some(cut) => format!(
            "{}, and {}. They are counted from there, and the starts that this leaves open are searched in every layout. That is cheapest \
             if a phase ends with one memory, if robots count each other only in a phase's first round or by a flag, and if \
             few IDs have a role of their own.",
            holding(cut.round, &cut.kinds.iter().map(|kind| kind.0).collect_vec()),
            if cut.leaders == 0 {
                "are on one node".to_owned()
            } else {
                format!("each is with one of the robots {}", ranges(cut.leaders))
            },
        ),
        None => {
            let doubt = unproved.first_doubt();
            let round =
                phase_starts(automaton, context.horizon()).into_iter().rfind(|&start| start < doubt).unwrap_or(0);
            format!(
                "if the other robots may do anything, the goal can fail in round {doubt}, and no earlier round is known to end \
                 with the honest robots on one node or each with a leader; {}. All robots are then searched from every start, \
                 which suits small n only. Open with a phase that gathers, or in which all follow one of f+1 leaders.",
                holding(round, &(0..automaton.table(round).len()).collect_vec())
            )
        }
    }
}

/// "2 different memories: a; b". A memory counts once for both senses.
fn memories(automaton: &Automaton, machine: &dyn Machine, round: usize, states: &[u32]) -> String {
    let distinct = states.iter().map(|&state| state.min(automaton.mirror(round, state))).unique().collect_vec();
    let named =
        distinct.iter().take(MEMORIES_NAMED).map(|&state| machine.describe(automaton.example(round, state))).join("; ");
    match distinct.len() {
        1 => format!("1 memory: {named}"),
        count => format!("{count} different memories: {named}{}", if count > MEMORIES_NAMED { "; ..." } else { "" }),
    }
}

/// "1..3, 7"
fn ranges(ids: Bits) -> String {
    let runs = bits(ids)
        .map(|bit| (bit + 1, bit + 1))
        .coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
    runs.map(|(low, high)| if low == high { low.to_string() } else { format!("{low}..{high}") }).join(", ")
}

/// The rounds that are followed by one which asks something new.
fn phase_starts(automaton: &Automaton, horizon: usize) -> Vec<usize> {
    let asks = |round: usize| &automaton.table(round).questions;
    let is_new = |round: usize| {
        asks(round).iter().any(|query| !matches!(query, Query::Choose) && !asks(round - 1).contains(query))
    };
    (0..horizon).filter(|&round| round == 0 || is_new(round)).collect()
}

/// The phases of a program, with the memories and IDs that matter in each.
pub(crate) fn describe(instance: &Instance, goal: &Goal, should_stop: ShouldStop<'_>) -> Result<Vec<String>, Halt> {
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
    let (machine, declared) = (automaton.machine(instance), instance.program.phases(&instance.params));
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
            let merged = memories(&automaton, &*machine, round, &(0..automaton.table(round).len()).collect_vec());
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
