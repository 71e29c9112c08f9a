//! Finding concrete runs. Nothing here can make a goal hold, and the simulator judges every run.

mod concretize;
mod hunt;
mod recorder;
mod sample;
mod shrink;
mod trace;

pub(super) use concretize::concrete_run;
pub(crate) use hunt::hunt;
pub(super) use recorder::{Chooser, Recorder};
#[cfg(test)]
pub(super) use sample::random_run;
pub(crate) use sample::sample;
pub(crate) use shrink::shrink;
pub(super) use trace::trace_back;
