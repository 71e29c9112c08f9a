//! A set of concrete states between two rounds.

use crate::explore::cohort::{Cohort, Place};
use crate::explore::context::Context;
use crate::explore::ring::Symmetry;
use crate::ring::{Bits, Dir};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::explore) struct State {
    /// The honest robots, sorted, with equal ones merged.
    pub cohorts: Vec<Cohort>,
    /// By slot. Those of one block are next to each other.
    pub byzantine: Vec<Byzantine>,
    pub ports: Ports,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) struct Byzantine {
    /// Where it may have stood *before* its last move, which is still undecided. That keeps its
    /// node and its entry port tied together. Before round 1 this is where it stands.
    pub nodes: Bits,
    pub block: u8,
}

impl Byzantine {
    /// Where it may stand after `round`.
    pub fn reach(self, round: usize, context: &Context<'_>) -> Bits {
        if round == 0 { self.nodes } else { context.ring.widened(self.nodes) }
    }
}

/// The port labels that some robot has read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::explore) struct Ports {
    pub plus: Bits,
    pub minus: Bits,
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
    pub fn note(&mut self, node: usize, port: Option<Dir>) {
        match port {
            Some(Dir::Plus) => self.plus |= 1 << node,
            Some(Dir::Minus) => self.minus |= 1 << node,
            None => {}
        }
    }
}

impl State {
    /// Overwrites `self` with the image of `source`, a state after `round`.
    #[inline]
    pub fn set_to_image(&mut self, source: &State, symmetry: Symmetry, round: usize, context: &Context<'_>) {
        let ring = context.ring;
        self.cohorts.clear();
        self.cohorts.extend(source.cohorts.iter().map(|&cohort| {
            let turned = if symmetry.mirrored { cohort.mirrored(round, context) } else { cohort };
            match cohort.place() {
                Place::Node(node) => turned.on(ring.map_node(symmetry, node)),
                Place::With(_) => turned,
            }
        }));
        self.cohorts.sort_unstable();
        self.byzantine.clear();
        let map = |it: &Byzantine| Byzantine { nodes: ring.map_nodes(symmetry, it.nodes), block: it.block };
        self.byzantine.extend(source.byzantine.iter().map(map));
        self.ports = source.ports;
        if source.ports != Ports::default() {
            let (plus, minus) = (ring.map_nodes(symmetry, self.ports.plus), ring.map_nodes(symmetry, self.ports.minus));
            self.ports = if symmetry.mirrored { Ports { plus: minus, minus: plus } } else { Ports { plus, minus } };
        }
    }

    pub fn image(&self, symmetry: Symmetry, round: usize, context: &Context<'_>) -> State {
        let mut image = State::default();
        image.set_to_image(self, symmetry, round, context);
        image
    }

    /// Shows `visit` the state without each set of at most `most` honest robots, and that set.
    pub fn for_each_removal<E>(
        &self,
        most: usize,
        visit: &mut impl FnMut(&State, &[Cohort]) -> Result<(), E>,
    ) -> Result<(), E> {
        if most == 0 {
            return visit(self, &[]);
        }
        let (mut trail, mut left, mut removed) = (crate::effort::Trail::default(), self.clone(), Vec::new());
        loop {
            let mut budget = most;
            left.cohorts.clear();
            removed.clear();
            for &cohort in &self.cohorts {
                let gone = trail.choose(cohort.count().min(budget) + 1);
                budget -= gone;
                removed.extend((gone > 0).then_some(cohort.with_count(gone)));
                left.cohorts.extend((gone < cohort.count()).then_some(cohort.with_count(cohort.count() - gone)));
            }
            visit(&left, &removed)?;
            if !trail.advance() {
                return Ok(());
            }
        }
    }
}
