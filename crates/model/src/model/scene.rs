//! What an engine knows of the state between two rounds, when it measures a lemma.

use super::Status;
use crate::ring::{Bits, Id, IdSet, id_range};

/// A memory value together with the robot's list, numbered by one machine in order of first appearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MemoryRef(pub u32);

impl MemoryRef {
    /// The memory before round 1.
    pub const INITIAL: MemoryRef = MemoryRef(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The simulator knows all of a state. A search may know less.
#[derive(Default)]
pub struct Scene {
    pub round: usize,
    /// The size of the ring, if the robots' nodes are true places on it. Otherwise they only say who is with whom.
    pub ring: Option<usize>,
    /// Whether robots on distinct nodes may be together all the same, unless one of those is node 0.
    pub may_merge: bool,
    /// Whether the memories lack their lists.
    pub hides_lists: bool,
    /// Memories with other lists than their own. If there are any, a sighting's `memory` is an index in these.
    pub relisted: Vec<(MemoryRef, IdSet)>,
    /// How many nodes have held an honest robot, if that is known.
    pub visited: Option<usize>,
    pub honest: Vec<Sighting>,
    /// Byzantine robots whose ID is known, each with its node if that is decided.
    pub byzantine: Vec<(usize, Option<usize>)>,
    pub byzantine_count: usize,
    /// Every robot's ID in ascending order, where IDs may leave gaps for faked ones. Otherwise empty.
    pub cast: Vec<Id>,
    /// The IDs whose robots are not told apart.
    pub anonymous: Bits,
    /// Whether a run is known to reach it. Only then is a failure of the lemma its author's mistake.
    pub is_real: bool,
}

/// `count` honest robots that are alike.
#[derive(Clone, Copy)]
pub struct Sighting {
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
pub enum Unseen {
    /// The node of this Byzantine robot.
    Node(usize),
    /// Which robot has this ID.
    Id(usize),
    Ids,
    Memories,
    /// Whether robots are together, how far apart they are, or where they have been.
    Places,
}

impl Scene {
    pub(super) fn is_byzantine(&self, id: usize) -> Result<bool, Unseen> {
        match id_range(id, id) & self.anonymous {
            0 => Ok(self.byzantine.iter().any(|&(known, _)| known == id)),
            _ => Err(Unseen::Id(id)),
        }
    }

    pub(super) fn are_one_node(&self, first: usize, second: usize) -> Result<bool, Unseen> {
        let is_open = self.may_merge && first != second && first != 0 && second != 0;
        if is_open { Err(Unseen::Places) } else { Ok(first == second) }
    }

    /// Whether the robot with this ID is on `node`.
    pub(super) fn is_on(&self, id: usize, node: usize) -> Result<bool, Unseen> {
        self.node_of(id)?.map_or(Ok(false), |its| self.are_one_node(its, node))
    }

    /// `None` if no robot has this ID.
    fn node_of(&self, id: usize) -> Result<Option<usize>, Unseen> {
        if self.is_byzantine(id)? {
            let node = self.byzantine.iter().find(|&&(known, _)| known == id).and_then(|&(_, node)| node);
            return node.map(Some).ok_or(Unseen::Node(id));
        }
        Ok(self.honest.iter().find(|it| it.id.map(Id::number) == Some(id)).map(|it| it.node))
    }
}
