//! Honest robots that are alike, packed into one word.

use super::context::Context;
use crate::model::Status;
use crate::ring::{MAX_BITS, Move, narrow};

/// From the top: place, state, tag, block of IDs, status, entry port, count. So a sorted list has each
/// place's cohorts together, and cohorts that differ only in count next to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cohort(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Node(usize),
    /// Wherever the Byzantine robot in this slot of the state went: the cohort has followed that *carrier*.
    With(usize),
}

/// The position and width of a field.
type Field = (u32, u32);

const COUNT: Field = (0, 8);
/// The count is only a lower bound.
const AT_LEAST: Field = (8, 1);
/// A cohort with a carrier has `Stay`, which stands for its carrier's entry.
const ENTRY: Field = (9, 2);
const STATUS: Field = (11, 2);
/// Its step has failed. It has terminated too.
const FAILED: Field = (13, 1);
const BLOCK: Field = (14, 7);
/// Keeps robots apart that are alike in all else, to see where each part of a crowd ends up.
const TAG: Field = (21, 8);
const STATE: Field = (29, 27);
const PLACE: Field = (56, 8);

impl Cohort {
    pub const MOST_STATES: u32 = 1 << STATE.1;

    /// `count` robots on node 0 that have not moved.
    pub fn new(block: usize, state: u32, count: usize) -> Cohort {
        Cohort(0).set(BLOCK, block as u64).with_state(state).with_count(count)
    }

    #[inline]
    pub fn count(self) -> usize {
        narrow(self.get(COUNT))
    }

    #[inline]
    pub fn with_count(self, count: usize) -> Cohort {
        self.set(COUNT, count as u64)
    }

    #[inline]
    pub fn is_lower_bound(self) -> bool {
        self.get(AT_LEAST) == 1
    }

    /// At least `count` robots.
    #[inline]
    pub fn at_least(self, count: usize) -> Cohort {
        self.with_count(count).set(AT_LEAST, 1)
    }

    #[inline]
    pub fn capped(self, cap: usize) -> Cohort {
        if self.count() > cap { self.at_least(cap) } else { self }
    }

    /// The cohort without its count.
    #[inline]
    pub fn kind(self) -> Cohort {
        self.with_count(0).set(AT_LEAST, 0)
    }

    #[inline]
    pub fn entry(self) -> Move {
        Move::ALL[narrow::<usize, _>(self.get(ENTRY)) % 3]
    }

    #[inline]
    pub fn with_entry(self, entry: Move) -> Cohort {
        self.set(ENTRY, entry as u64)
    }

    #[inline]
    pub fn status(self) -> Status {
        Status { settled: self.get(STATUS) & 1 != 0, terminated: self.get(STATUS) & 2 != 0 }
    }

    #[inline]
    pub fn with_status(self, status: Status) -> Cohort {
        self.set(STATUS, u64::from(status.settled) | u64::from(status.terminated) << 1)
    }

    #[inline]
    pub fn acts(self) -> bool {
        !self.status().terminated
    }

    #[inline]
    pub fn has_failed(self) -> bool {
        self.get(FAILED) == 1
    }

    pub fn failed(self) -> Cohort {
        self.set(FAILED, 1).with_status(Status { settled: false, terminated: true }).with_state(0)
    }

    #[inline]
    pub fn block(self) -> usize {
        narrow(self.get(BLOCK))
    }

    #[inline]
    pub fn tag(self) -> usize {
        narrow(self.get(TAG))
    }

    #[inline]
    pub fn with_tag(self, tag: usize) -> Cohort {
        self.set(TAG, tag as u64)
    }

    /// Its state in the automaton or, if it has terminated, its memory.
    #[inline]
    pub fn state(self) -> u32 {
        narrow(self.get(STATE))
    }

    #[inline]
    pub fn with_state(self, state: u32) -> Cohort {
        self.set(STATE, state.into())
    }

    #[inline]
    pub fn place(self) -> Place {
        match narrow(self.get(PLACE)) {
            node @ 0..MAX_BITS => Place::Node(node),
            code => Place::With(code - MAX_BITS),
        }
    }

    #[inline]
    pub fn at(self, place: Place) -> Cohort {
        match place {
            Place::Node(node) => self.set(PLACE, node as u64),
            Place::With(slot) => self.set(PLACE, (slot + MAX_BITS) as u64),
        }
    }

    #[inline]
    pub fn on(self, node: usize) -> Cohort {
        self.at(Place::Node(node))
    }

    /// The node of a cohort that has no carrier.
    #[inline]
    pub fn node(self) -> usize {
        narrow(self.get(PLACE))
    }

    /// Where a cohort that has just taken `round` on `node` ends up. Its entry port is the move it made.
    #[inline]
    pub fn landed(self, node: usize, round: usize, context: &Context<'_>) -> Cohort {
        if narrow::<usize, _>(self.get(PLACE)) >= MAX_BITS {
            return self;
        }
        let entry = if self.acts() { context.kept_entry(round, self.state(), self.entry()) } else { Move::Stay };
        self.on(self.entry().apply(node, context.ring.n)).with_entry(entry)
    }

    /// The same robots after `round` with all directions reversed, in the same place.
    #[inline]
    pub fn mirrored(self, round: usize, context: &Context<'_>) -> Cohort {
        let turned = self.with_entry(self.entry().reversed());
        if self.acts() { turned.with_state(context.mirror(round, self.state())) } else { turned }
    }

    /// Sorts, merges cohorts of one kind, and turns a count above `cap` into a lower bound.
    #[inline]
    pub fn normalize(cohorts: &mut Vec<Cohort>, cap: Option<usize>) {
        cohorts.sort_unstable();
        cohorts.dedup_by(|later, earlier| {
            let alike = later.kind() == earlier.kind();
            if alike {
                let count = (earlier.count() + later.count()).min(255);
                *earlier = earlier.with_count(count).set(AT_LEAST, earlier.get(AT_LEAST) | later.get(AT_LEAST));
            }
            alike
        });
        if let Some(cap) = cap {
            cohorts.iter_mut().for_each(|cohort| *cohort = cohort.capped(cap));
        }
    }

    #[inline]
    fn get(self, (position, width): Field) -> u64 {
        self.0 >> position & ((1 << width) - 1)
    }

    #[inline]
    fn set(self, (position, width): Field, value: u64) -> Cohort {
        assert!(value < 1 << width, "a value does not fit in its field of a cohort");
        Cohort(self.0 & !(((1 << width) - 1) << position) | value << position)
    }
}

pub(super) fn robots_in(cohorts: &[Cohort]) -> usize {
    cohorts.iter().map(|cohort| cohort.count()).sum()
}
