//! The plain simulator: one concrete run, with no reduction. It confirms every counterexample.

mod adversary;
mod audit;
mod counterfactual;
mod influence;
mod judge;
mod labels;
mod play;
mod reading;
mod schedule;
mod stepper;
mod surroundings;
mod world;

pub use adversary::Adversary;
pub use audit::{Audit, Fault, Finding};
pub use counterfactual::{Course, Denial, Means, Rerun};
pub use influence::{Conduct, Effect, Influence};
pub use judge::Judge;
pub use labels::Labels;
pub use play::{Frame, Scheduled};
pub use reading::{Pick, Reading, Topic};
pub use schedule::{Deed, Lie, Placement, RoundSchedule, Schedule};
pub use stepper::{Stepper, Thought};
pub use world::{Body, World};
