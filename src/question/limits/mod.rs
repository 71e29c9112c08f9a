//! When a command must stop, and what ends it if it does not.

mod backstop;
mod budget;
mod groups;
mod last_resort;
mod overrun;
mod process;
mod signals;

pub(crate) use backstop::with_backstop;
pub(crate) use budget::Limits;
pub(super) use budget::{Budget, give_up};
pub(crate) use last_resort::exit_code_if_cut_short;
pub(crate) use overrun::Overrun;
