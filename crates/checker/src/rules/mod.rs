//! The rules of proof. Each derives facts about all runs from facts that are already known.

mod conclusion;
mod facts;
mod goal;
mod induction;
mod sequence;
mod start;
mod step;
mod teams;
mod worlds;

pub use facts::{Facts, Quorum};
pub use goal::Judge;
pub use induction::Induction;
pub use sequence::{check_cases, check_steps};
pub use step::{Case, Invariant, Landmark, Layer, Rule, Step};
