//! Playing a schedule from its first round to its last.

use super::{Adversary, Judge, Lie, RoundSchedule, Schedule, Stepper, Thought, World};
use crate::program::{Breach, Goal, Machine};
use crate::ring::{Dir, Id, IdSet, Move};
use itertools::Itertools;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

/// The state after a round, with how it came about. Round 0 is the initial configuration.
pub struct Frame<'a> {
    pub round: usize,
    pub world: &'a World,
    pub machine: &'a dyn Machine,
    /// One for each robot.
    pub thoughts: &'a [Thought],
    /// The arbitrary choices that robots really made in this round.
    pub choices: &'a BTreeMap<Id, Vec<i64>>,
}

impl Schedule {
    /// Shows `watch` each frame until it breaks off or the last round ends. A choice that is not
    /// among the robot's options is an error. `with_reads` adds what each robot read to its thought.
    pub fn play(&self, with_reads: bool, watch: impl FnMut(&Frame<'_>) -> ControlFlow<()>) -> Result<(), String> {
        self.play_with(&mut Stepper::new(&self.instance), with_reads, true, watch)
    }

    /// The run's earliest breach of `goal`. A schedule that the instance does not admit breaks nothing.
    pub fn breach(&self, goal: &Goal) -> Result<Option<Breach>, String> {
        self.breach_by(&mut Stepper::new(&self.instance), goal)
    }

    /// The same with a stepper that has played other runs of the instance.
    pub fn breach_by(&self, stepper: &mut Stepper<'_>, goal: &Goal) -> Result<Option<Breach>, String> {
        if !self.is_admissible() {
            return Ok(None);
        }
        let (judge, horizon) = (Judge { goal, last_round: self.instance.last_round }, goal.horizon(&self.instance));
        let mut breach: Option<Breach> = None;
        self.play_with(stepper, false, true, |frame| {
            breach = judge.breach(frame.world, frame.round, frame.machine);
            if breach.is_some() || frame.round >= horizon { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(breach)
    }

    /// Rewrites the choices as those that robots really make, taking the default for one that is
    /// not on offer. An edit to the placement or the moves can leave such choices behind.
    pub fn mend_choices(&mut self, stepper: &mut Stepper<'_>) -> Result<(), String> {
        let mut made: Vec<BTreeMap<Id, Vec<i64>>> = Vec::new();
        let scheduled = self.rounds.iter().rposition(|round| !round.choices.is_empty()).map_or(0, |index| index + 1);
        self.play_with(stepper, false, false, |frame| {
            made.push(frame.choices.clone());
            if frame.round >= scheduled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        for (round, choices) in self.rounds.iter_mut().zip(made.into_iter().skip(1)) {
            round.choices = choices.into_iter().filter(|(id, _)| round.choices.contains_key(id)).collect();
        }
        Ok(())
    }

    /// Unless it is `strict`, a choice that is not on offer gives way to the default.
    pub fn play_with(
        &self,
        stepper: &mut Stepper<'_>,
        with_reads: bool,
        strict: bool,
        mut watch: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<(), String> {
        (stepper.logs_reads, stepper.labels) = (with_reads, self.labels.clone());
        let mut world = World::initial(&self.ports, &self.robots);
        let mut thoughts: Vec<Thought> = vec![Thought::default(); self.robots.len()];
        for round in 0..=self.instance.last_round {
            let mut adversary = Scheduled::new(self, self.orders(round));
            if round > 0 {
                stepper.step(&mut world, &self.ports, round, &mut adversary, Some(&mut thoughts))?;
            }
            if let Some(refused) = adversary.refused.filter(|_| strict) {
                return Err(format!("round {round}: {refused}"));
            }
            let machine = stepper.machine.as_ref();
            if watch(&Frame { round, world: &world, machine, thoughts: &thoughts, choices: &adversary.made }).is_break()
            {
                break;
            }
        }
        self.instance.about.check_callbacks()
    }
}

/// The adversary of one round of a schedule.
pub struct Scheduled<'a> {
    schedule: &'a Schedule,
    orders: &'a RoundSchedule,
    made: BTreeMap<Id, Vec<i64>>,
    refused: Option<String>,
    /// These robots get the option after the one that the schedule gives them.
    pub(super) contrary: Vec<Id>,
}

impl<'a> Scheduled<'a> {
    pub fn new(schedule: &'a Schedule, orders: &'a RoundSchedule) -> Scheduled<'a> {
        Scheduled { schedule, orders, made: BTreeMap::new(), refused: None, contrary: Vec::new() }
    }

    /// The option that the schedule names, or else the first.
    fn choose<T: Copy>(&mut self, robot: Id, options: &[(i64, T)]) -> T {
        let made = self.made.entry(robot).or_default();
        let wanted = self.orders.choices.get(&robot).and_then(|choices| choices.get(made.len()));
        let found = options.iter().position(|(code, _)| Some(code) == wanted);
        if let (Some(wanted), None) = (wanted, found) {
            let (label, codes) = (self.schedule.label(robot), options.iter().map(|(code, _)| code).join(", "));
            self.refused.get_or_insert(format!("robot {label} cannot choose {wanted}: its options are {codes}"));
        }
        let (code, value) = options[(found.unwrap_or(0) + usize::from(self.contrary.contains(&robot))) % options.len()];
        made.push(code);
        value
    }
}

impl Adversary for Scheduled<'_> {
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
        let options: Vec<(i64, Id)> =
            among.iter().map(|id| (i64::try_from(self.schedule.label(id)).unwrap_or(i64::MAX), id)).collect();
        self.choose(robot, &options)
    }

    fn choose_dir(&mut self, robot: Id) -> Dir {
        self.choose(robot, &Dir::BOTH.map(|dir| (Move::from(dir).sign(), dir)))
    }
}
