//! Deciding where the named Byzantine robots of a state stand, as far as a census can tell.

use crate::effort::Trail;
use crate::explore::cohort::{Cohort, Place};
use crate::explore::context::Context;
use crate::explore::joint::State;
use crate::ring::{Bits, Move};

/// Shows `visit` the cohorts of `state`, each on a node, with the nodes of its first `named` Byzantine
/// robots, until it returns false. Returns whether it never did.
pub(super) fn all_placings(
    state: &State,
    round: usize,
    named: usize,
    context: &Context<'_>,
    mut visit: impl FnMut(&[Cohort], &[usize]) -> bool,
) -> bool {
    let standing = state.cohorts.iter().filter(|cohort| matches!(cohort.place(), Place::Node(_)));
    let occupied: Bits = standing.fold(0, |all, cohort| all | 1 << cohort.node());
    let (mut trail, mut nodes, mut cohorts) = (Trail::default(), Vec::new(), Vec::new());
    loop {
        nodes.clear();
        cohorts.clone_from(&state.cohorts);
        for slot in 0..named {
            let reach = state.byzantine[slot].reach(round, context);
            let empty = nodes.iter().fold(reach & !occupied, |empty, node: &usize| empty & !(1 << node));
            // For the last robot one empty node is like another.
            let node =
                trail.choose_bit(if slot + 1 == named { reach & !empty | empty & empty.wrapping_neg() } else { reach });
            let mut entry: Option<Move> = None;
            for cohort in cohorts.iter_mut().filter(|cohort| cohort.place() == Place::With(slot)) {
                let is_read = cohort.acts() && context.kept_entry(round, cohort.state(), Move::Plus) == Move::Plus;
                let entry =
                    if is_read { *entry.get_or_insert_with(|| trail.choose_from(&Move::ALL)) } else { Move::Stay };
                *cohort = cohort.on(node).with_entry(entry);
            }
            nodes.push(node);
        }
        Cohort::normalize(&mut cohorts, None);
        if !visit(&cohorts, &nodes) {
            return false;
        }
        if !trail.advance() {
            return true;
        }
    }
}
