//! The state between two rounds, as a lemma sees it.

use super::Status;
use crate::ring::{Bits, Id, IdSet, id_range};
use itertools::Itertools;
use std::cell::Cell;

/// A memory value together with the robot's list, numbered by one machine in order of first appearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct MemoryRef(pub u32);

impl MemoryRef {
    /// The memory before round 1.
    pub const INITIAL: MemoryRef = MemoryRef(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What an engine knows of a state. The explorer may know less than all of it.
#[derive(Default)]
pub(crate) struct Scene {
    pub round: usize,
    pub honest: Vec<Sighting>,
    /// Byzantine robots whose ID is known, each with its node if that is decided.
    pub byzantine: Vec<(usize, Option<usize>)>,
    pub byzantine_count: usize,
    /// Every robot's ID in ascending order, where IDs may leave gaps for faked ones. Otherwise empty.
    pub cast: Vec<Id>,
    /// The IDs whose robots are not told apart.
    pub anonymous: Bits,
}

/// `count` honest robots that are alike.
#[derive(Clone, Copy)]
pub(crate) struct Sighting {
    pub memory: MemoryRef,
    /// Otherwise `memory` is one of several that behave alike.
    pub is_memory_known: bool,
    pub node: usize,
    pub id: Option<Id>,
    pub count: usize,
    pub status: Status,
}

/// What a lemma asked for and the scene did not have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unseen {
    /// The node of this Byzantine robot.
    Node(usize),
    /// Which robot has this ID.
    Id(usize),
    Ids,
    Memories,
}

/// An honest robot, as a lemma sees it.
pub struct Robot<'a, M> {
    pub(crate) memory: &'a (M, IdSet),
    pub(crate) sighting: &'a Sighting,
    /// The IDs that are numbered by rank; empty if an ID is its own number.
    pub(crate) ranked: &'a [Id],
    pub(crate) unseen: &'a Cell<Option<Unseen>>,
}

impl<M> Robot<'_, M> {
    /// Its memory.
    pub fn memory(&self) -> &M {
        if !self.sighting.is_memory_known {
            self.unseen.set(Some(Unseen::Memories));
        }
        &self.memory.0
    }

    /// Its list of IDs.
    pub fn list(&self) -> &IdSet {
        &self.memory.1
    }

    /// Its ID.
    pub fn id(&self) -> Id {
        self.sighting.id.unwrap_or_else(|| {
            self.unseen.set(Some(Unseen::Ids));
            Id::new(1)
        })
    }

    /// Its ID as a number. Where only the order of IDs matters, this is its rank, from 1.
    pub fn number(&self) -> usize {
        let id = self.id();
        self.ranked.binary_search(&id).map_or(id.number(), |index| index + 1)
    }

    /// Whether it has settled.
    pub fn is_settled(&self) -> bool {
        self.sighting.status.settled
    }

    /// Whether it has terminated.
    pub fn is_terminated(&self) -> bool {
        self.sighting.status.terminated
    }

    /// Whether it is on the same node as `other`.
    pub fn is_with(&self, other: &Robot<'_, M>) -> bool {
        self.sighting.node == other.sighting.node
    }
}

/// All robots after a round. It answers by counting, so that a lemma cannot depend on node numbers
/// or on the order in which an engine lists robots.
pub struct Snapshot<'a, M> {
    pub(crate) scene: &'a Scene,
    pub(crate) ranked: &'a [Id],
    pub(crate) robots: &'a [Robot<'a, M>],
    pub(crate) unseen: &'a Cell<Option<Unseen>>,
}

impl<M> Snapshot<'_, M> {
    /// The round that has just ended; 0 before the first.
    pub fn round(&self) -> usize {
        self.scene.round
    }

    /// How many honest robots pass `test`.
    pub fn count(&self, test: impl Fn(&Robot<'_, M>) -> bool) -> usize {
        self.robots.iter().filter(|robot| test(robot)).map(|robot| robot.sighting.count).sum()
    }

    /// How many nodes hold an honest robot.
    pub fn occupied_nodes(&self) -> usize {
        self.scene.honest.iter().map(|sighting| sighting.node).unique().count()
    }

    /// How many robots are Byzantine in this run.
    pub fn byzantine_count(&self) -> usize {
        self.scene.byzantine_count
    }

    /// Whether the robot with this ID is Byzantine.
    pub fn is_byzantine(&self, number: usize) -> bool {
        self.byzantine(self.id_of(number)).is_some()
    }

    /// Whether `robot` is on the node of the robot with this ID, honest or not.
    pub fn is_with(&self, robot: &Robot<'_, M>, number: usize) -> bool {
        let number = self.id_of(number);
        let node = match self.byzantine(number) {
            Some(None) => {
                self.unseen.set(self.unseen.get().or(Some(Unseen::Node(number))));
                None
            }
            Some(node) => node,
            None => self.scene.honest.iter().find(|it| it.id.map(Id::number) == Some(number)).map(|it| it.node),
        };
        Some(robot.sighting.node) == node
    }

    /// The inverse of [`Robot::number`]. No robot has the ID 0.
    fn id_of(&self, number: usize) -> usize {
        match self.ranked {
            [] => number,
            ids => ids.get(number.wrapping_sub(1)).map_or(0, |id| id.number()),
        }
    }

    fn byzantine(&self, number: usize) -> Option<Option<usize>> {
        if id_range(number, number) & self.scene.anonymous != 0 {
            self.unseen.set(Some(Unseen::Id(number)));
        }
        self.scene.byzantine.iter().find(|(id, _)| *id == number).map(|(_, node)| *node)
    }
}
