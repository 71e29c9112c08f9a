//! Giving anonymous robots IDs that agree with their ranks.

use crate::ring::{Bits, bits, highest_id, low_bits, size};

/// An ID from `allowed[r]` for each robot r, ascending along each chain where that is possible.
/// Each ID goes to the robot that can least afford to wait for a higher one.
pub(super) fn assign_ids(allowed: &[Bits], chains: &[Vec<usize>]) -> Option<Vec<usize>> {
    let reserved: Bits = allowed.iter().filter(|ids| ids.is_power_of_two()).fold(0, |all, id| all | id);
    let allowed: Vec<Bits> =
        allowed.iter().map(|&ids| if ids.is_power_of_two() { ids } else { ids & !reserved }).collect();
    let links = || chains.iter().flat_map(|chain| chain.windows(2).rev()).map(|link| (link[0], link[1]));
    let mut latest: Vec<usize> = allowed.iter().map(|&ids| highest_id(ids)).collect();
    for _ in chains {
        for (lower, higher) in links() {
            latest[lower] = latest[lower].min(highest_id(allowed[lower] & low_bits(latest[higher].saturating_sub(1))));
        }
    }
    let mut ids: Vec<Option<usize>> = vec![None; allowed.len()];
    for bit in bits(allowed.iter().fold(0, |all, ids| all | ids)) {
        let waiting = (0..allowed.len()).filter(|&robot| ids[robot].is_none() && allowed[robot] >> bit & 1 == 1);
        let is_blocked = |robot: usize| links().any(|(lower, higher)| higher == robot && ids[lower].is_none());
        let next = waiting.clone().min_by_key(|&robot| (is_blocked(robot), latest[robot]));
        let can_wait = |robot: usize| size(allowed[robot] >> bit) > waiting.clone().count();
        if let Some(robot) = next.filter(|&robot| !is_blocked(robot) || !can_wait(robot)) {
            ids[robot] = Some(bit + 1);
        }
    }
    ids.into_iter().collect()
}
