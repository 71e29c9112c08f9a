//! What the tests are made of: small programs, a plain prover for them, and their real runs.

mod compile;
mod forgery;
mod keeper;
mod lister;
mod marcher;
mod matching;
mod prover;
mod random;
mod runs;
mod sketch;

pub use forgery::{edited, invariants, rooted, stays};
pub use matching::{Selection, is_matched};
pub use prover::{Attempt, Prover};
pub use random::RandomCase;
pub use runs::Run;
pub use sketch::{Claim, Sketch};
