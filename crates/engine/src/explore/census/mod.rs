//! Cuts that count: between phases the nodes are forgotten, and a *census* says who is with whom.
//!
//! A phase's first round *deals* each crowd into parts, with exact counts. `geometry` then searches
//! where the parts can end up, for all sizes at once and for one unobserved crowd at a time, and
//! `combine` adds up the results. `proofs/reductions/census.md` argues it.

mod analysis;
mod combine;
mod deal;
mod finish;
mod first;
mod floors;
mod geometry;
mod items;
mod load;
mod next;
mod phase;
mod placing;
mod record;
mod space;
mod suspects;

pub(super) use analysis::Analysis;
pub(super) use first::FirstCut;
pub(super) use record::Start;
pub(super) use space::{Detail, Space};
