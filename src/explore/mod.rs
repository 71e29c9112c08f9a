//! The explorer: covers every run of an instance, one class at a time, knowing no algorithm.
//!
//! A [`Route`] yields stages, a stage has classes, and [`examine`] decides one class. Running them
//! in parallel and within limits is the caller's job. `proofs/reductions/` argues each reduction.

mod halt;
mod hashing;
mod local;
mod plan;
mod reductions;
mod ring;
mod search;
mod state;
mod trail;
mod witness;

#[cfg(test)]
mod soundness;

pub(crate) use halt::{Halt, ShouldStop};
pub(crate) use plan::{Class, Doubt, Method, Route, Stage};
pub(crate) use reductions::{Reduction, Reductions};
pub(crate) use search::{Finding, Tally, examine};
pub(crate) use witness::{hunt, sample, shrink};

use halt::poll;
use hashing::mix;
use ring::{Ring, Symmetry, bits, low_bits};
use trail::Trail;

/// The largest n and U: sets of nodes and of IDs are 64-bit words.
pub(crate) const MAX_SIZE: usize = 64;
