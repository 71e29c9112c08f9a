//! The layered search of one class.

mod examine;
mod expand;
mod inspect;
mod literal;
mod sweep;

pub(super) use examine::examine_from;
pub(crate) use examine::{Finding, Tally, examine};
pub(super) use expand::Stop;
pub(super) use inspect::{Fault, Suspicion};
#[cfg(test)]
pub(super) use literal::literal_layers;
pub(super) use sweep::Sweep;
