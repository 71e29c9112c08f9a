//! The explorer: covers every run of an instance, one class at a time, knowing no algorithm.
//!
//! A [`Route`] yields stages, a stage has classes, and [`examine`] decides one class. Running them
//! in parallel and within limits is the caller's job. `proofs/reductions/` argues each reduction.

mod hashing;
mod local;
mod plan;
mod reductions;
mod ring;
mod search;
mod state;
mod witness;

#[cfg(test)]
mod soundness;

pub(crate) use crate::effort::{Halt, ShouldStop, Tally};
pub(crate) use plan::{Class, Doubt, Method, Route, Stage};
pub(crate) use reductions::{Reduction, Reductions};
pub(crate) use search::{Finding, examine};

use crate::effort::{Trail, poll};
use hashing::mix;
use ring::{Ring, Symmetry, bits, low_bits};

/// The largest n and U: sets of nodes and of IDs are 64-bit words.
pub(crate) const MAX_SIZE: usize = 64;
