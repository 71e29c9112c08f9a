//! The layered search of one class.

mod examine;
mod expand;
mod inspect;
mod sweep;

pub(crate) use examine::{Finding, examine};
pub(super) use expand::Stop;
pub(super) use inspect::{Fault, Suspicion};
pub(super) use sweep::Sweep;
