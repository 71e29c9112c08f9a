//! The explorer: covers every run of an instance, knowing no algorithm.
//!
//! [`decide`] makes a plan and hands its stages to an [`Executor`]. Running those in parallel and within
//! limits is the caller's job. `proofs/reductions/` argues each reduction.

mod casts;
mod census;
mod cohort;
mod context;
mod hashing;
mod joint;
mod node;
mod pair;
mod plan;
mod reductions;
mod ring;
mod undecided;
mod witness;

pub use plan::{End, Executor, Stage, Task, decide};
pub use reductions::{Reduction, Reductions};
pub use witness::{Doubt, Finding};

/// The largest n and U: a set of nodes or of IDs is one word.
pub const MAX_SIZE: usize = crate::ring::MAX_BITS;
