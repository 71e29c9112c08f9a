//! What every search shares: stopping, counting its work, and trying each choice in turn.

mod halt;
mod tally;
mod trail;

pub(crate) use halt::{Halt, ShouldStop, poll};
pub(crate) use tally::Tally;
pub(crate) use trail::Trail;
