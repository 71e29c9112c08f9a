//! The distinct results of a round on one node.

use super::Leaf;
use crate::explore::state::{Cohort, Setting};
use crate::explore::{Reduction, mix};
use crate::ring::Dir;
use hashbrown::HashTable;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub(in crate::explore) struct Outcome {
    cohorts: (usize, usize),
    /// The roamers, as bits by slot, that must be on the node for this to happen.
    pub here: u64,
    /// Those that must be elsewhere.
    pub elsewhere: u64,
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
        &self.cohorts[outcome.cohorts.0..outcome.cohorts.1]
    }

    pub fn words(&self) -> usize {
        self.all.len() * 5 + self.cohorts.len()
    }

    pub fn begin_site(&mut self) {
        self.seen.clear();
        self.first = self.all.len();
    }

    #[inline]
    pub fn add(&mut self, leaf: &Leaf<'_>, visitors: usize, setting: &Setting) {
        let (mut here, mut elsewhere) = (0u64, 0u64);
        for suspect in &leaf.suspects[..visitors] {
            let bit = suspect.slot.map_or(0, |slot| 1 << slot);
            here |= if suspect.may_be_absent() { 0 } else { bit };
            elsewhere |= if suspect.may_be_here() { 0 } else { bit };
        }
        let port = leaf.port.filter(|_| !setting.uses(Reduction::ForgetPorts));
        let hash = mix(leaf.cohorts.iter().map(|cohort| cohort.0).chain([here ^ elsewhere.rotate_left(32)]));
        let is_same = |&(_, index): &(u64, usize)| {
            let known = &self.all[index];
            (known.here, known.elsewhere, known.port) == (here, elsewhere, port) && self.cohorts(known) == leaf.cohorts
        };
        if self.seen.find(hash, is_same).is_none() {
            self.seen.insert_unique(hash, (hash, self.all.len()), |&(hash, _)| hash);
            let cohorts = (self.cohorts.len(), self.cohorts.len() + leaf.cohorts.len());
            self.cohorts.extend_from_slice(leaf.cohorts);
            self.all.push(Outcome { cohorts, here, elsewhere, port });
        }
    }

    /// Ends the site. Outcomes that differ only in whether one roamer is here become one, and one
    /// that another covers is dropped. `bounds` says whether lower counts cover higher ones.
    pub fn end_site(&mut self, has_visitors: bool, bounds: bool) -> Range<usize> {
        if has_visitors || bounds {
            let mut pending: Vec<Outcome> = self.all.split_off(self.first);
            let shapes = |outcome: &Outcome| self.cohorts(outcome).iter().map(|cohort| cohort.shape());
            pending.sort_by(|a, b| shapes(a).cmp(shapes(b)).then(a.port.cmp(&b.port)));
            let alike = pending.chunk_by(|a, b| a.port == b.port && shapes(a).eq(shapes(b)));
            let kept: Vec<Outcome> = alike.flat_map(|alike| self.simplified(alike, bounds)).collect();
            self.all.extend(kept);
        }
        self.first..self.all.len()
    }

    fn simplified(&self, alike: &[Outcome], bounds: bool) -> Vec<Outcome> {
        let covers = |a: &Outcome, b: &Outcome| {
            let mut counts = self.cohorts(a).iter().zip(self.cohorts(b));
            a.here & !b.here == 0 && a.elsewhere & !b.elsewhere == 0 && counts.all(|(a, b)| a == b || bounds && a < b)
        };
        let joins = |a: &Outcome, b: &Outcome| {
            let flipped = a.here ^ b.here;
            flipped.is_power_of_two() && flipped == a.elsewhere ^ b.elsewhere && self.cohorts(a) == self.cohorts(b)
        };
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
}
