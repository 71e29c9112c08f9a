//! The searches over concrete runs, which use the simulator's own step and no reduction.
//!
//! Only the [`literal`] one covers every run. The others find violations, and prove nothing.

mod dice;
mod guided;
mod hunt;
mod lies;
pub mod literal;
mod recorder;
mod regular;
mod sample;
mod shrink;
mod temper;

pub use guided::guided;
pub use hunt::hunt;
pub use regular::from_regular_starts;
pub use sample::{random_run, sample, with_ending};
pub use shrink::shrink;
