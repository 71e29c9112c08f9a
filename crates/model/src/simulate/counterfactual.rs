//! A run as it would have gone without some of what the adversary did.
//!
//! A round on one node depends on nothing but the robots there. So a variation of a known run plays only the
//! nodes on which it differs from that run, and copies the others.

use super::play::Scheduled;
use super::{Adversary, Lie, Schedule, Stepper, Thought, World};
use crate::program::Machine;
use crate::ring::{Dir, Id, IdSet, Move};
use itertools::Itertools;
use std::ops::ControlFlow;
use std::rc::Rc;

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
    /// Without it, no edge is missing in the round. The robot is one that met the gap.
    Edge,
}

/// One means, taken away from one robot in one round.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Denial {
    pub round: usize,
    pub robot: Id,
    pub means: Means,
}

/// The start of a run and its first rounds. Its memories are numbered by the [`Rerun`] that played it.
#[derive(Clone)]
pub struct Course(Vec<Rc<Played>>);

struct Played {
    denials: Vec<Denial>,
    world: World,
}

impl Course {
    /// The state after `round`, if the course goes that far.
    pub fn after(&self, round: usize) -> Option<&World> {
        self.0.get(round).map(|played| &played.world)
    }

    pub(super) fn worlds(&self) -> impl Iterator<Item = &World> {
        self.0.iter().map(|played| &played.world)
    }
}

/// Plays one schedule many times. It takes each step of a script only once.
pub struct Rerun<'a> {
    pub(super) schedule: &'a Schedule,
    pub(super) stepper: Stepper<'a>,
}

impl<'a> Rerun<'a> {
    pub fn new(schedule: &'a Schedule) -> Rerun<'a> {
        Rerun { schedule, stepper: Stepper::quick(&schedule.instance) }
    }

    pub fn machine(&self) -> &dyn Machine {
        self.stepper.machine.as_ref()
    }

    /// The run as it is, up to `horizon`.
    pub fn course(&mut self, horizon: usize) -> Result<Course, String> {
        let world = World::initial(&self.schedule.ports, &self.schedule.robots);
        let start = Course(vec![Rc::new(Played { denials: Vec::new(), world })]);
        self.vary(&start, &[], |_, _| true, horizon, |_, _, _| ControlFlow::Continue(()))
    }

    /// `known` with these denials added to its own, up to `horizon` or until `watch` breaks off.
    /// On a node that is played anew, a Byzantine robot is also unseen unless it `appears` in that round.
    pub fn vary(
        &mut self,
        known: &Course,
        denials: &[Denial],
        appears: impl Fn(usize, Id) -> bool,
        horizon: usize,
        mut watch: impl FnMut(&World, usize, &dyn Machine) -> ControlFlow<()>,
    ) -> Result<Course, String> {
        let mut by_round = denials.iter().copied().into_group_map_by(|denial| denial.round);
        let mut course = vec![Rc::clone(&known.0[0])];
        for round in 1..=horizon {
            let (before, added) = (&course[round - 1], by_round.remove(&round).unwrap_or_default());
            let next = match known.0.get(round) {
                Some(same) if added.is_empty() && before.world == known.0[round - 1].world => Rc::clone(same),
                _ => Rc::new(self.play_changes(known, &before.world, round, added, &appears)?),
            };
            let verdict = watch(&next.world, round, self.machine());
            course.push(next);
            if verdict.is_break() {
                break;
            }
        }
        Ok(Course(course))
    }

    fn play_changes(
        &mut self,
        known: &Course,
        before: &World,
        round: usize,
        mut denials: Vec<Denial>,
        appears: &impl Fn(usize, Id) -> bool,
    ) -> Result<Played, String> {
        let model = known.0.get(round);
        let mut is_changed = vec![model.is_none(); self.schedule.ports.len()];
        if let Some(model) = model {
            for (ours, theirs) in before.bodies.iter().zip(&known.0[round - 1].world.bodies) {
                if ours != theirs || denials.iter().any(|denial| denial.robot == ours.id) {
                    (is_changed[ours.node], is_changed[theirs.node]) = (true, true);
                }
            }
            let restores_edge = denials.iter().any(|denial| denial.means == Means::Edge);
            if let Some(edge) = self.schedule.orders(round).missing_edge.filter(|_| restores_edge) {
                (is_changed[edge], is_changed[(edge + 1) % self.schedule.ports.len()]) = (true, true);
            }
            denials.extend(&model.denials);
        }
        let indices = before.bodies.iter().positions(|body| is_changed[body.node]).collect_vec();
        let mut part = before.with_bodies(indices.iter().map(|&index| before.bodies[index]));
        let unseen = part.bodies.iter().filter(|body| body.byzantine && !appears(round, body.id));
        let unseen = unseen.map(|body| Denial { round, robot: body.id, means: Means::Presence });
        let all = unseen.chain(denials.iter().copied()).collect_vec();
        self.step_despite(&all, &mut part, round, None)?;
        let (mut world, needs_visits) = (before.clone(), self.schedule.instance.about.needs_visits());
        needs_visits.then(|| world.note_visits());
        world.bodies.clone_from(&model.map_or(before, |model| &model.world).bodies);
        for (index, body) in indices.into_iter().zip(part.bodies) {
            world.bodies[index] = body;
        }
        needs_visits.then(|| world.note_visits());
        Ok(Played { denials, world })
    }

    /// Plays `round` on the nodes that `world` holds. Thoughts get their readings.
    pub(super) fn step_despite(
        &mut self,
        denials: &[Denial],
        world: &mut World,
        round: usize,
        thoughts: Option<&mut [Thought]>,
    ) -> Result<(), String> {
        let (schedule, orders) = (self.schedule, self.schedule.orders(round));
        let mut adversary = Hampered { scheduled: Scheduled::new(schedule, orders), denials };
        for &Denial { robot, means, .. } in denials {
            let Ok(index) = world.bodies.binary_search_by_key(&robot, |body| body.id) else { continue };
            let body = &mut world.bodies[index];
            match means {
                // A terminated robot is invisible.
                Means::Presence => body.status.terminated = true,
                Means::Choice => adversary.scheduled.contrary.push(robot),
                Means::Sense => body.sense = body.sense.opposite(),
                Means::Lie | Means::Crash | Means::Edge => {}
            }
        }
        self.stepper.keeps_readings = thoughts.is_some();
        self.stepper.step(world, &schedule.ports, round, &mut adversary, thoughts)?;
        for body in world.bodies.iter_mut().filter(|body| body.byzantine && body.status.terminated) {
            body.status.terminated = false;
            self.stepper.travel(body, if body.removed { Move::Stay } else { orders.step_of(body.id) });
        }
        Ok(())
    }
}

/// The adversary of a schedule, less the lies, crashes and missing edges that it is denied.
struct Hampered<'a> {
    scheduled: Scheduled<'a>,
    denials: &'a [Denial],
}

impl Hampered<'_> {
    fn has(&self, robot: Id, means: Means) -> bool {
        !self.denials.iter().any(|denial| (denial.robot, denial.means) == (robot, means))
    }
}

impl Adversary for Hampered<'_> {
    fn removes(&mut self, robot: Id) -> bool {
        self.has(robot, Means::Crash) && self.scheduled.removes(robot)
    }

    fn missing_edge(&mut self) -> Option<usize> {
        self.scheduled.missing_edge().filter(|_| self.denials.iter().all(|denial| denial.means != Means::Edge))
    }

    fn step(&mut self, robot: Id) -> Move {
        self.scheduled.step(robot)
    }

    fn lie(&mut self, robot: Id, reader: Option<Id>) -> Lie {
        if self.has(robot, Means::Lie) { self.scheduled.lie(robot, reader) } else { Lie::default() }
    }

    fn choose_id(&mut self, robot: Id, among: &IdSet) -> Id {
        self.scheduled.choose_id(robot, among)
    }

    fn choose_dir(&mut self, robot: Id) -> Dir {
        self.scheduled.choose_dir(robot)
    }
}
