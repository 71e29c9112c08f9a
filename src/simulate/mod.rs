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

#[cfg(test)]
mod tests;

pub(crate) use adversary::Adversary;
pub(crate) use audit::{Audit, Fault, Finding};
pub(crate) use counterfactual::{Denial, Means};
pub(crate) use influence::{Conduct, Effect, Influence};
pub(crate) use judge::Judge;
pub(crate) use labels::Labels;
pub(crate) use play::{Frame, Scheduled};
pub(crate) use reading::{Pick, Reading, Topic};
pub(crate) use schedule::{Deed, Lie, Placement, RoundSchedule, Schedule};
pub(crate) use stepper::{Stepper, Thought};
pub(crate) use world::{Body, World};
