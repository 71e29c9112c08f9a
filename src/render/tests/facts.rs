//! What happened in a run and what would have, from the plain simulator alone.

use crate::program::{Goal, Machine};
use crate::ring::{Id, IdSet, Signal};
use crate::simulate::{Body, Judge, Means, RoundSchedule, Schedule, Scheduled, Stepper, Thought, World};
use std::cell::{Ref, RefCell};
use std::collections::BTreeMap;
use std::ops::ControlFlow;

pub(super) struct Facts<'a> {
    pub schedule: &'a Schedule,
    pub goal: &'a Goal,
    /// Round 0 leads from the start to the start.
    pub rounds: Vec<Round>,
    /// How often each kind of sentence was found true.
    pub kinds: &'a RefCell<BTreeMap<&'static str, usize>>,
    stepper: RefCell<Stepper<'a>>,
}

pub(super) struct Round {
    pub orders: RoundSchedule,
    pub before: World,
    pub after: World,
    thoughts: Vec<Thought>,
}

/// A robot as another reads it.
pub(super) struct Face {
    pub id: Id,
    pub signal: Signal,
    pub list: IdSet,
}

impl Round {
    fn play(
        schedule: &Schedule,
        stepper: &mut Stepper<'_>,
        round: usize,
        before: World,
        orders: RoundSchedule,
    ) -> Round {
        let (mut after, mut thoughts) = (before.clone(), vec![Thought::default(); before.bodies.len()]);
        if round > 0 {
            let mut adversary = Scheduled::new(schedule, &orders);
            stepper.step(&mut after, &schedule.ports, round, &mut adversary, Some(&mut thoughts)).unwrap();
        }
        Round { orders, before, after, thoughts }
    }

    /// The robot before and after, and its thought.
    pub fn of(&self, robot: Id) -> (&Body, &Body, &Thought) {
        let index = self.before.bodies.iter().position(|body| body.id == robot).unwrap();
        (&self.before.bodies[index], &self.after.bodies[index], &self.thoughts[index])
    }

    /// Whether `robot` is honest, and runs its program on `node`.
    pub fn acts_on(&self, robot: Id, node: usize) -> bool {
        let (before, after, _) = self.of(robot);
        before.acts() && !after.removed && before.node == node
    }

    pub fn readers_on(&self, node: usize) -> Vec<Id> {
        self.before.bodies.iter().map(|body| body.id).filter(|&robot| self.acts_on(robot, node)).collect()
    }
}

impl<'a> Facts<'a> {
    pub fn new(schedule: &'a Schedule, goal: &'a Goal, kinds: &'a RefCell<BTreeMap<&'static str, usize>>) -> Facts<'a> {
        let (mut stepper, mut world) =
            (Stepper::new(&schedule.instance), World::initial(&schedule.ports, &schedule.robots));
        let play = |number: usize| {
            let round = Round::play(schedule, &mut stepper, number, world.clone(), schedule.orders(number).clone());
            world = round.after.clone();
            round
        };
        let rounds = (0..=schedule.instance.last_round).map(play).collect();
        Facts { schedule, goal, rounds, kinds, stepper: RefCell::new(stepper) }
    }

    pub fn machine(&self) -> Ref<'_, dyn Machine + 'a> {
        Ref::map(self.stepper.borrow(), |stepper| stepper.machine.as_ref())
    }

    /// Counts a sentence of this `kind`, if it is true.
    pub fn confirm(&self, kind: &'static str, is_true: bool) -> Option<()> {
        is_true.then(|| *self.kinds.borrow_mut().entry(kind).or_default() += 1)
    }

    /// One round, with the `culprits` taken off the ring, kept from lying, or kept from crashing.
    pub fn otherwise(&self, round: usize, means: Means, culprits: &[Id]) -> Round {
        let (mut before, mut orders) = (self.rounds[round].before.clone(), self.rounds[round].orders.clone());
        match means {
            Means::Lie => culprits.iter().for_each(|&liar| orders.deeds.entry(liar).or_default().show_nothing()),
            Means::Crash => orders.removed.retain(|robot| !culprits.contains(robot)),
            _ => before.bodies.retain(|body| !culprits.contains(&body.id)),
        }
        Round::play(self.schedule, &mut self.stepper.borrow_mut(), round, before, orders)
    }

    /// Whether the whole run holds if these robots show nothing in these rounds.
    pub fn holds_without(&self, lies: &[(usize, Id)]) -> bool {
        let mut schedule = self.schedule.clone();
        for &(round, liar) in lies {
            schedule.rounds[round - 1].deeds.entry(liar).or_default().show_nothing();
        }
        let (judge, mut holds) = (Judge { goal: self.goal, last_round: schedule.instance.last_round }, true);
        let played = schedule.play_with(&mut Stepper::new(&schedule.instance), false, false, |frame| {
            holds &= judge.breach(frame.world, frame.round, frame.machine).is_none();
            ControlFlow::Continue(())
        });
        played.is_ok() && holds
    }

    /// The first round after which `goal` is broken, and a lemma's value then.
    pub fn first_breach(&self, goal: &Goal) -> Option<(usize, Option<usize>)> {
        let judge = Judge { goal, last_round: self.schedule.instance.last_round };
        let breach = |(number, round): (usize, &Round)| judge.breach(&round.after, number, &*self.machine());
        self.rounds.iter().enumerate().find_map(breach).map(|breach| (breach.round, breach.value))
    }

    /// All that `reader` can see in `round`.
    pub fn faces(&self, round: &Round, reader: Id) -> Vec<Face> {
        let is_here = |body: &&Body| body.is_visible() && body.node == round.of(reader).0.node;
        let face = |body: &Body| match (body.byzantine, round.orders.lie_of(body.id, Some(reader))) {
            (true, lie) => {
                let signal = Signal { entry: body.entry, heading: lie.heading, flags: lie.flags };
                Face { id: lie.id.unwrap_or(body.id), signal, list: lie.list }
            }
            (false, _) => {
                let signal = self.machine().shown(body.memory).signal(body.sense, body.entry);
                Face { id: body.id, signal, list: self.machine().list(body.memory).clone() }
            }
        };
        round.before.bodies.iter().filter(is_here).filter(|body| !round.of(body.id).1.removed).map(face).collect()
    }
}
