//! One representative for the rotations and reflections of a state.
//!
//! The result is always an image of the input, which is all that soundness needs. The honest part
//! is a true canonical form, so that equivalent states meet in one bucket of a layer.

use super::{Place, State};
use crate::explore::{Ring, Symmetry};
use std::cmp::Ordering;

/// Reused buffers.
#[derive(Default)]
pub(in crate::explore) struct Canonizer {
    best: State,
    candidate: State,
    anchors: Vec<Symmetry>,
}

impl Canonizer {
    pub fn canonical(&mut self, state: &State, ring: Ring) -> &mut State {
        self.find_anchors(state, ring);
        self.best.set_to_image(state, ring, self.anchors[0]);
        sort_anonymous_roamers(&mut self.best);
        for &symmetry in &self.anchors[1..] {
            self.candidate.set_to_image(state, ring, symmetry);
            sort_anonymous_roamers(&mut self.candidate);
            if compare(&self.candidate, &self.best).is_lt() {
                std::mem::swap(&mut self.best, &mut self.candidate);
            }
        }
        &mut self.best
    }

    /// The least image has the least cohort on node 0, so only such images need trying.
    fn find_anchors(&mut self, state: &State, ring: Ring) {
        self.anchors.clear();
        let mut least = u64::MAX;
        for cohort in &state.cohorts {
            let Place::Node(node) = cohort.place() else { break };
            let label = cohort.shape().at(Place::Node(0));
            for (mirrored, label) in [(false, label.0), (true, label.mirrored().0)] {
                if label < least {
                    least = label;
                    self.anchors.clear();
                }
                if label == least {
                    self.anchors.push(ring.anchoring(node, mirrored));
                }
            }
        }
        if self.anchors.is_empty() {
            self.anchors.extend([false, true].map(|mirrored| Symmetry { mirrored, shift: 0 }));
        }
    }
}

fn sort_anonymous_roamers(state: &mut State) {
    let named = state.roamers.partition_point(|roamer| roamer.id != 0);
    state.roamers[named..].sort_unstable_by_key(|roamer| roamer.nodes);
}

fn compare(a: &State, b: &State) -> Ordering {
    (a.cohorts.iter().map(|it| it.shape()).cmp(b.cohorts.iter().map(|it| it.shape())))
        .then_with(|| a.ports.cmp(&b.ports))
        .then_with(|| a.cohorts.cmp(&b.cohorts))
        .then_with(|| a.roamers.iter().map(|it| it.nodes).cmp(b.roamers.iter().map(|it| it.nodes)))
}
