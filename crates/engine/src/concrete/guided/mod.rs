//! A coverage-guided search for a violation among concrete runs. It knows no algorithm.
//!
//! It keeps a run for each thing that any run has shown, takes one that few runs show, and edits it
//! around the robot and the round that showed it. So a fault that needs several coincidences is
//! approached one coincidence at a time.

mod candidate;
mod conduct;
mod corpus;
mod edit;
mod spy;
mod trial;

use super::dice::Dice;
use super::random_run;
use crate::effort::{Halt, ShouldStop, Tally, add_work, poll, work_of_a_remembered_step};
use crate::program::{Goal, Instance};
use crate::simulate::Schedule;
use candidate::Candidate;
use corpus::Corpus;
use edit::Editor;
use std::rc::Rc;
use trial::Trials;

/// The search begins with this many random runs, and adds one after every so many leads.
const RANDOM_RUNS: usize = 16;
const LEADS_PER_RANDOM_RUN: usize = 4;
const EDITS_PER_LEAD: usize = 12;

/// A run that the simulator confirms to break `goal`. `None` proves nothing.
///
/// It starts from `seeds`, leaving out any that the instance does not admit, and from random runs. It ends with the
/// run in which it has made `robot_steps` steps, counting each robot in each round. The same arguments give the same result.
pub fn guided(
    instance: &Instance,
    goal: &Goal,
    seeds: Vec<Schedule>,
    seed: u64,
    robot_steps: u64,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Schedule>, Halt> {
    let (trials, corpus) = (Trials::new(instance, goal), Corpus::default());
    let mut search = Search { instance, goal, trials, corpus, dice: Dice::new(seed), robot_steps, should_stop };
    let Err(end) = search.run(seeds);
    tally.states += search.trials.states;
    match end {
        End::Found(schedule) => Ok(Some(*schedule)),
        End::Spent => Ok(None),
        End::Halted(halt) => Err(halt),
    }
}

enum End {
    Found(Box<Schedule>),
    Spent,
    Halted(Halt),
}

impl From<Halt> for End {
    fn from(halt: Halt) -> End {
        End::Halted(halt)
    }
}

struct Search<'a> {
    instance: &'a Instance,
    goal: &'a Goal,
    trials: Trials<'a>,
    corpus: Corpus,
    dice: Dice,
    robot_steps: u64,
    should_stop: ShouldStop<'a>,
}

impl Search<'_> {
    fn run(&mut self, seeds: Vec<Schedule>) -> Result<std::convert::Infallible, End> {
        for schedule in seeds.iter().filter(|schedule| schedule.is_admissible()) {
            let candidate = Candidate::of(schedule, self.trials.horizon);
            self.corpus.add_seed(candidate.clone());
            self.attempt(candidate)?;
        }
        (0..RANDOM_RUNS).try_for_each(|_| self.attempt_random_run())?;
        loop {
            (0..LEADS_PER_RANDOM_RUN).try_for_each(|_| self.follow_a_lead())?;
            self.attempt_random_run()?;
        }
    }

    fn attempt_random_run(&mut self) -> Result<(), End> {
        self.check_effort()?;
        let (mut schedule, broken) = random_run(self.instance, self.goal, self.dice.seed(), self.should_stop)?;
        self.trials.states += schedule.rounds.len() as u64 + 1;
        // Edits are easier to build on an adversary that does nothing else.
        if !broken && self.dice.coin() {
            schedule.rounds.clear();
        }
        self.attempt(Candidate::of(&schedule, self.trials.horizon))
    }

    fn follow_a_lead(&mut self) -> Result<(), End> {
        let Some(lead) = self.corpus.lead(&mut self.dice) else { return Ok(()) };
        let trace = self.trials.trace(&lead.run, lead.spot)?;
        for _ in 0..EDITS_PER_LEAD {
            let edited = Editor::new(self.instance, &lead, &trace, &mut self.dice).edited();
            self.attempt(edited)?;
        }
        Ok(())
    }

    fn attempt(&mut self, candidate: Candidate) -> Result<(), End> {
        self.check_effort()?;
        let candidate = Rc::new(candidate);
        if self.trials.breaks_goal(&candidate, &mut self.corpus)? {
            let schedule = self.trials.schedule(&candidate)?;
            if schedule.breach(self.goal).map_err(Halt::Faulty)?.is_some() {
                return Err(End::Found(Box::new(schedule)));
            }
        }
        Ok(())
    }

    fn check_effort(&self) -> Result<(), End> {
        // It is called once for each run.
        add_work(
            (self.instance.k() * self.goal.horizon(self.instance)) as u64 * work_of_a_remembered_step(self.instance),
        );
        poll(self.should_stop)?;
        if self.trials.states * self.instance.k() as u64 >= self.robot_steps { Err(End::Spent) } else { Ok(()) }
    }
}
