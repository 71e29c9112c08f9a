//! One round on one node, with all its honest robots: the outcomes, each computed once.

mod answers;
mod enumerate;
mod memo;
mod outcomes;
mod run;
mod share;
mod site;

pub(super) use enumerate::Leaf;
pub(super) use memo::Memo;
pub(super) use share::Part;
pub(super) use site::{Site, Visitor};
