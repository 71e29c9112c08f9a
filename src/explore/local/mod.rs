//! One round on one node: every way in which the robots there can act.
//!
//! This is the only part of the explorer that runs the algorithm. What happens on a node depends
//! on nothing elsewhere, so the results are remembered and the global step only combines them.

mod enumerate;
mod memo;
mod outcomes;
mod probe;
mod share;
mod site;
mod suspect;

pub(super) use enumerate::{Enumerator, Leaf, Run};
pub(super) use memo::Memo;
pub(super) use outcomes::Outcome;
pub(super) use site::{Site, Visitor};
