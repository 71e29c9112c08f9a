//! The state between two rounds, as a lemma sees it.

use super::visit::{Aspect, Visit};
use super::{Scene, Sighting, Unseen};
use crate::ring::{Id, IdSet};
use itertools::Itertools;

/// An honest robot, as a lemma sees it.
pub struct Robot<'a, M> {
    #[doc(hidden)]
    pub memory: &'a (M, IdSet),
    #[doc(hidden)]
    pub sighting: &'a Sighting,
    /// The IDs that are numbered by rank; empty if an ID is its own number.
    #[doc(hidden)]
    pub ranked: &'a [Id],
    pub(super) scene: &'a Scene,
    pub(super) visit: &'a Visit,
}

impl<M> Robot<'_, M> {
    /// Its memory.
    pub fn memory(&self) -> &M {
        self.visit.note_read(Aspect::Memory);
        if !self.sighting.is_memory_known {
            self.visit.note_unseen(Unseen::Memories);
        }
        &self.memory.0
    }

    /// Its list of IDs.
    pub fn list(&self) -> &IdSet {
        self.visit.note_read(Aspect::List);
        if !self.sighting.is_memory_known || self.scene.hides_lists {
            self.visit.note_unseen(Unseen::Memories);
        }
        &self.memory.1
    }

    /// Its ID.
    pub fn id(&self) -> Id {
        self.visit.note_read(Aspect::Id);
        self.sighting.id.unwrap_or_else(|| {
            self.visit.note_unseen(Unseen::Ids);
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
        self.visit.note_read(Aspect::Crowd);
        self.visit.or_stand_in(self.scene.are_one_node(self.sighting.node, other.sighting.node))
    }

    /// How many edges lie between it and `other`, the shorter way round. A missing edge counts too.
    pub fn distance_to(&self, other: &Robot<'_, M>) -> usize {
        // Only their IDs put robots in an order that is the same under every turn and reflection of the ring.
        self.visit.note_read(Aspect::Id);
        let Some(n) = self.scene.ring else {
            self.visit.note_unseen(Unseen::Places);
            return 0;
        };
        let one_way = self.sighting.node.abs_diff(other.sighting.node);
        one_way.min(n - one_way)
    }
}

/// All robots after a round. It answers by counting and sorting, so that a lemma cannot depend on node numbers.
pub struct Snapshot<'a, M> {
    #[doc(hidden)]
    pub scene: &'a Scene,
    #[doc(hidden)]
    pub ranked: &'a [Id],
    #[doc(hidden)]
    pub robots: &'a [Robot<'a, M>],
    #[doc(hidden)]
    pub counts_visits: bool,
    pub(super) visit: &'a Visit,
}

impl<M> Snapshot<'_, M> {
    /// The round that has just ended; 0 before the first.
    pub fn round(&self) -> usize {
        self.scene.round
    }

    /// How many honest robots pass `test`.
    ///
    /// `test` is called once for each of them. If the lemma reads an ID, that is in ascending order of ID. Otherwise
    /// the order says nothing of their IDs. To collect something of each robot, use [`values`](Self::values).
    pub fn count(&self, test: impl Fn(&Robot<'_, M>) -> bool) -> usize {
        self.robots.iter().filter(|robot| test(robot)).count()
    }

    /// What `read` gives for each honest robot, in ascending order and with repeats.
    pub fn values<T: Ord>(&self, read: impl Fn(&Robot<'_, M>) -> T) -> Vec<T> {
        self.robots.iter().map(read).sorted().collect()
    }

    /// How many nodes hold an honest robot.
    pub fn occupied_nodes(&self) -> usize {
        let nodes = self.scene.honest.iter().map(|sighting| sighting.node).unique().collect_vec();
        let is_apart = |(&first, &second): (&usize, &usize)| self.scene.are_one_node(first, second).map(drop);
        self.visit.or_stand_in(nodes.iter().cartesian_product(&nodes).try_for_each(is_apart).map(|()| nodes.len()))
    }

    /// How many nodes have held an honest robot, at the start or after some round.
    ///
    /// # Panics
    ///
    /// Unless the algorithm declares [`About::counts_visits`](super::About::counts_visits), or is to explore.
    pub fn visited_nodes(&self) -> usize {
        assert!(self.counts_visits, "a lemma reads `visited_nodes`, and `about` does not declare `counts_visits`");
        self.visit.or_stand_in(self.scene.visited.ok_or(Unseen::Places))
    }

    /// How many robots are Byzantine in this run.
    pub fn byzantine_count(&self) -> usize {
        self.scene.byzantine_count
    }

    /// Whether the robot with this ID is Byzantine.
    pub fn is_byzantine(&self, number: usize) -> bool {
        self.visit.or_stand_in(self.scene.is_byzantine(self.id_of(number)))
    }

    /// Whether `robot` is on the node of the robot with this ID, honest or not.
    pub fn is_with(&self, robot: &Robot<'_, M>, number: usize) -> bool {
        let id = self.id_of(number);
        self.visit.note_read(Aspect::With(id));
        self.visit.or_stand_in(self.scene.is_on(id, robot.sighting.node))
    }

    /// The inverse of [`Robot::number`]. No robot has the ID 0.
    fn id_of(&self, number: usize) -> usize {
        match self.ranked {
            [] => number,
            ids => ids.get(number.wrapping_sub(1)).map_or(0, |id| id.number()),
        }
    }
}
