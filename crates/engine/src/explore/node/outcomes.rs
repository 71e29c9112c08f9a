//! The distinct results of a round on one node.

use super::enumerate::Leaf;
use super::site::Site;
use crate::explore::cohort::Cohort;
use crate::explore::hashing::mix;
use crate::ring::{Bits, Dir, halves};
use hashbrown::HashTable;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(in crate::explore) struct Outcome {
    cohorts: (u32, u32),
    /// The Byzantine robots, as bits by slot, that must be on the node for this to happen.
    pub here: Bits,
    /// Those that must be elsewhere.
    pub elsewhere: Bits,
    /// The node's port, if it is known and ports are remembered.
    pub port: Option<Dir>,
}

/// The outcomes of many sites, one site after another.
#[derive(Default)]
pub(super) struct Outcomes {
    pub all: Vec<Outcome>,
    cohorts: Vec<Cohort>,
    /// The outcomes of the site being collected.
    seen: HashTable<(u64, usize)>,
    first: usize,
}

impl Outcomes {
    #[inline]
    pub fn cohorts(&self, outcome: &Outcome) -> &[Cohort] {
        &self.cohorts[outcome.cohorts.0 as usize..outcome.cohorts.1 as usize]
    }

    pub fn words(&self) -> usize {
        self.all.len() * size_of::<Outcome>() / 8 + self.cohorts.len()
    }

    pub fn begin_site(&mut self) {
        self.seen.clear();
        self.first = self.all.len();
    }

    #[inline]
    pub fn add(&mut self, leaf: &Leaf<'_>, site: &Site, remembers_ports: bool) {
        let (mut here, mut elsewhere): (Bits, Bits) = (0, 0);
        for (visitor, conduct) in site.visitors.iter().zip(leaf.conduct) {
            let bit = visitor.slot.map_or(0, |slot| 1 << slot);
            here |= if conduct.may_be_absent() { 0 } else { bit };
            elsewhere |= if conduct.may_be_here() { 0 } else { bit };
        }
        let port = leaf.port.filter(|_| remembers_ports);
        let hash =
            mix(leaf.cohorts.iter().map(|cohort| cohort.0).chain([halves(here)[0] ^ halves(elsewhere)[0] << 32]));
        let is_same = |&(_, index): &(u64, usize)| {
            let known = &self.all[index];
            (known.here, known.elsewhere, known.port) == (here, elsewhere, port) && self.cohorts(known) == leaf.cohorts
        };
        if self.seen.find(hash, is_same).is_none() {
            self.seen.insert_unique(hash, (hash, self.all.len()), |&(hash, _)| hash);
            let offset = |length: usize| u32::try_from(length).expect("the memory limit comes first");
            let cohorts = (offset(self.cohorts.len()), offset(self.cohorts.len() + leaf.cohorts.len()));
            self.cohorts.extend_from_slice(leaf.cohorts);
            self.all.push(Outcome { cohorts, here, elsewhere, port });
        }
    }

    /// Ends the site. Outcomes that differ only in whether one Byzantine robot is here become one, and
    /// one that another covers is dropped.
    pub fn end_site(&mut self, site: &Site) -> Range<usize> {
        if site.visitors.iter().any(|visitor| visitor.slot.is_some()) {
            let mut pending: Vec<Outcome> = self.all.split_off(self.first);
            pending.sort_by_key(|outcome| (self.cohorts(outcome), outcome.port));
            let alike = pending.chunk_by(|a, b| a.port == b.port && self.cohorts(a) == self.cohorts(b));
            let kept: Vec<Outcome> = alike.flat_map(simplified).collect();
            self.all.extend(kept);
        }
        self.first..self.all.len()
    }
}

fn simplified(alike: &[Outcome]) -> Vec<Outcome> {
    let covers = |a: &Outcome, b: &Outcome| a.here & !b.here == 0 && a.elsewhere & !b.elsewhere == 0;
    let joins =
        |a: &Outcome, b: &Outcome| (a.here ^ b.here).is_power_of_two() && a.here ^ b.here == a.elsewhere ^ b.elsewhere;
    let mut kept: Vec<Outcome> = Vec::new();
    for &(mut outcome) in alike {
        while let Some(index) = kept.iter().position(|other| joins(other, &outcome)) {
            let other = kept.remove(index);
            outcome.here &= other.here;
            outcome.elsewhere &= other.elsewhere;
        }
        if !kept.iter().any(|other| covers(other, &outcome)) {
            kept.retain(|other| !covers(&outcome, other));
            kept.push(outcome);
        }
    }
    kept
}
