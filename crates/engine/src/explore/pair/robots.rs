//! The two robots in focus, without their nodes.

use crate::model::Status;
use crate::ring::{Bits, Dir, Move, SmallId, highest_id, lowest_id};
use std::hash::{Hash, Hasher};

/// The set of distances that says that both robots are on one node.
pub(super) const TOGETHER: Bits = 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::explore) struct Robot {
    /// The IDs that it may have; 0 if there is no such robot.
    pub ids: Bits,
    /// Its state in the automaton or, if it has terminated, its memory.
    pub state: u32,
    pub entry: Move,
    pub status: Status,
    /// The ghost that it has just followed, if that must still be with it.
    pub carrier: Option<SmallId>,
    pub has_failed: bool,
    /// In company: of the honest robots that it last counted, so many were still with it before its last move.
    pub escort: u8,
    pub partner: Partner,
    /// In company: so many robots were on its node before its last move. 0 if that is not kept.
    pub crowd: u8,
    /// In company: the first node whose ports it saw.
    pub landmark: Option<Landmark>,
    /// Among interchangeable ghosts: its list holds at least so many.
    pub listed: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::explore) struct Landmark {
    /// How far the robot is from it, going plus.
    pub distance: u8,
    pub lower_port: Dir,
}

/// Whether the other robot in focus belongs to a robot's escort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::explore) enum Partner {
    #[default]
    Outside,
    Escorts,
    /// It did before the last move.
    HasLeft,
}

/// Focus spends much of its time on hashes, so the small fields go in as one word.
impl Hash for Robot {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let flags = u8::from(self.status.settled) | u8::from(self.status.terminated) << 1 | (self.partner as u8) << 2;
        let landmark = self.landmark.map_or(0, |it| 1 + 2 * u64::from(it.distance) + it.lower_port as u64);
        let small = [
            self.entry as u8,
            flags,
            self.carrier.map_or(0, SmallId::byte),
            self.escort,
            self.crowd,
            self.listed,
            0,
            0,
        ];
        (self.ids, self.state, u64::from_le_bytes(small) | landmark << 48).hash(hasher);
    }
}

impl Robot {
    pub fn new(ids: Bits, state: u32, entry: Move) -> Robot {
        Robot { ids, state, entry, ..Robot::default() }
    }

    pub fn exists(&self) -> bool {
        self.ids != 0
    }

    pub fn acts(&self) -> bool {
        self.exists() && !self.status.terminated
    }

    pub(super) fn lists_every_ghost(&self, robots: usize) -> bool {
        usize::from(self.listed) + 1 == robots
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::explore) struct Pair {
    pub robots: [Robot; 2],
    /// The index of the one with the lower ID, once a rank has needed it.
    pub lower: Option<u8>,
}

impl Pair {
    pub fn new(first: Robot, second: Robot) -> Pair {
        Pair { robots: [first, second], lower: None }
    }

    pub fn present(&self) -> impl Iterator<Item = &Robot> {
        self.robots.iter().filter(|robot| robot.exists())
    }

    pub(super) fn may_be_lower(&self, index: usize) -> bool {
        let fits = lowest_id(self.robots[index].ids) < highest_id(self.robots[1 - index].ids);
        fits && self.lower.is_none_or(|lower| usize::from(lower) == index)
    }

    /// Whether two distinct robots can have these IDs.
    pub(in crate::explore) fn is_possible(&self) -> bool {
        !self.robots[1].exists() || self.may_be_lower(0) || self.may_be_lower(1)
    }
}
