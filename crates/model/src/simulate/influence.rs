//! Where faulty robots changed what honest ones did.
//!
//! A round on one node depends on nothing but the robots there. So each such round is played again
//! without the lies, the presence or the crash of the faulty ones, and the outcomes compared.

use super::{Body, Course, Deed, Denial, Means, Rerun, Thought, World};
use crate::model::tentatively;
use crate::program::Machine;
use crate::ring::{Id, Move};
use itertools::Itertools;

/// One round on one node in which Byzantine robots made a difference, or robots crashed.
pub struct Influence {
    pub round: usize,
    pub node: usize,
    pub means: Means,
    /// The faulty robots on the node, less the Byzantine ones whose part changes nothing.
    pub culprits: Vec<Id>,
    /// Every Byzantine robot on the node.
    pub byzantine: Vec<Id>,
    /// The honest robots that acted on the node.
    pub readers: Vec<Id>,
    /// Empty only for a crash, which may tell later.
    pub effects: Vec<Effect>,
}

pub struct Effect {
    pub robot: Id,
    pub actual: Conduct,
    pub otherwise: Conduct,
}

/// What an honest robot did in a round, and why.
pub struct Conduct {
    pub step: Move,
    pub settles: bool,
    pub terminates: bool,
    /// Its memory after the round.
    pub state: String,
    pub thought: Thought,
}

impl Conduct {
    pub fn of(before: &Body, after: &Body, thought: &Thought, machine: &dyn Machine) -> Conduct {
        Conduct {
            step: after.entry,
            settles: after.status.settled && !before.status.settled,
            terminates: after.status.terminated,
            state: machine.describe(after.memory),
            thought: thought.clone(),
        }
    }
}

impl Rerun<'_> {
    /// The influences in the rounds of `course`, in order.
    pub fn influences(&mut self, course: &Course) -> Vec<Influence> {
        let (schedule, mut found) = (self.schedule, Vec::new());
        for ((world, _), round) in course.worlds().tuple_windows().zip(1..) {
            // A Byzantine robot has no part in a round once it has vanished.
            let leaves = |body: &Body| schedule.orders(round).removed.contains(&body.id);
            let is_suspect = |body: &&Body| if body.byzantine { !body.removed && !leaves(body) } else { leaves(body) };
            for node in world.bodies.iter().filter(is_suspect).map(|body| body.node).sorted().dedup() {
                let is_here = |body: &&Body| body.node == node && (body.acts() || is_suspect(body));
                let here = world.with_bodies(world.bodies.iter().filter(is_here).copied());
                if here.honest().next().is_some() {
                    // A step or a description that fails only in a round that never was is no fault of this run.
                    let influence = tentatively(|| Trial { rerun: self, round }.influence(&here));
                    found.extend(influence.and_then(Result::ok).flatten());
                }
            }
        }
        found
    }
}

struct Trial<'r, 'a> {
    rerun: &'r mut Rerun<'a>,
    round: usize,
}

impl Trial<'_, '_> {
    fn influence(&mut self, here: &World) -> Result<Option<Influence>, String> {
        let actual = self.play(here, Means::Lie, &[], None)?;
        if self.rerun.schedule.instance.switches.crash {
            let crashed = actual.bodies.iter().filter(|body| body.removed).map(|body| body.id);
            return self.explain(here, Means::Crash, crashed.collect()).map(Some);
        }
        let deeds = &self.rerun.schedule.orders(self.round).deeds;
        for means in [Means::Lie, Means::Presence] {
            let suspects = here.bodies.iter().filter(|body| body.byzantine).map(|body| body.id);
            let mut culprits: Vec<Id> =
                suspects.filter(|id| means != Means::Lie || deeds.get(id).is_some_and(Deed::is_lying)).collect();
            if culprits.is_empty() {
                continue;
            }
            let mut otherwise = self.play(here, means, &culprits, None)?;
            if otherwise.honest().eq(actual.honest()) {
                continue;
            }
            for bystander in culprits.clone().into_iter().rev() {
                if culprits.len() == 1 {
                    break;
                }
                let fewer: Vec<Id> = culprits.iter().copied().filter(|&id| id != bystander).collect();
                let outcome = self.play(here, means, &fewer, None)?;
                let alone = self.play(here, means, &[bystander], None)?;
                if outcome.honest().eq(otherwise.honest()) && alone.honest().eq(actual.honest()) {
                    (culprits, otherwise) = (fewer, outcome);
                }
            }
            return self.explain(here, means, culprits).map(Some);
        }
        Ok(None)
    }

    fn explain(&mut self, here: &World, means: Means, culprits: Vec<Id>) -> Result<Influence, String> {
        let [mut thoughts, mut other_thoughts] = [(); 2].map(|()| vec![Thought::default(); here.bodies.len()]);
        let actual = self.play(here, means, &[], Some(&mut thoughts))?;
        let otherwise = self.play(here, means, &culprits, Some(&mut other_thoughts))?;
        let readers = actual.bodies.iter().positions(|body| !body.is_faulty()).collect_vec();
        let machine = self.rerun.machine();
        let effect = |&index: &usize| {
            let (before, after, other) = (&here.bodies[index], &actual.bodies[index], &otherwise.bodies[index]);
            (after != other).then(|| Effect {
                robot: before.id,
                actual: Conduct::of(before, after, &thoughts[index], machine),
                otherwise: Conduct::of(before, other, &other_thoughts[index], machine),
            })
        };
        Ok(Influence {
            round: self.round,
            node: here.bodies[0].node,
            means,
            culprits,
            byzantine: here.bodies.iter().filter(|body| body.byzantine).map(|body| body.id).collect(),
            effects: readers.iter().filter_map(effect).collect(),
            readers: readers.iter().map(|&index| here.bodies[index].id).collect(),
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
        let denials = denied.iter().map(|&robot| Denial { round: self.round, robot, means }).collect_vec();
        let mut world = here.clone();
        self.rerun.step_despite(&denials, &mut world, self.round, thoughts)?;
        Ok(world)
    }
}
