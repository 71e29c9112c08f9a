//! What all pairs together say of the honest robots around one. At most f ghosts may do anything; the others
//! are robots that some pair has followed. `proofs/reductions/company.md` argues it.

use super::robots::{Pair, Partner, Robot, TOGETHER};
use crate::automaton::Behaviour;
use crate::explore::context::Context;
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
    /// What those on its node may present that list it, and that it lists.
    pub listers: u64,
    pub listed: u64,
    /// Whether one of its escort may just have left.
    pub may_have_left: bool,
}

impl Neighbours {
    fn or(self, other: Neighbours) -> Neighbours {
        Neighbours {
            signals: self.signals | other.signals,
            near: self.near | other.near,
            away: self.away | other.away,
            listers: self.listers | other.listers,
            listed: self.listed | other.listed,
            may_have_left: self.may_have_left || other.may_have_left,
        }
    }

    /// The neighbours of two robots on one node, as far as they are the same for both.
    pub fn and(self, other: Neighbours) -> Neighbours {
        Neighbours {
            signals: self.signals & other.signals,
            near: self.near & other.near,
            away: self.away & other.away,
            ..self
        }
    }
}

/// What tells robots apart. Without an automaton, each search numbers its states in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    State(u32, Move),
    Signal(usize),
}

/// A robot as every search knows it.
struct Described {
    kind: Kind,
    /// A stand-in says nothing of the ID.
    ids: Bits,
    signal: usize,
    list: Bits,
}

fn describe(robot: &Robot, behaviour: &Behaviour<'_>, round: usize) -> Described {
    let (signal, list) = behaviour.face(round, robot.state, robot.entry);
    let (kind, ids) = match behaviour.automaton {
        Some(_) => (Kind::State(robot.state, robot.entry), robot.ids),
        None => (Kind::Signal(signal.index()), Bits::MAX),
    };
    Described { kind, ids, signal: signal.index(), list }
}

/// All that is known after one round.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::explore) struct Company {
    /// Whether robots carry what they have seen into later rounds, which is finer but makes more pairs.
    pub(super) keeps_history: bool,
    /// By kind, and the IDs that the robot may have.
    neighbours: BTreeMap<(Kind, Bits), Neighbours>,
    /// For each signal, what honest robots may present on one node with an honest robot that presents it.
    beside: [u64; Signal::COUNT],
}

impl Company {
    /// The company of nobody. It is complete once all pairs of honest robots have been added.
    pub(super) fn new(keeps_history: bool) -> Company {
        Company { keeps_history, neighbours: BTreeMap::new(), beside: std::array::from_fn(|signal| 1 << signal) }
    }

    /// Adds a pair after `round`, in both orders and with its reflection.
    pub(super) fn add(
        &mut self,
        pair: &Pair,
        distances: Bits,
        context: &Context<'_>,
        behaviour: &Behaviour<'_>,
        round: usize,
    ) {
        let mirrored = |robot: Robot| match robot.acts() {
            true => Robot { state: context.mirror(round, robot.state), entry: robot.entry.reversed(), ..robot },
            false => robot,
        };
        let ([first, second], [first_image, second_image]) = (pair.robots, pair.robots.map(mirrored));
        let views = [(first, second), (second, first), (first_image, second_image), (second_image, first_image)];
        for (robot, other) in views.into_iter().filter(|(robot, other)| robot.acts() && other.exists()) {
            let own = describe(&robot, behaviour, round);
            let known = self.neighbours.entry((own.kind, own.ids)).or_default();
            known.may_have_left |= robot.partner == Partner::HasLeft;
            known.away |= if distances != TOGETHER || !other.acts() { other.ids } else { 0 };
            if distances & TOGETHER != 0 && other.acts() {
                let Described { ids, signal, list, .. } = describe(&other, behaviour, round);
                (known.signals, known.near) = (known.signals | 1 << signal, known.near | ids);
                known.listers |= u64::from(list & robot.ids != 0) << signal;
                known.listed |= u64::from(own.list & other.ids != 0) << signal;
                self.beside[own.signal] |= 1 << signal;
            }
        }
    }

    pub(super) fn of(&self, robot: &Robot, behaviour: &Behaviour<'_>, round: usize) -> Neighbours {
        let Described { kind, ids, .. } = describe(robot, behaviour, round);
        let alike = self.neighbours.range((kind, 0)..=(kind, Bits::MAX)).filter(|((_, own), _)| own & ids != 0);
        let nobody = Neighbours { away: behaviour.automaton.map_or(Bits::MAX, |_| 0), ..Neighbours::default() };
        let all = alike.fold(nobody, |all, (_, &it)| all.or(it));
        let lists_all = robot.lists_every_ghost(behaviour.instance.k());
        Neighbours { signals: if lists_all { all.listed } else { all.signals }, ..all }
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
    /// The IDs of each robot in focus that is here, with what a ghost that lists it may present.
    pub listers: [(Bits, u64); 2],
}

impl HonestGhosts<'_> {
    /// What one may present that lists all of `ids`.
    #[inline]
    pub fn signals_listing(&self, ids: Bits) -> u64 {
        let listed = self.listers.iter().filter(|&&(own, _)| own != 0 && own & !ids == 0);
        listed.fold(self.neighbours.signals, |all, (_, signals)| all & signals)
    }
}
