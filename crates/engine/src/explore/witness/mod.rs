//! From an abstract path to a concrete run, and the exact search that leads to such paths.

mod concretize;
mod examine;
mod guess;
mod naming;
mod picks;
mod placement;

pub(super) use examine::Examination;
pub use examine::{Doubt, Finding};
pub(super) use guess::guess;
pub(super) use placement::search_from_placement;
