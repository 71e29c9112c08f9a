//! What a robot does at the end of a round.

use crate::ring::{Id, Way};

/// A robot's decision for one round: a move, and perhaps to settle or terminate after it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Action {
    #[doc(hidden)]
    pub motion: Motion,
    #[doc(hidden)]
    pub status: Status,
    #[doc(hidden)]
    pub reason: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Stay,
    Go(Way),
    Follow(Id),
}

/// Both marks are permanent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Status {
    pub settled: bool,
    pub terminated: bool,
}

impl Status {
    pub fn or(self, other: Status) -> Status {
        Status { settled: self.settled | other.settled, terminated: self.terminated | other.terminated }
    }
}

impl Action {
    /// Stay on this node.
    pub fn stay() -> Action {
        Action::new(Motion::Stay)
    }

    /// Move one node.
    pub fn go(way: Way) -> Action {
        Action::new(Motion::Go(way))
    }

    /// Make the same move as robot `id` in this round.
    ///
    /// The robot stays if `id` is not visible on its node, or if robots follow each other in a circle.
    pub fn follow(id: Id) -> Action {
        Action::new(Motion::Follow(id))
    }

    /// Also count as settled, from the end of this round on. A settled robot can still move, until it terminates.
    pub fn and_settle(mut self) -> Action {
        self.status.settled = true;
        self
    }

    /// Also terminate at the end of this round. A terminated robot is invisible and acts no more.
    pub fn and_terminate(mut self) -> Action {
        self.status.terminated = true;
        self
    }

    /// Says why, for traces. It has no effect on the run.
    pub fn because(mut self, reason: &'static str) -> Action {
        self.reason = reason;
        self
    }

    fn new(motion: Motion) -> Action {
        Action { motion, status: Status::default(), reason: "" }
    }
}
