//! The order in which searches are tried: coarse and cheap first, down to an exact one.

mod advice;
mod concretely;
mod counted;
mod cuts;
mod describe;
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

pub use describe::describe;
pub use route::{Task, decide, is_within_the_reductions};
pub use stage::{End, Executor, Stage, When};
