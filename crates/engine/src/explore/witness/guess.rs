//! Guessing who the ghosts of a pair's path are, and where they start.

use crate::explore::pair::Clues;
use crate::program::Instance;
use crate::ring::{Bits, Dir, bits, highest_id, id_bit, low_bits, narrow, size};
use crate::simulate::{Placement, Schedule};
use fastrand::Rng;
use itertools::Itertools;

struct Guesser {
    rng: Rng,
    robots: Vec<Placement>,
    free: Bits,
}

impl Guesser {
    fn below(&mut self, options: usize) -> usize {
        narrow(self.rng.u64(..options as u64))
    }

    /// Adds a robot with a free one of `ids`, if there is one.
    fn add(&mut self, ids: Bits, node: usize, byzantine: bool) -> Option<usize> {
        let free = Some(ids & self.free).filter(|&free| free != 0)?;
        let id = bits(free).nth(self.below(size(free)))? + 1;
        self.free &= !id_bit(id);
        self.robots.push(Placement::numbered(id, node, byzantine));
        Some(id)
    }

    fn byzantine(&self) -> usize {
        self.robots.iter().filter(|robot| robot.byzantine).count()
    }
}

/// A start, with an idle adversary, from which the robots in focus might see what `clues` says.
pub(in crate::explore) fn guess(instance: &Instance, clues: &Clues, seed: u64) -> Schedule {
    let (n, k, every_id) = (instance.n(), instance.k(), low_bits(instance.params.id_bound()));
    let mut it = Guesser { rng: Rng::with_seed(seed), robots: Vec::new(), free: every_id };
    // The higher robot first, and often as high as it can be, which leaves room for any rank.
    let mut below = every_id;
    for index in (0..clues.robots.len()).sorted_by_key(|&index| clues.lower == Some(narrow(index))) {
        let (ids, node) = clues.robots[index];
        let fitting = Some(ids & below & it.free).filter(|&fitting| fitting != 0).unwrap_or(ids);
        let wanted = if seed.is_multiple_of(2) { id_bit(highest_id(fitting)) } else { fitting };
        if let Some(id) = it.add(wanted, node, false).filter(|_| clues.lower.is_some()) {
            below = low_bits(id - 1);
        }
    }
    let (focused, faulty) = (it.robots.len(), if instance.switches.crash { 0 } else { instance.faulty() });
    let home = |node: usize| if instance.about.starts_gathered { 0 } else { node };
    for sighting in
        clues.sightings.iter().sorted_by_key(|sighting| (size(sighting.filter.ids), usize::MAX - sighting.round))
    {
        let ids = sighting.filter.ids;
        let node = home(if it.below(3) == 0 { sighting.node } else { clues.robots[sighting.witness].1 });
        let is_there =
            |robot: &&Placement| ids & id_bit(robot.id.number()) != 0 && (robot.byzantine || robot.node == node);
        for _ in it.robots[focused..].iter().filter(is_there).count()..sighting.count {
            let byzantine = it.byzantine() < faulty && it.below(4) != 0;
            if it.robots.len() < k {
                it.add(ids, node, byzantine);
            }
        }
    }
    let crowds: Vec<usize> = (0..[1, 2, n][it.below(3)]).map(|_| it.below(n)).collect();
    while it.robots.len() < k {
        let (node, byzantine) = (home(crowds[it.below(crowds.len())]), it.byzantine() < faulty);
        it.add(every_id, node, byzantine);
    }
    let mut ports: Vec<Dir> = (0..n).map(|_| Dir::BOTH[it.below(2)]).collect();
    clues.ports.iter().rev().for_each(|&(node, port)| ports[node] = port);
    it.robots.sort_by_key(|robot| robot.id);
    Schedule::new(instance.clone(), ports, it.robots)
}
