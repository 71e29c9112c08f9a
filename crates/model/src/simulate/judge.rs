//! Whether a concrete state breaks a goal.

use super::World;
use crate::model::{Measured, Span};
use crate::program::{Breach, Goal, Machine};

/// Applies one goal to the states of a run.
pub struct Judge<'a> {
    pub goal: &'a Goal,
    pub last_round: usize,
}

impl Judge<'_> {
    /// The breach in the state after `round`, if there is one.
    pub fn breach(&self, world: &World, round: usize, machine: &dyn Machine) -> Option<Breach> {
        match self.goal {
            Goal::Properties(properties) => {
                let layout = world.layout();
                let broken = properties.iter().find(|property| {
                    property.is_broken(round == self.last_round, layout, world.honest().map(|body| body.status))
                });
                broken.map(|property| Breach { name: property.name(), round, value: None, bound: None })
            }
            Goal::Lemma(_, lemma) => {
                (self.measure(world, round, machine)).filter(|&span| !lemma.bound.admits(span)).map(|span| Breach {
                    name: lemma.name,
                    round,
                    value: Some(lemma.bound.worst(span)),
                    bound: Some(lemma.bound),
                })
            }
            Goal::All(parts) => parts.iter().find_map(|goal| Judge { goal, ..*self }.breach(world, round, machine)),
        }
    }

    /// The lemma's quantity in the state after `round`, where its premise is met.
    pub fn measure(&self, world: &World, round: usize, machine: &dyn Machine) -> Option<Span> {
        match self.goal {
            Goal::Lemma(index, lemma) if lemma.rounds.contains(&round) => {
                match machine.measure(*index, &world.scene(round)) {
                    Ok(Measured::Values(span)) => span,
                    Ok(Measured::Failure) | Err(_) => unreachable!("a concrete scene is real, and leaves nothing open"),
                }
            }
            _ => None,
        }
    }
}
