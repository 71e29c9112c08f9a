//! Why a search is costly, and what its author can change.

use super::describe::{memories, phase_starts, ranges};
use super::formations::Unproved;
use crate::automaton::NoAutomaton;
use crate::explore::census::FirstCut;
use crate::explore::context::{Context, Needs};
use crate::ring::Bits;
use itertools::Itertools;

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
        NoAutomaton::List | NoAutomaton::Unmodelled | NoAutomaton::Halted(_, None) => return None,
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
    let holding = |round: usize, states: &[u32]| {
        format!("after round {round}, honest robots hold {}", memories(automaton, context.instance, round, states))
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
