//! The concrete state between two rounds.

use super::Placement;
use crate::model::{MemoryRef, Scene, Sighting, Status};
use crate::ring::{Dir, Id, Move};

/// Where a lemma finds a robot that has crashed.
const OFF_THE_RING: usize = usize::MAX;

/// One robot. A Byzantine robot's sense, memory and status keep their first values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Body {
    pub id: Id,
    pub byzantine: bool,
    /// Whether it has crashed. It then keeps the node and the memory that it last had.
    pub removed: bool,
    pub node: usize,
    /// Its move in the last round.
    pub entry: Move,
    pub sense: Dir,
    pub memory: MemoryRef,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct World {
    /// In ascending order of ID.
    pub bodies: Vec<Body>,
}

impl Body {
    pub fn is_faulty(&self) -> bool {
        self.byzantine || self.removed
    }

    pub fn is_visible(&self) -> bool {
        !self.removed && !self.status.terminated
    }

    /// Whether it runs the program in the next round.
    pub fn acts(&self) -> bool {
        self.is_visible() && !self.byzantine
    }
}

impl World {
    pub fn initial(ports: &[Dir], robots: &[Placement]) -> World {
        let body = |robot: &Placement| Body {
            id: robot.id,
            byzantine: robot.byzantine,
            removed: false,
            node: robot.node,
            entry: Move::Stay,
            sense: ports[robot.node],
            memory: MemoryRef::INITIAL,
            status: Status::default(),
        };
        World { bodies: robots.iter().map(body).collect() }
    }

    /// The robots that properties and lemmas judge.
    pub fn honest(&self) -> impl Iterator<Item = &Body> {
        self.bodies.iter().filter(|body| !body.is_faulty())
    }

    /// The lowest node on which two honest robots are settled.
    pub fn collision(&self) -> Option<usize> {
        let mut nodes: Vec<usize> = self.honest().filter(|body| body.status.settled).map(|body| body.node).collect();
        nodes.sort_unstable();
        nodes.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
    }

    /// This world as a lemma sees it.
    pub fn scene(&self, round: usize) -> Scene {
        let sight = |body: &Body| Sighting {
            memory: body.memory,
            is_memory_known: true,
            node: body.node,
            id: Some(body.id),
            count: 1,
            status: body.status,
        };
        let locate = |body: &Body| (body.id.number(), Some(if body.removed { OFF_THE_RING } else { body.node }));
        let byzantine: Vec<(usize, Option<usize>)> =
            self.bodies.iter().filter(|body| body.is_faulty()).map(locate).collect();
        let honest: Vec<Sighting> = self.honest().map(sight).collect();
        let cast = self.bodies.iter().map(|body| body.id).collect();
        Scene { round, honest, cast, byzantine_count: byzantine.len(), byzantine, anonymous: 0, is_real: true }
    }
}
