//! Counting robots that are not told apart: anonymous ones and ghosts.

use super::{Probe, id_bits};
use crate::explore::bits;
use crate::ring::Pattern;

/// How many ghosts with an ID in `low..=high` match a pattern.
#[derive(Clone, Copy)]
pub(super) struct GhostCount {
    low: usize,
    high: usize,
    signals: u64,
    ids: u64,
    count: usize,
}

impl Probe<'_> {
    /// How many anonymous robots match, given that `named` named ones do.
    pub(super) fn count_anonymous(&mut self, pattern: &Pattern<'_>, ids: u64, named: usize) -> usize {
        let (mut byzantine, mut honest, mut members) = (0, 0, 0u64);
        for index in 0..self.suspects.all.len() {
            let anonymous = self.suspects.all[index].id == 0;
            byzantine += usize::from(anonymous && self.suspects.matches(index, pattern.signals, ids, &mut self.shared));
        }
        for index in 0..self.residents.len() {
            if self.residents[index].cohort.id() == 0 && self.resident_matches(index, pattern, ids) {
                honest += self.residents[index].cohort.count();
                members |= 1 << index;
            }
        }
        if members != 0 && self.setting.counts_are_bounds(self.round - 1) {
            let known = self.sizes.iter().find(|(set, _)| *set == members).map(|&(_, size)| size);
            honest = known.unwrap_or_else(|| {
                let room = self.setting.ring.n.saturating_sub(named + byzantine + honest);
                let size = honest + self.shared.choose(room + 1);
                self.sizes.push((members, size));
                size
            });
        }
        byzantine + honest
    }

    /// Branches on the number, not on the subset. The number agrees with earlier answers to the same
    /// question over longer and shorter ranges of IDs, and with what is decided about each ghost.
    pub(super) fn count_ghosts(&mut self, ghosts: u64, pattern: &Pattern<'_>, ids: u64) -> usize {
        let (mut least, mut most) = (0, 0);
        for bit in bits(ghosts & id_bits(pattern.low, pattern.high)) {
            let (matching, can_fail) = self.suspects.options(self.index_of[bit].into(), pattern.signals, ids);
            least += usize::from(!can_fail);
            most += usize::from(matching != 0);
        }
        most = most.min(self.setting.ghost_count);
        let (low, high, signals) = (pattern.low, pattern.high.min(64), pattern.signals);
        for earlier in self.ghost_counts.iter().filter(|it| (it.low, it.signals, it.ids) == (low, signals, ids)) {
            let between = (ghosts & id_bits(earlier.high.min(high) + 1, earlier.high.max(high))).count_ones() as usize;
            let (fewer, more) = if earlier.high <= high { (0, between) } else { (between, 0) };
            least = least.max(earlier.count.saturating_sub(fewer));
            most = most.min(earlier.count + more);
        }
        self.impossible |= least > most;
        // Even then a repeated question keeps its answer, or a robot could not retrace its private choices.
        let asked =
            self.ghost_counts.iter().find(|it| (it.low, it.high, it.signals, it.ids) == (low, high, signals, ids));
        asked.map(|it| it.count).unwrap_or_else(|| {
            let count = least + self.shared.choose(most.saturating_sub(least) + 1);
            self.ghost_counts.push(GhostCount { low, high, signals, ids, count });
            count
        })
    }
}
