//! A run as it would have gone without some of what the adversary did.

use super::play::Scheduled;
use super::{Schedule, Stepper, Thought, World};
use crate::program::Machine;
use crate::ring::Id;
use itertools::Itertools;

/// How the adversary has a hand in a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Means {
    /// Without it, a Byzantine robot shows nothing, under its own ID.
    Lie,
    /// Without it, a Byzantine robot makes its move unseen.
    Presence,
    /// Without it, a robot carries on.
    Crash,
    /// Without it, a robot is given the next of its options.
    Choice,
    /// Without it, a robot begins the round with the opposite sense.
    Sense,
}

/// One means, taken away from one robot in one round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Denial {
    pub round: usize,
    pub robot: Id,
    pub means: Means,
}

impl Schedule {
    /// Whether the state after one of the rounds up to `horizon` passes `test`, in the run with these denials.
    /// A Byzantine robot is also unseen in each round for which `appears` is false.
    pub fn reaches_despite(
        &self,
        denials: &[Denial],
        appears: impl Fn(usize, Id) -> bool,
        horizon: usize,
        test: impl Fn(&World, usize, &dyn Machine) -> bool,
    ) -> Result<bool, String> {
        let mut by_round = denials.iter().copied().into_group_map_by(|denial| denial.round);
        let (mut stepper, mut world) = (Stepper::new(&self.instance), World::initial(&self.ports, &self.robots));
        for round in 1..=horizon {
            let unseen = self.robots.iter().filter(|robot| robot.byzantine && !appears(round, robot.id));
            let mut now = by_round.remove(&round).unwrap_or_default();
            now.extend(unseen.map(|robot| Denial { round, robot: robot.id, means: Means::Presence }));
            self.step_despite(&now, &mut stepper, &mut world, round, None)?;
            if test(&world, round, stepper.machine.as_ref()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Plays `round`, whose denials these are.
    pub(super) fn step_despite(
        &self,
        denials: &[Denial],
        stepper: &mut Stepper<'_>,
        world: &mut World,
        round: usize,
        thoughts: Option<&mut [Thought]>,
    ) -> Result<(), String> {
        let (mut orders, mut contrary) = (self.orders(round).clone(), Vec::new());
        for &Denial { robot, means, .. } in denials {
            let index = world.bodies.partition_point(|body| body.id < robot);
            let body = &mut world.bodies[index];
            match means {
                Means::Lie => orders.deeds.entry(robot).or_default().show_nothing(),
                // A terminated robot is invisible.
                Means::Presence => body.status.terminated = true,
                Means::Crash => orders.removed.retain(|&other| other != robot),
                Means::Choice => contrary.push(robot),
                Means::Sense => body.sense = body.sense.opposite(),
            }
        }
        let mut adversary = Scheduled::new(self, &orders);
        adversary.contrary = contrary;
        stepper.step(world, &self.ports, round, &mut adversary, thoughts)?;
        for body in world.bodies.iter_mut().filter(|body| body.byzantine && body.status.terminated) {
            body.status.terminated = false;
            body.entry = orders.deeds.get(&body.id).map(|deed| deed.step).unwrap_or_default();
            body.node = body.entry.apply(body.node, self.ports.len());
        }
        Ok(())
    }
}
