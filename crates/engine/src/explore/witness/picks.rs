//! Finding the adversary's picks that give each robot the step that a path wants.
//!
//! The automaton leaves out and reorders picks, so they are searched for in the program itself.

use crate::automaton::Behaviour;
use crate::effort::Trail;
use crate::explore::cohort::Cohort;
use crate::ring::{Dir, Id, IdSet, Move, narrow};
use crate::simulate::{Adversary, Body, Lie, RoundSchedule, Schedule, Stepper, World};
use std::collections::BTreeMap;

/// In `round`, the robot is to make `step` and become `after`.
pub(super) struct Wanted {
    pub round: usize,
    pub robot: Id,
    pub step: Move,
    pub after: Cohort,
}

/// Plays one round's orders, and takes each robot's picks from its trail.
struct Trying<'a> {
    orders: &'a RoundSchedule,
    trails: &'a mut BTreeMap<Id, Trail>,
    made: BTreeMap<Id, Vec<i64>>,
}

/// Writes the picks into `schedule`, which has a round for each of `wanted`. With `keeps_memories`, the state of a
/// robot that terminates is its memory, which a lemma may read.
pub(super) fn add_picks(
    schedule: &mut Schedule,
    wanted: &[Wanted],
    keeps_memories: bool,
    behaviour: &mut Behaviour<'_>,
) {
    let Some(last) = wanted.iter().map(|it| it.round).max() else { return };
    let mut stepper = Stepper::new(behaviour.instance);
    // The search's states are numbered by its own machine.
    std::mem::swap(&mut stepper.machine, behaviour.machine_mut());
    let mut world = World::initial(&schedule.ports, &schedule.robots);
    for round in 1..=last {
        let (mut trails, mut open) =
            (BTreeMap::new(), wanted.iter().filter(|it| it.round == round).collect::<Vec<&Wanted>>());
        loop {
            trails.values_mut().for_each(Trail::rewind);
            let (mut next, orders) = (world.clone(), schedule.orders(round));
            let mut adversary = Trying { orders, trails: &mut trails, made: BTreeMap::new() };
            let has_failed = stepper.step(&mut next, &schedule.ports, round, &mut adversary, None).is_err();
            let (made, kept) = (adversary.made, behaviour.automaton.map_or(u64::MAX, |it| it.kept_fields(round)));
            next.bodies.iter_mut().for_each(|body| body.memory = stepper.machine.keep_only(body.memory, kept));
            let is_met = |it: &Wanted, body: &Body| {
                let has_state = || behaviour.state_of(round, body.memory, body.sense) == Some(it.after.state());
                !it.after.has_failed()
                    && (body.entry, body.status) == (it.step, it.after.status())
                    && if it.after.acts() { has_state() } else { !keeps_memories || body.memory.0 == it.after.state() }
            };
            let is_open =
                |it: &Wanted| !has_failed && next.bodies.iter().all(|body| body.id != it.robot || !is_met(it, body));
            open.retain(|it| is_open(it) && trails.get_mut(&it.robot).is_some_and(Trail::advance));
            if open.is_empty() {
                (world, schedule.rounds[round - 1].choices) = (next, made);
                break;
            }
        }
    }
    std::mem::swap(&mut stepper.machine, behaviour.machine_mut());
}

impl Trying<'_> {
    fn choose<T: Copy>(&mut self, robot: Id, options: &[(i64, T)]) -> T {
        let (code, option) = self.trails.entry(robot).or_default().choose_from(options);
        self.made.entry(robot).or_default().push(code);
        option
    }
}

impl Adversary for Trying<'_> {
    fn removes(&mut self, robot: Id) -> bool {
        self.orders.removed.contains(&robot)
    }

    fn missing_edge(&mut self) -> Option<usize> {
        self.orders.missing_edge
    }

    fn step(&mut self, robot: Id) -> Move {
        self.orders.step_of(robot)
    }

    fn lie(&mut self, robot: Id, reader: Option<Id>) -> Lie {
        self.orders.lie_of(robot, reader)
    }

    fn choose_id(&mut self, robot: Id, among: &IdSet) -> Id {
        self.choose(robot, &among.iter().map(|id| (narrow(id.number()), id)).collect::<Vec<(i64, Id)>>())
    }

    fn choose_dir(&mut self, robot: Id) -> Dir {
        self.choose(robot, &Dir::BOTH.map(|dir| (Move::from(dir).sign(), dir)))
    }
}
