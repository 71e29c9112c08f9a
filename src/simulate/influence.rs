//! Where Byzantine robots changed what honest ones did.
//!
//! A round on one node depends on nothing but the robots there. So each such round is played again
//! with the Byzantine robots showing nothing, and then with them absent, and the outcomes compared.

use super::play::Scripted;
use super::{Body, Deed, Script, Stepper, Thought, World};
use crate::program::Machine;
use crate::ring::{Id, Move};
use itertools::Itertools;

/// One round on one node in which Byzantine robots made a difference.
pub(crate) struct Influence {
    pub round: usize,
    pub node: usize,
    pub means: Means,
    /// The Byzantine robots on the node, less those whose part changes nothing.
    pub culprits: Vec<Id>,
    /// Never empty.
    pub effects: Vec<Effect>,
    /// For a lie, what the first affected robot read.
    pub read: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Means {
    /// By what they show.
    Lie,
    /// By being followed.
    Lead,
    /// By being there.
    Presence,
}

pub(crate) struct Effect {
    pub robot: Id,
    pub actual: Conduct,
    pub otherwise: Conduct,
}

/// What an honest robot did in a round, and the state in which that left it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Conduct {
    pub step: Move,
    pub settled: bool,
    pub state: String,
}

impl Conduct {
    pub fn of(body: &Body, machine: &dyn Machine) -> Conduct {
        Conduct { step: body.entry, settled: body.status.settled, state: machine.describe(body.memory) }
    }
}

impl Script {
    /// The influences in rounds 1..=`horizon`, in order.
    pub fn influences(&self, horizon: usize) -> Result<Vec<Influence>, String> {
        let mut trial = Trial { script: self, stepper: Stepper::new(&self.instance), round: 0 };
        let mut world = World::initial(&self.ports, &self.robots);
        let mut found: Vec<Influence> = Vec::new();
        for round in 1..=horizon {
            trial.round = round;
            for node in world.bodies.iter().filter(|body| body.byzantine).map(|body| body.node).sorted().dedup() {
                let here = world.bodies.iter().filter(|body| body.node == node && !body.status.terminated);
                let here = World { bodies: here.copied().collect() };
                if here.honest().next().is_some() {
                    found.extend(trial.influence(&here)?);
                }
            }
            trial.stepper.step(&mut world, &self.ports, round, &mut Scripted::new(self, self.orders(round)), None)?;
        }
        Ok(found)
    }
}

struct Trial<'a> {
    script: &'a Script,
    stepper: Stepper<'a>,
    round: usize,
}

impl Trial<'_> {
    fn influence(&mut self, here: &World) -> Result<Option<Influence>, String> {
        let actual = self.play(here, Means::Lie, &[], None)?;
        let deeds = &self.script.orders(self.round).deeds;
        for means in [Means::Lie, Means::Presence] {
            let suspects = here.bodies.iter().filter(|body| body.byzantine).map(|body| body.id);
            let mut culprits: Vec<Id> =
                suspects.filter(|id| means != Means::Lie || deeds.get(id).is_some_and(Deed::is_lying)).collect();
            let mut otherwise = self.play(here, means, &culprits, None)?;
            if otherwise.honest().eq(actual.honest()) {
                continue;
            }
            for bystander in culprits.clone().into_iter().rev() {
                let fewer: Vec<Id> = culprits.iter().copied().filter(|&id| id != bystander).collect();
                let outcome = self.play(here, means, &fewer, None)?;
                let alone = self.play(here, means, &[bystander], None)?;
                if outcome.honest().eq(otherwise.honest()) && alone.honest().eq(actual.honest()) {
                    (culprits, otherwise) = (fewer, outcome);
                }
            }
            return self.explain(here, means, culprits, &otherwise).map(Some);
        }
        Ok(None)
    }

    fn explain(
        &mut self,
        here: &World,
        means: Means,
        culprits: Vec<Id>,
        otherwise: &World,
    ) -> Result<Influence, String> {
        let mut thoughts = vec![Thought::default(); here.bodies.len()];
        let actual = self.play(here, means, &[], Some(&mut thoughts))?;
        let differs = |&index: &usize| !here.bodies[index].byzantine && actual.bodies[index] != otherwise.bodies[index];
        let affected: Vec<usize> = (0..here.bodies.len()).filter(differs).collect();
        let all_follow =
            affected.iter().all(|&index| matches!(culprits[..], [id] if thoughts[index].leader == Some(id)));
        let machine = self.stepper.machine.as_ref();
        let effect = |&index: &usize| Effect {
            robot: here.bodies[index].id,
            actual: Conduct::of(&actual.bodies[index], machine),
            otherwise: Conduct::of(&otherwise.bodies[index], machine),
        };
        Ok(Influence {
            round: self.round,
            node: here.bodies[0].node,
            means: if means == Means::Presence && all_follow { Means::Lead } else { means },
            effects: affected.iter().map(effect).collect(),
            read: std::mem::take(&mut thoughts[affected[0]].read),
            culprits,
        })
    }

    /// The round on one node, with the robots in `denied` deprived of `means`.
    fn play(
        &mut self,
        here: &World,
        means: Means,
        denied: &[Id],
        thoughts: Option<&mut [Thought]>,
    ) -> Result<World, String> {
        let (mut world, mut orders) = (here.clone(), self.script.orders(self.round).clone());
        for body in world.bodies.iter_mut().filter(|body| denied.contains(&body.id)) {
            orders.deeds.entry(body.id).or_default().show_nothing();
            // A terminated robot is invisible.
            body.status.terminated = means == Means::Presence;
        }
        self.stepper.logs_reads = thoughts.is_some() && means == Means::Lie;
        let mut adversary = Scripted::new(self.script, &orders);
        self.stepper.step(&mut world, &self.script.ports, self.round, &mut adversary, thoughts)?;
        Ok(world)
    }
}
