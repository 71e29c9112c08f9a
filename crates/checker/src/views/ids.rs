//! Whether the robots of a view can have distinct IDs.

use super::{Robot, Role};
use crate::base::Interval;
use crate::ring::{Bits, highest_id, lowest_id, narrow};
use smallvec::SmallVec;

/// Narrows the IDs of the robots with these indices so that they can ascend. False if they cannot.
#[must_use]
pub fn make_ascending(robots: &mut [Robot], order: &[usize]) -> bool {
    for pair in order.windows(2) {
        robots[pair[1]].ids.0 = robots[pair[1]].ids.0.max(robots[pair[0]].ids.0.saturating_add(1));
    }
    for pair in order.windows(2).rev() {
        robots[pair[0]].ids.1 = robots[pair[0]].ids.1.min(robots[pair[1]].ids.1.saturating_sub(1));
    }
    order.iter().all(|&index| !robots[index].ids.is_empty())
}

/// Whether each robot can have an ID of its own, outside `taken`, and outside `faulty` if it is honest.
/// Their IDs are narrowed on the way. With a liar among them, `faulty` must be empty.
#[must_use]
pub fn can_have_ids(robots: &mut [Robot], mut taken: Bits, faulty: Bits) -> bool {
    let is_named = |robot: &Robot| matches!(robot.role, Role::Tracked | Role::Stranger);
    for robot in robots.iter().filter(|robot| is_named(robot)) {
        if taken & robot.ids.bits() != 0 {
            return false;
        }
        taken |= robot.ids.bits();
    }
    taken |= faulty;
    let mut others: SmallVec<[usize; 8]> = (0..robots.len()).filter(|&index| !is_named(&robots[index])).collect();
    for &index in &others {
        let free = robots[index].ids.bits() & !taken;
        if free == 0 {
            return false;
        }
        robots[index].ids = Interval(narrow(lowest_id(free)), narrow(highest_id(free)));
    }
    let mut subjects: SmallVec<[usize; 8]> = others.iter().copied().filter(|&it| robots[it].is_subject()).collect();
    subjects.sort_unstable_by_key(|&index| robots[index].role);
    if !make_ascending(robots, &subjects) {
        return false;
    }
    // Intervals have distinct members just if this finds some: the one that ends first takes its lowest free ID.
    others.sort_unstable_by_key(|&index| robots[index].ids.1);
    others.iter().all(|&index| {
        let free = robots[index].ids.bits() & !taken;
        taken |= free & free.wrapping_neg();
        free != 0
    })
}
