//! The plain simulator: one concrete run, with no reduction. It confirms every counterexample.

mod adversary;
mod audit;
mod influence;
mod judge;
mod labels;
mod play;
mod script;
mod stepper;
mod surroundings;
mod world;

#[cfg(test)]
mod tests;

pub(crate) use adversary::Adversary;
pub(crate) use audit::{Audit, Finding};
pub(crate) use influence::{Conduct, Influence, Means};
pub(crate) use judge::Judge;
pub(crate) use labels::Labels;
pub(crate) use play::{Frame, Scripted};
pub(crate) use script::{Deed, Lie, Placement, RoundScript, Script};
pub(crate) use stepper::{Stepper, Thought};
pub(crate) use world::{Body, World};
