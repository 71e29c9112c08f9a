//! What all pairs together say of the honest robots around one. At most f ghosts may do anything; the others
//! are robots that some pair has followed. `proofs/reductions/company.md` argues it.

use super::robots::{Pair, Partner, Robot, TOGETHER};
use crate::automaton::Automaton;
use crate::ring::{Bits, Move, Signal, bits};
use std::collections::BTreeMap;

/// The other honest robots, as one robot may find them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Neighbours {
    /// What those on its node may present, and their IDs.
    pub signals: u64,
    pub near: Bits,
    /// The IDs of those that may be elsewhere, or have terminated.
    pub away: Bits,
    /// Whether one of its escort may just have left.
    pub may_have_left: bool,
}

impl Neighbours {
    fn or(self, other: Neighbours) -> Neighbours {
        Neighbours {
            signals: self.signals | other.signals,
            near: self.near | other.near,
            away: self.away | other.away,
            may_have_left: self.may_have_left || other.may_have_left,
        }
    }

    /// The neighbours of two robots on one node.
    pub fn and(self, other: Neighbours) -> Neighbours {
        Neighbours {
            signals: self.signals & other.signals,
            near: self.near & other.near,
            away: self.away & other.away,
            ..self
        }
    }
}

/// All that is known after one round.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::explore) struct Company {
    /// By state, entry port and the IDs that the robot may have.
    neighbours: BTreeMap<(u32, Move, Bits), Neighbours>,
    /// For each signal, what honest robots may present on one node with an honest robot that presents it.
    beside: [u64; Signal::COUNT],
}

impl Company {
    /// `pairs` cover every two honest robots after `round`, up to their order and a reflection.
    pub(super) fn new<'p>(
        pairs: impl Iterator<Item = (&'p Pair, &'p Bits)>,
        automaton: &Automaton,
        round: usize,
    ) -> Company {
        let mut company = Company { neighbours: BTreeMap::new(), beside: std::array::from_fn(|signal| 1 << signal) };
        let signal = |robot: &Robot| automaton.face(round, robot.state, robot.entry).index();
        let mirrored = |robot: Robot| match robot.acts() {
            true => Robot { state: automaton.mirror(round, robot.state), entry: robot.entry.reversed(), ..robot },
            false => robot,
        };
        for (pair, &distances) in pairs.filter(|(pair, _)| pair.robots[1].exists()) {
            let ([first, second], [first_image, second_image]) = (pair.robots, pair.robots.map(mirrored));
            let views = [(first, second), (second, first), (first_image, second_image), (second_image, first_image)];
            for (robot, other) in views.into_iter().filter(|(robot, _)| robot.acts()) {
                let known = company.neighbours.entry((robot.state, robot.entry, robot.ids)).or_default();
                known.may_have_left |= robot.partner == Partner::HasLeft;
                known.away |= if distances != TOGETHER || !other.acts() { other.ids } else { 0 };
                if distances & TOGETHER != 0 && other.acts() {
                    (known.signals, known.near) = (known.signals | 1 << signal(&other), known.near | other.ids);
                    company.beside[signal(&robot)] |= 1 << signal(&other);
                }
            }
        }
        company
    }

    pub(super) fn of(&self, robot: &Robot) -> Neighbours {
        let alike = self.neighbours.range((robot.state, robot.entry, 0)..=(robot.state, robot.entry, Bits::MAX));
        alike.filter(|((.., ids), _)| ids & robot.ids != 0).fold(Neighbours::default(), |all, (_, &it)| all.or(it))
    }

    /// What honest robots may present on a node where one presents any of `signals`.
    pub(super) fn beside(&self, signals: u64) -> u64 {
        bits(signals.into()).fold(0, |all, signal| all | self.beside[signal])
    }
}

/// What the company says of the honest ghosts on one node.
#[derive(Clone, Copy)]
pub(super) struct HonestGhosts<'a> {
    pub company: &'a Company,
    pub neighbours: Neighbours,
    /// So many are surely here.
    pub least: usize,
}
