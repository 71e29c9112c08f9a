//! Honest robots that are alike, packed into one word.

use crate::explore::{Ring, Symmetry};
use crate::model::{MemoryRef, Status};
use crate::ring::{Dir, Move};

/// From the top: place, memory, ID, status, sense, entry port, count. So a sorted list has each
/// place's cohorts together, and cohorts that differ only in count next to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::explore) struct Cohort(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) enum Place {
    Node(usize),
    /// Wherever the Byzantine robot with this ID went: the cohort *rides* with that *carrier*.
    With(usize),
}

/// The position and width of a field.
type Field = (u32, u32);

const COUNT: Field = (0, 8);
/// A [`Move`], or 3 for unknown. A rider has `Stay`, which stands for its carrier's entry.
const ENTRY: Field = (8, 2);
/// 0 for unknown, 1 for plus, 2 for minus.
const SENSE: Field = (10, 2);
const STATUS: Field = (12, 2);
const ID: Field = (14, 7);
const MEMORY: Field = (24, 32);
const PLACE: Field = (56, 8);

impl Cohort {
    /// `count` robots on node 0 that have not moved and whose sense is unknown. `id` is 0 if they
    /// are anonymous; a named cohort is one robot.
    pub fn new(id: usize, memory: MemoryRef, count: usize) -> Cohort {
        Cohort(0).set(ID, id as u64).with_memory(memory).with_count(count)
    }

    #[inline]
    pub fn count(self) -> usize {
        self.get(COUNT) as usize
    }

    #[inline]
    pub fn with_count(self, count: usize) -> Cohort {
        self.set(COUNT, count as u64)
    }

    /// The cohort without its count.
    #[inline]
    pub fn shape(self) -> Cohort {
        self.with_count(0)
    }

    #[inline]
    pub fn entry(self) -> Option<Move> {
        Move::ALL.get(self.get(ENTRY) as usize).copied()
    }

    #[inline]
    pub fn with_entry(self, entry: Option<Move>) -> Cohort {
        self.set(ENTRY, entry.map_or(3, |entry| entry as u64))
    }

    #[inline]
    pub fn sense(self) -> Option<Dir> {
        [None, Some(Dir::Plus), Some(Dir::Minus), None][self.get(SENSE) as usize]
    }

    #[inline]
    pub fn with_sense(self, sense: Option<Dir>) -> Cohort {
        self.set(SENSE, sense.map_or(0, |sense| sense as u64 + 1))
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
    pub fn id(self) -> usize {
        self.get(ID) as usize
    }

    #[inline]
    pub fn memory(self) -> MemoryRef {
        MemoryRef(self.get(MEMORY) as u32)
    }

    #[inline]
    pub fn with_memory(self, memory: MemoryRef) -> Cohort {
        self.set(MEMORY, u64::from(memory.0))
    }

    #[inline]
    pub fn place(self) -> Place {
        match self.get(PLACE) as usize {
            node @ 0..64 => Place::Node(node),
            code => Place::With(code - 63),
        }
    }

    #[inline]
    pub fn at(self, place: Place) -> Cohort {
        match place {
            Place::Node(node) => self.set(PLACE, node as u64),
            Place::With(carrier) => self.set(PLACE, carrier as u64 + 63),
        }
    }

    /// Where a cohort that has just stepped on `node` ends up. Its entry port is the move it made.
    #[inline]
    pub fn landed(self, node: usize, n: usize) -> Cohort {
        match (self.place(), self.entry()) {
            (Place::Node(_), Some(step)) => {
                let arrived = self.at(Place::Node(step.apply(node, n)));
                if self.status().terminated { arrived.with_entry(Some(Move::Stay)) } else { arrived }
            }
            _ => self,
        }
    }

    /// Swaps the two bits of the sense and of the entry port, which leaves the other codes alone.
    #[inline]
    pub fn mirrored(self) -> Cohort {
        const LOW: u64 = 1 << ENTRY.0 | 1 << SENSE.0;
        Cohort(self.0 & !(LOW * 3) | (self.0 & LOW) << 1 | (self.0 >> 1) & LOW)
    }

    #[inline]
    pub fn mapped(self, ring: Ring, symmetry: Symmetry) -> Cohort {
        let turned = if symmetry.mirrored { self.mirrored() } else { self };
        match self.place() {
            Place::Node(node) => turned.at(Place::Node(ring.map_node(symmetry, node))),
            Place::With(_) => turned,
        }
    }

    /// Sorts, merges cohorts of the same shape, and limits each count to `cap`.
    #[inline]
    pub fn normalize(cohorts: &mut Vec<Cohort>, cap: Option<usize>) {
        cohorts.sort_unstable();
        cohorts.dedup_by(|later, earlier| {
            let alike = later.shape() == earlier.shape();
            if alike {
                *earlier = earlier.with_count((earlier.count() + later.count()).min(255));
            }
            alike
        });
        if let Some(cap) = cap {
            cohorts.iter_mut().for_each(|cohort| *cohort = cohort.with_count(cohort.count().min(cap)));
        }
    }

    #[inline]
    fn get(self, (position, width): Field) -> u64 {
        self.0 >> position & ((1 << width) - 1)
    }

    #[inline]
    fn set(self, (position, width): Field, value: u64) -> Cohort {
        debug_assert!(value < 1 << width);
        Cohort(self.0 & !(((1 << width) - 1) << position) | value << position)
    }
}
