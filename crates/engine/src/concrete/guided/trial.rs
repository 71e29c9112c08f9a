//! Playing candidates in the simulator.

use super::candidate::Candidate;
use super::corpus::{Corpus, Spot};
use super::spy::{Notes, Question, Spy};
use crate::concrete::recorder::Recorder;
use crate::effort::Halt;
use crate::model::{Bound, Scope};
use crate::program::{Goal, Instance, Property};
use crate::simulate::{Adversary, Judge, Schedule, Stepper, World};
use std::cell::RefCell;
use std::rc::Rc;

/// A machine never forgets a memory, so it is replaced when it holds this many.
const MOST_MEMORIES: usize = 1 << 16;

pub(super) struct Trials<'a> {
    instance: &'a Instance,
    goal: &'a Goal,
    /// The lemmas that count something, and so can be approached.
    gauges: Vec<(Goal, Bound)>,
    stepper: Stepper<'a>,
    notes: Rc<RefCell<Notes>>,
    pub horizon: usize,
    /// How many states have been played.
    pub states: u64,
}

/// What an edit needs to know of a run.
pub(super) struct Trace {
    /// By round, and then by robot.
    pub nodes: Vec<Vec<usize>>,
    /// The first round of each phase.
    pub phase_starts: Vec<usize>,
    /// Those asked at the spot.
    pub questions: Vec<Question>,
}

impl<'a> Trials<'a> {
    pub fn new(instance: &'a Instance, goal: &'a Goal) -> Trials<'a> {
        let lemmas = match goal {
            Goal::Lemma(..) | Goal::All(_) => goal.lemmas().map(|(index, lemma)| (index, lemma.clone())).collect(),
            Goal::Properties(_) => instance
                .lemmas()
                .into_iter()
                .enumerate()
                .filter(|(_, it)| it.scope == Scope::Everyone)
                .collect::<Vec<_>>(),
        };
        let counting = lemmas.into_iter().filter(|(_, lemma)| lemma.bound != Bound::True);
        let gauges = counting.map(|(index, lemma)| (Goal::Lemma(index, lemma.clone()), lemma.bound)).collect();
        let (mut stepper, notes) = (Stepper::quick(instance), Rc::<RefCell<Notes>>::default());
        stepper.machine = Box::new(Spy::new(stepper.machine, notes.clone()));
        Trials { instance, goal, gauges, stepper, notes, horizon: goal.horizon(instance), states: 0 }
    }

    /// Also tells `corpus` all that the run shows.
    pub fn breaks_goal(&mut self, run: &Rc<Candidate>, corpus: &mut Corpus) -> Result<bool, Halt> {
        let (mut world, last_round) = (self.start(run), self.instance.last_round);
        let mut coverage = 0;
        corpus.begin_run();
        for round in 0..=self.horizon {
            if round > 0 {
                self.step(&mut world, run, round, &mut run.adversary(round))?;
                corpus.observe(run, round, self.horizon, &self.notes.borrow().observations);
            }
            let machine = self.stepper.machine.as_ref();
            if (Judge { goal: self.goal, last_round }).breach(&world, round, machine).is_some() {
                return Ok(true);
            }
            for (gauge, (goal, bound)) in self.gauges.iter().enumerate() {
                if let Some(span) = (Judge { goal, last_round }).measure(&world, round, machine) {
                    corpus.gauge(gauge, bound.slack(span), run);
                }
            }
            coverage += world.visited.iter().filter(|&&is_visited| is_visited).count();
        }
        // The later the nodes are reached, the nearer is a run that leaves one out.
        if self.goal.includes(Property::Exploration) {
            corpus.gauge(self.gauges.len(), coverage as f64, run);
        }
        Ok(false)
    }

    pub fn trace(&mut self, run: &Candidate, spot: Option<Spot>) -> Result<Trace, Halt> {
        let (mut world, mut nodes) = (self.start(run), Vec::new());
        for round in 0..=self.horizon {
            self.notes.borrow_mut().tapped = spot.filter(|spot| spot.round == round).map(|spot| spot.robot);
            if round > 0 {
                self.step(&mut world, run, round, &mut run.adversary(round))?;
            }
            nodes.push(world.bodies.iter().map(|body| body.node).collect());
        }
        let mut notes = self.notes.borrow_mut();
        notes.tapped = None;
        let phase_starts =
            self.instance.program.phases(&self.instance.params).iter().map(|it| it.first_round).collect();
        Ok(Trace { nodes, phase_starts, questions: std::mem::take(&mut notes.questions) })
    }

    /// The run as plain data, up to its first breach of the goal.
    pub fn schedule(&mut self, run: &Candidate) -> Result<Schedule, Halt> {
        let mut schedule = Schedule::new(self.instance.clone(), run.ports.clone(), run.placements());
        let (mut world, judge) = (self.start(run), Judge { goal: self.goal, last_round: self.instance.last_round });
        for round in 1..=self.horizon {
            if judge.breach(&world, round - 1, self.stepper.machine.as_ref()).is_some() {
                break;
            }
            let mut adversary = run.adversary(round);
            let mut recorder = Recorder::new(&mut adversary);
            self.step(&mut world, run, round, &mut recorder)?;
            schedule.rounds.push(recorder.finish());
        }
        Ok(schedule)
    }

    fn start(&mut self, run: &Candidate) -> World {
        if self.notes.borrow().memories > MOST_MEMORIES {
            self.stepper.machine = Box::new(Spy::new(self.instance.quick_machine(), self.notes.clone()));
        }
        self.states += 1;
        World::initial(&run.ports, &run.placements())
    }

    fn step(&mut self, world: &mut World, run: &Candidate, round: usize, by: &mut dyn Adversary) -> Result<(), Halt> {
        self.states += 1;
        self.notes.borrow_mut().observations.clear();
        self.stepper.step(world, &run.ports, round, by, None).map_err(Halt::Faulty)
    }
}
