//! The work of a search.

use crate::model::Span;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// What a search counted. It does not depend on threads or timing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub states: u64,
    pub successors: u64,
    /// The bytes that the states took, summed over all layers.
    pub stored_bytes: u64,
    /// What the measured lemma's quantity may range over.
    pub span: Option<Span>,
    /// The memories that robots may have, if this is set when the search begins.
    #[serde(rename = "census")]
    pub memories: Option<BTreeSet<String>>,
}

impl Tally {
    /// What a shard keeps of work that another shard counts.
    pub fn without_counts(&self) -> Tally {
        Tally { span: self.span, ..Tally::default() }
    }

    pub fn add(&mut self, other: Tally) {
        self.states += other.states;
        self.successors += other.successors;
        self.stored_bytes += other.stored_bytes;
        self.span = Span::join(self.span, other.span);
        if let Some(memories) = other.memories {
            self.memories.get_or_insert_default().extend(memories);
        }
    }
}
