//! The searches over concrete runs, which use the simulator's own step and no reduction.
//!
//! Only the [`literal`] one covers every run. The others find violations, and prove nothing.

mod dice;
mod guided;
mod hunt;
mod lies;
pub(crate) mod literal;
mod recorder;
mod regular;
mod sample;
mod shrink;
mod temper;

#[cfg(test)]
mod tests;

pub(crate) use guided::guided;
pub(crate) use hunt::hunt;
pub(crate) use regular::from_regular_starts;
pub(crate) use sample::{random_run, sample, with_ending};
pub(crate) use shrink::shrink;
