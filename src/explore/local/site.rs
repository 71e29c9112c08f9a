//! All that a round on one node depends on.

use crate::explore::state::Cohort;
use crate::ring::Dir;

#[derive(Clone, Debug, Default)]
pub(in crate::explore) struct Site {
    /// The honest robots that have not terminated, sorted. Their node is written as 0; riders keep their carrier.
    pub cohorts: Vec<Cohort>,
    pub visitors: Vec<Visitor>,
    pub port: Option<Dir>,
    /// Keep outcomes that others cover, for a trace that must find one of them again.
    pub keep_covered: bool,
}

/// A roamer, as this node sees it.
#[derive(Clone, Copy, Debug)]
pub(in crate::explore) struct Visitor {
    /// Its index among the state's roamers.
    pub slot: usize,
    pub id: usize,
    /// The moves by which it can have come here, as bits; 0 if it is elsewhere.
    pub entries: u8,
    pub surely_here: bool,
}

impl Site {
    /// Writes the site as words that are equal only for equal sites.
    #[inline]
    pub fn encode(&self, key: &mut Vec<u64>) {
        let port = self.port.map_or(0, |port| port as u64 + 1);
        key.clear();
        key.push((self.cohorts.len() as u64) << 3 | port << 1 | u64::from(self.keep_covered));
        key.extend(self.cohorts.iter().map(|cohort| cohort.0));
        key.extend(self.visitors.iter().map(|it| {
            (it.slot as u64) << 16 | (it.id as u64) << 8 | u64::from(it.entries) << 1 | u64::from(it.surely_here)
        }));
    }
}
