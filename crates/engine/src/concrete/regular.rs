//! Regular starts, which random ones almost never are: equal groups, packed side by side.

use super::lies::true_ids;
use crate::effort::{Halt, ShouldStop, Tally, poll};
use crate::program::{Goal, Instance};
use crate::ring::{Bits, Dir};
use crate::simulate::{Placement, Schedule, Stepper};
use itertools::{Either, Itertools, iproduct};

/// A program that waits for a group of some size tends to fail on the sizes just below it.
const GROUP_SIZES: [usize; 7] = [1, 2, 3, 4, 5, 7, 11];

/// A run from a regular start that breaks `goal`. Its Byzantine robots are idle.
///
/// The robots with `special` IDs start together, at one end of the row of groups.
pub fn from_regular_starts(
    instance: &Instance,
    goal: &Goal,
    special: Bits,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Schedule>, Halt> {
    let (n, f) = (instance.n(), if instance.switches.crash { 0 } else { instance.faulty() });
    // Where IDs are faked, the true ones have gaps, and a bit of `special` stands for a place among them.
    let ids = true_ids(instance).into_iter().take(instance.k()).enumerate();
    let (apart, grouped): (Vec<usize>, Vec<usize>) =
        ids.partition_map(|(bit, id)| if special >> bit & 1 == 1 { Either::Left(id) } else { Either::Right(id) });
    let sizes = GROUP_SIZES.into_iter().filter(|&size| size < grouped.len() && !instance.about.starts_gathered);
    let ports = Dir::BOTH.into_iter().take(if apart.is_empty() { 1 } else { 2 });
    let mut stepper = Stepper::quick(instance);
    for (size, port, byzantine) in iproduct!(sizes, ports, [f, 0].into_iter().dedup()) {
        poll(should_stop)?;
        let nodes = apart.iter().map(|&id| (id, 0));
        let nodes = nodes.chain(grouped.iter().enumerate().map(|(index, &id)| (id, (1 + index / size) % n)));
        let robots = nodes.enumerate().sorted_by_key(|&(_, (id, _))| id);
        let robots = robots.map(|(index, (id, node))| Placement::numbered(id, node, index < byzantine));
        let schedule = Schedule::new(instance.clone(), vec![port; n], robots.collect());
        tally.states += goal.horizon(instance) as u64 + 1;
        if schedule.breach_by(&mut stepper, goal).map_err(Halt::Faulty)?.is_some() {
            return Ok(Some(schedule));
        }
    }
    Ok(None)
}
