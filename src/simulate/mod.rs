//! The plain simulator: one concrete run, with no reduction. It confirms every counterexample.

mod audit;
mod influence;
mod judge;
mod play;
mod script;
mod stepper;
mod world;

pub(crate) use audit::{Audit, Finding};
pub(crate) use influence::{Conduct, Influence, Means};
pub(crate) use judge::Judge;
pub(crate) use play::Frame;
#[cfg(test)]
pub(crate) use play::Scripted;
pub(crate) use script::{Deed, Lie, Placement, RoundScript, Script};
pub(crate) use stepper::{Adversary, Stepper, Thought};
pub(crate) use world::{Body, World};
