//! What every search shares: stopping, counting its work, and trying each choice in turn.

mod budget;
mod halt;
mod parallel;
mod shared_trail;
mod tally;
mod trail;

pub(crate) use budget::{in_bursts, within_budget};
pub(crate) use halt::{Gap, Halt, ShouldStop, poll};
pub(crate) use parallel::{Cache, map_in_parallel};
pub(crate) use shared_trail::SharedTrail;
pub(crate) use tally::Tally;
pub(crate) use trail::Trail;
