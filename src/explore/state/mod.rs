//! The explorer's states: what they hold, their canonical form, and their storage.

mod canonical;
mod cohort;
mod layer;
mod setting;

pub(super) use canonical::Canonizer;
pub(super) use cohort::{Cohort, Place};
pub(super) use layer::Layer;
pub(super) use setting::Setting;

use super::{Ring, Symmetry};
use crate::ring::Dir;

/// A set of concrete states between two rounds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct State {
    /// The honest robots, sorted, with equal ones merged.
    pub cohorts: Vec<Cohort>,
    /// The Byzantine robots: named ones in order of ID, then anonymous ones.
    pub roamers: Vec<Roamer>,
    pub ports: Ports,
}

/// A Byzantine robot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Roamer {
    /// 0 if anonymous.
    pub id: usize,
    /// Where it may have stood *before* its last move, which is still undecided. That keeps its
    /// node and its entry port tied together. Before round 1 this is where it stands.
    pub nodes: u64,
}

/// The port labels that some robot has read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ports {
    pub plus: u64,
    pub minus: u64,
}

impl Ports {
    #[inline]
    pub fn get(self, node: usize) -> Option<Dir> {
        match (self.plus >> node & 1, self.minus >> node & 1) {
            (1, _) => Some(Dir::Plus),
            (_, 1) => Some(Dir::Minus),
            _ => None,
        }
    }

    #[inline]
    pub fn with(self, node: usize, port: Option<Dir>) -> Ports {
        match port {
            Some(Dir::Plus) => Ports { plus: self.plus | 1 << node, ..self },
            Some(Dir::Minus) => Ports { minus: self.minus | 1 << node, ..self },
            None => self,
        }
    }
}

impl State {
    /// Overwrites `self` with the image of `source`.
    #[inline]
    pub fn set_to_image(&mut self, source: &State, ring: Ring, symmetry: Symmetry) {
        self.cohorts.clear();
        self.cohorts.extend(source.cohorts.iter().map(|cohort| cohort.mapped(ring, symmetry)));
        self.cohorts.sort_unstable();
        self.roamers.clear();
        self.roamers
            .extend(source.roamers.iter().map(|it| Roamer { nodes: ring.map_nodes(symmetry, it.nodes), ..*it }));
        self.ports = source.ports;
        if source.ports != Ports::default() {
            let (plus, minus) = (ring.map_nodes(symmetry, self.ports.plus), ring.map_nodes(symmetry, self.ports.minus));
            self.ports = if symmetry.mirrored { Ports { plus: minus, minus: plus } } else { Ports { plus, minus } };
        }
    }

    pub fn image(&self, ring: Ring, symmetry: Symmetry) -> State {
        let mut image = State::default();
        image.set_to_image(self, ring, symmetry);
        image
    }

    /// The index in `roamers` of the robot that some cohort rides with.
    #[inline]
    pub fn slot_of(&self, carrier: usize) -> usize {
        self.roamers.iter().position(|roamer| roamer.id == carrier).expect("every carrier is a roamer")
    }
}
