//! The guided search in portions of equal effort, which can run side by side.

use super::guided;
use crate::effort::{Halt, ShouldStop, Tally};
use crate::program::{Goal, Instance};
use crate::simulate::Schedule;

/// A climb has the robot steps of this many whole runs.
const RUNS: u64 = 4096;

/// One climb: a guided search that starts afresh. `None` proves nothing.
pub fn hunt(
    instance: &Instance,
    goal: &Goal,
    seed: u64,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Schedule>, Halt> {
    let robot_steps = RUNS * (instance.k() * (goal.horizon(instance) + 1)) as u64;
    guided(instance, goal, Vec::new(), seed, robot_steps, should_stop, tally)
}
