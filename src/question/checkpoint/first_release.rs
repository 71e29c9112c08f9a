//! The ledgers of the first release. These types are frozen, so that its checkpoints stay readable.

use serde::Deserialize;
use std::fmt;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Ledger {
    stage: String,
    #[serde(rename = "position")]
    _position: u64,
    classes_done: u64,
    tally: Tally,
    doubt: Option<(Doubt, u64)>,
    finished: bool,
}

/// Its other counts say nothing of how far the search came.
#[derive(Deserialize)]
struct Tally {
    states: u64,
}

#[derive(Deserialize)]
enum Doubt {
    CutFails,
    NeedsNames,
    TooCoarse(serde::de::IgnoredAny),
}

impl fmt::Display for Ledger {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = match (self.finished, &self.doubt) {
            (false, _) => "unfinished",
            (true, Some(_)) => "too coarse to decide",
            (true, None) => "finished",
        };
        write!(out, "{}: {state} after {} classes and {} states", self.stage, self.classes_done, self.tally.states)
    }
}
