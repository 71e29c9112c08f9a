//! One representative for the rotations and reflections of a state.
//!
//! The result is always an image of the input, which is all that soundness needs. The honest part
//! is a true canonical form, so that equivalent states meet in one bucket of a layer.

use super::state::State;
use crate::explore::cohort::Place;
use crate::explore::context::Context;
use crate::explore::ring::Symmetry;
use std::cmp::Ordering;

/// Reused buffers.
#[derive(Default)]
pub(super) struct Canonizer {
    /// Otherwise only rotations are used.
    pub reflects: bool,
    best: State,
    candidate: State,
    anchors: Vec<Symmetry>,
}

impl Canonizer {
    pub fn new(reflects: bool) -> Canonizer {
        Canonizer { reflects, ..Canonizer::default() }
    }

    pub fn canonical(&mut self, state: &State, round: usize, context: &Context<'_>) -> &State {
        self.find_anchors(state, round, context);
        self.best.set_to_image(state, self.anchors[0], round, context);
        sort_within_blocks(&mut self.best);
        for &symmetry in &self.anchors[1..] {
            self.candidate.set_to_image(state, symmetry, round, context);
            sort_within_blocks(&mut self.candidate);
            if compare(&self.candidate, &self.best).is_lt() {
                std::mem::swap(&mut self.best, &mut self.candidate);
            }
        }
        &self.best
    }

    /// The least image has the least cohort on node 0, so only such images need trying.
    fn find_anchors(&mut self, state: &State, round: usize, context: &Context<'_>) {
        self.anchors.clear();
        let (mut least, sides) = (u64::MAX, &[false, true][..1 + usize::from(self.reflects)]);
        for cohort in &state.cohorts {
            let Place::Node(node) = cohort.place() else { break };
            for &mirrored in sides {
                let label = if mirrored { cohort.on(0).mirrored(round, context).0 } else { cohort.on(0).0 };
                if label < least {
                    least = label;
                    self.anchors.clear();
                }
                if label == least {
                    self.anchors.push(context.ring.anchoring(node, mirrored));
                }
            }
        }
        if self.anchors.is_empty() {
            self.anchors.extend(sides.iter().map(|&mirrored| Symmetry { mirrored, shift: 0 }));
        }
    }
}

/// No robot follows one that shares its block, so no cohort refers to these slots.
#[inline]
fn sort_within_blocks(state: &mut State) {
    if state.byzantine.len() > 1 {
        state
            .byzantine
            .chunk_by_mut(|a, b| a.block == b.block)
            .for_each(|alike| alike.sort_unstable_by_key(|it| it.nodes));
    }
}

fn compare(a: &State, b: &State) -> Ordering {
    (a.cohorts.cmp(&b.cohorts))
        .then_with(|| a.ports.cmp(&b.ports))
        .then_with(|| a.byzantine.iter().map(|it| it.nodes).cmp(b.byzantine.iter().map(|it| it.nodes)))
}
