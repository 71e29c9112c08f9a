//! Finding concrete runs. Nothing here can make a goal hold, and the simulator judges every run.

mod concretize;
mod trace;

pub(super) use concretize::concrete_run;
pub(super) use trace::trace_back;
