//! The concrete state between two rounds.

use super::Placement;
use crate::model::{MemoryRef, Scene, Sighting, Status};
use crate::program::Layout;
use crate::ring::{Dir, Id, Move};
use itertools::Itertools;

/// Where a lemma finds a robot that has crashed or vanished.
const OFF_THE_RING: usize = usize::MAX;

/// One robot. A Byzantine robot's sense, memory and status keep their first values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Body {
    pub id: Id,
    pub byzantine: bool,
    /// Whether it has crashed or vanished. It then keeps the node and the memory that it last had.
    pub removed: bool,
    pub node: usize,
    /// Its move in the last round.
    pub entry: Move,
    pub sense: Dir,
    pub memory: MemoryRef,
    pub status: Status,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct World {
    /// In ascending order of ID.
    pub bodies: Vec<Body>,
    /// For each node, whether it has held an honest robot. It is empty before round 1, and stays so unless the
    /// algorithm needs it: worlds that differ only in their past would multiply the states of a search.
    pub visited: Vec<bool>,
    n: usize,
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
        World { bodies: robots.iter().map(body).collect(), visited: Vec::new(), n: ports.len() }
    }

    /// The same ring with just these robots on it.
    pub fn with_bodies(&self, bodies: impl IntoIterator<Item = Body>) -> World {
        World { bodies: bodies.into_iter().collect(), visited: Vec::new(), n: self.n }
    }

    /// Marks the nodes that hold an honest robot now.
    pub(super) fn note_visits(&mut self) {
        self.visited.resize(self.n, false);
        self.bodies.iter().filter(|body| !body.is_faulty()).for_each(|body| self.visited[body.node] = true);
    }

    /// The nodes that are not known to have held an honest robot.
    pub fn unvisited(&self) -> impl Iterator<Item = usize> {
        let is_visited = |node: usize| match self.visited.get(node) {
            Some(&is_visited) => is_visited,
            None => self.honest().any(|body| body.node == node),
        };
        (0..self.n).filter(move |&node| !is_visited(node))
    }

    pub fn layout(&self) -> Layout {
        Layout {
            collision: self.collision().is_some(),
            is_scattered: !self.honest().map(|body| body.node).all_equal(),
            has_unvisited: self.visited.is_empty() || self.visited.contains(&false),
        }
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
        let is_recorded = round == 0 || !self.visited.is_empty();
        Scene {
            may_merge: false,
            hides_lists: false,
            relisted: Vec::new(),
            round,
            ring: Some(self.n),
            visited: is_recorded.then(|| self.n - self.unvisited().count()),
            honest,
            cast,
            byzantine_count: byzantine.len(),
            byzantine,
            anonymous: 0,
            is_real: true,
        }
    }
}
