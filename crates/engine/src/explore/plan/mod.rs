//! The order in which searches are tried: coarse and cheap first, down to an exact one.

mod concretely;
mod counted;
mod cuts;
mod exact;
mod first_cut;
mod focus_stage;
mod focused;
mod formations;
mod from_cut;
mod literal;
mod planner;
mod route;
mod stage;
mod tracing;

pub use route::{Task, decide};
pub use stage::{End, Executor, Stage};
