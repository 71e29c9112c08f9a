//! What counts as a robot's behaviour in one round. Its memory, its sense and its reasons do not.

use super::pairing::Pairing;
use crate::model::{MemoryRef, Status};
use crate::program::Machine;
use crate::ring::{Dir, Id, IdSet, Indices, Move};

#[derive(PartialEq)]
pub(super) struct Conduct {
    /// As the round begins. It is news only in round 1.
    pub shows: Face,
    pub motion: Motion,
    /// With the marks of earlier rounds.
    pub status: Status,
    pub next: Next,
}

/// What others read of a robot, with its flags in the twin's order.
#[derive(PartialEq)]
pub(super) struct Face {
    pub flags: u8,
    pub heading: Move,
    pub list: IdSet,
    pub values: Indices,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Motion {
    Step(Move),
    /// Another robot that is on the node. To follow any other is to stay.
    Follow(Id),
}

#[derive(PartialEq)]
pub(super) enum Next {
    Shows(Face),
    Terminated,
    /// It still runs, and its program has no further round.
    OutOfRounds,
}

impl Face {
    pub fn of(pairing: &Pairing, side: usize, machine: &dyn Machine, memory: MemoryRef, sense: Dir) -> Face {
        let signal = pairing.readable(side, machine.shown(memory)).signal(sense, Move::Stay);
        let (list, values) = (machine.list(memory).clone(), machine.shown(memory).values.clone());
        Face { flags: pairing.flags(side, signal.flags), heading: signal.heading, list, values }
    }
}

impl Next {
    pub fn of(status: Status, is_last_round: bool, face: Face) -> Next {
        match (status.terminated, is_last_round) {
            (true, _) => Next::Terminated,
            (false, true) => Next::OutOfRounds,
            (false, false) => Next::Shows(face),
        }
    }
}
