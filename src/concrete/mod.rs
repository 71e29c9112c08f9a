//! The searches over concrete runs, which use the simulator's own step and no reduction.
//!
//! Only the [`literal`] one covers every run. The others find violations, and prove nothing.

mod hunt;
pub(crate) mod literal;
mod recorder;
mod sample;
mod shrink;

pub(crate) use hunt::hunt;
#[cfg(test)]
pub(crate) use sample::random_run;
pub(crate) use sample::{sample, with_ending};
pub(crate) use shrink::shrink;

use recorder::{Chooser, Recorder};
