//! What is known at a cut.

use super::load::Counts;
use crate::explore::cohort::Cohort;
use crate::explore::context::Context;
use crate::explore::joint::{Byzantine, Cast, Opening, State};
use crate::ring::Bits;
use itertools::Itertools;

/// The honest robots of one node, with their node written as 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Crowd {
    pub(in crate::explore) cohorts: Vec<Cohort>,
    /// The slots of the named Byzantine robots that are with them.
    pub named: Bits,
}

/// All worlds with these crowds on distinct nodes. A named Byzantine robot that is in no crowd is with
/// no honest robot; an anonymous one is anywhere.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Census {
    /// The block of each Byzantine robot, by slot. The named ones come first.
    pub byzantine: Vec<u8>,
    /// Sorted.
    pub crowds: Vec<Crowd>,
    /// The other honest robots. Each is of one of the cut's kinds, and they form `rest_crowds` more crowds.
    pub rest: Counts,
    pub rest_crowds: usize,
}

/// Crowds from which a run may break the goal, wherever they stand.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Start {
    pub byzantine: Vec<u8>,
    /// Each with its outcome in the next round, if only one is suspect.
    pub(in crate::explore) crowds: Vec<(Crowd, Option<Vec<Cohort>>)>,
}

impl Start {
    /// `census` lists all its crowds.
    pub(super) fn listing(census: &Census) -> Start {
        Start {
            byzantine: census.byzantine.clone(),
            crowds: census.crowds.iter().map(|crowd| (crowd.clone(), None)).collect(),
        }
    }

    /// The state after `round` with the crowds on these distinct nodes, and the cast of a search from it.
    pub(in crate::explore) fn laid_out(
        &self,
        nodes: &[usize],
        round: usize,
        blocks: &[Bits],
        context: &Context<'_>,
    ) -> (State, Cast) {
        let (crowds, every_node) = (|| self.crowds.iter().zip(nodes.iter().copied()), context.ring.every_node);
        let empty = nodes.iter().fold(every_node, |empty, node| empty & !(1 << node));
        let stands = |(slot, &block): (usize, &u8)| match crowds().find(|((crowd, _), _)| crowd.named >> slot & 1 == 1)
        {
            Some((_, node)) => 1 << node,
            None if blocks[usize::from(block)].is_power_of_two() => empty,
            None => every_node,
        };
        let outcomes = crowds().filter_map(|((_, outcome), node)| Some((node, outcome.clone()?))).collect();
        let opening = Opening { round, nodes: self.byzantine.iter().enumerate().map(stands).collect(), outcomes };
        let cohorts =
            crowds().flat_map(|((crowd, _), node)| crowd.cohorts.iter().map(move |it| it.on(node))).sorted().collect();
        let byzantine = self.byzantine.iter().map(|&block| Byzantine { nodes: every_node, block }).collect();
        let cast = Cast { tracked: self.byzantine.clone(), opening: Some(opening), ..Cast::default() };
        (State { cohorts, byzantine, ..State::default() }, cast)
    }
}

impl Census {
    pub fn is_gathered(&self) -> bool {
        self.crowds.len() + self.rest_crowds == 1
    }
}
