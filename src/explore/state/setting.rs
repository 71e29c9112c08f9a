//! What the states of one search mean.

use crate::explore::{Reduction, Reductions, Ring};

/// Fixed for the search of one class.
#[derive(Clone, Debug)]
pub(in crate::explore) struct Setting {
    pub ring: Ring,
    pub reductions: Reductions,
    /// The search starts from states after this round.
    pub start_round: usize,
    pub id_bound: usize,
    /// Robots with higher IDs are anonymous.
    pub named_ids: usize,
    /// The ID of each Byzantine robot whose node is tracked, 0 for an anonymous one.
    pub byzantine: Vec<usize>,
    /// The IDs, as bits, of robots that may appear anywhere at any time and show anything.
    pub ghosts: u64,
    /// The most ghosts that exist in one run.
    pub ghost_count: usize,
    /// Whether a ghost that is being followed stays with its followers. It needs that no honest
    /// robot terminates, since a ghost may stand for one.
    pub ghosts_carry: bool,
    /// If set, counts after the first round are lower bounds, and at most this.
    pub count_cap: Option<usize>,
    /// The entry ports, headings and flags that a Byzantine robot can present.
    pub signals: u64,
    pub has_lists: bool,
}

impl Setting {
    #[inline]
    pub fn uses(&self, reduction: Reduction) -> bool {
        self.reductions.has(reduction)
    }

    /// Whether the counts in a state after `round` are only lower bounds.
    #[inline]
    pub fn counts_are_bounds(&self, round: usize) -> bool {
        self.count_cap.is_some() && round > self.start_round
    }

    /// Where a roamer may stand after `round`.
    pub fn reach(&self, nodes: u64, round: usize) -> u64 {
        if round == 0 { nodes } else { self.ring.widened(nodes) }
    }
}
