//! From the author's step to the automaton of a certificate.
//!
//! The step is run from each memory under each series of answers, round by round. Then, from the last round back,
//! memories that behave alike become one state. For example, a field that is never read again tells no states apart.

mod arena;
mod hints;
mod merge;
mod partial;
mod paths;
mod premise;
mod relative;
mod unfold;

pub use hints::{Mentions, reachable};
pub use merge::Compiled;
pub use unfold::{Compiler, Precision};
