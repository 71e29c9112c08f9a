//! What a search by views writes down, so that another process can go on from there.
//!
//! Each try at a layer is noted under a key that says all it depends on. A resumed search makes the same tries in the
//! same order, and looks their results up until it comes to one that is missing.

use crate::checker::views::View;
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hash, Hasher};

pub trait Notebook: Send + Sync {
    fn recall(&self, key: u128) -> Option<Growth>;

    fn note(&self, key: u128, growth: &Growth);
}

/// What came of a try at the next layer of a run.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Growth {
    Layer {
        views: Vec<View>,
        /// Of the run so far.
        work: usize,
        /// The hashes of the meetings that this layer was the first to need.
        meetings: Vec<u64>,
    },
    /// There is none at any budget, for this reason.
    DeadEnd(String),
    OverBudget,
}

pub(super) fn fingerprint(value: &impl Hash) -> u128 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    let first_half = hasher.finish();
    hasher.write_u8(0);
    u128::from(first_half) << 64 | u128::from(hasher.finish())
}
