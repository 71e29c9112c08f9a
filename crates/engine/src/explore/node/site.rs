//! All that a round on one node depends on.

use crate::explore::cohort::Cohort;
use crate::ring::Dir;

#[derive(Clone, Debug, Default)]
pub(in crate::explore) struct Site {
    /// The honest robots that act, sorted. Their node is written as 0; those with a carrier keep it.
    pub cohorts: Vec<Cohort>,
    pub visitors: Vec<Visitor>,
    /// The most visitors without a slot that can be here at once.
    pub most_untracked: usize,
    pub port: Option<Dir>,
    /// A higher count becomes a lower bound.
    pub cap: Option<usize>,
}

/// A Byzantine robot that may be on the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) struct Visitor {
    /// Its index in the state; `None` if its node is not tracked.
    pub slot: Option<u8>,
    pub block: u8,
    /// The moves by which it can have come here, as bits.
    pub entries: u8,
    pub surely_here: bool,
}

impl Visitor {
    pub const ANY_ENTRY: u8 = 0b111;
}

impl Site {
    /// Writes the site as words that are equal only for equal sites and tables.
    #[inline]
    pub(super) fn encode(&self, table: usize, key: &mut Vec<u64>) {
        let (port, cap) = (self.port.map_or(0, |port| port as u64 + 1), self.cap.map_or(0, |cap| cap as u64 + 1));
        key.clear();
        key.push(
            (table as u64) << 32
                | (self.most_untracked as u64) << 24
                | (self.cohorts.len() as u64) << 16
                | cap << 2
                | port,
        );
        key.extend(self.cohorts.iter().map(|cohort| cohort.0));
        key.extend(self.visitors.chunks(2).map(|two| {
            let code = |it: &Visitor| [it.slot.unwrap_or(u8::MAX), it.block, it.entries, 2 | u8::from(it.surely_here)];
            two.iter().fold(0, |word, visitor| word << 32 | u64::from(u32::from_le_bytes(code(visitor))))
        }));
    }
}
