//! What every search shares: stopping, counting its work, and trying each choice in turn.

mod budget;
mod halt;
mod parallel;
mod ration;
mod shared_trail;
mod tally;
mod trail;
mod weight;

pub use budget::{in_bursts, within_budget};
pub use halt::{Gap, Halt, ShouldStop, poll};
pub use parallel::{Cache, map_in_parallel};
pub use ration::Ration;
pub use shared_trail::SharedTrail;
pub use tally::Tally;
pub use trail::Trail;
pub use weight::{add_work, count_poll, work_of_a_remembered_step, work_of_a_step};
