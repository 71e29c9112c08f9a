//! What an engine knows of the state between two rounds, when it measures a lemma.

use super::Status;
use crate::ring::{Bits, Id, id_range};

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
    /// How far apart robots are, or where they have been.
    Places,
}

impl Scene {
    pub(super) fn is_byzantine(&self, id: usize) -> Result<bool, Unseen> {
        match id_range(id, id) & self.anonymous {
            0 => Ok(self.byzantine.iter().any(|&(known, _)| known == id)),
            _ => Err(Unseen::Id(id)),
        }
    }

    /// `None` if no robot has this ID.
    pub(super) fn node_of(&self, id: usize) -> Result<Option<usize>, Unseen> {
        if self.is_byzantine(id)? {
            let node = self.byzantine.iter().find(|&&(known, _)| known == id).and_then(|&(_, node)| node);
            return node.map(Some).ok_or(Unseen::Node(id));
        }
        Ok(self.honest.iter().find(|it| it.id.map(Id::number) == Some(id)).map(|it| it.node))
    }
}
