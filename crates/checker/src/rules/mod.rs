//! The rules of proof. Each derives facts about all runs from facts that are already known.

mod census;
mod conclusion;
mod deal;
mod ends;
mod facts;
mod goal;
mod induction;
mod placing;
mod sequence;
mod start;
mod step;
mod sums;
mod teams;
mod worlds;

pub use census::Census;
pub use facts::{Facts, Quorum};
pub use goal::Judge;
pub use induction::Induction;
pub use sequence::{barred, check_cases, check_steps};
pub use step::{Case, Core, Invariant, Landmark, Layer, Rule, Step};
