//! The table of strategies, which take turns under growing budgets of work.
//!
//! No one strategy is best: a proof by views is quick where there is one and hopeless where there is none, and a late
//! fault may show at once in a search that a clever one buries. Each turn has four times the budget of the last. So a
//! question costs a few times what its best strategy would need alone.

use super::advice::advice;
use super::allowance::Allowance;
use super::certify::Certifier;
use super::checkpoint::{Journal, Notes};
use super::lines::Lines;
use super::runner::{Watch, catch_panic};
use super::smaller::SmallerRings;
use super::work::{Conclusion, Work};
use super::{Answer, Checkpoint, Question, Runner};
use crate::concrete::sample;
use crate::effort::{Halt, Tally, work_of_a_remembered_step};
use crate::explore::{self, End, Reduction, Reductions};
use crate::ring::narrow;
use crate::verdict::{Report, Verdict};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Strategy {
    /// The search for a certificate. It never finds a counterexample.
    Views,
    /// The plan of reduced searches.
    Plan,
    RandomRuns,
    PlanWithoutCuts,
    Literal,
}

/// Each with its budget in the first turn: of cases in one run of views, or else of [work](crate::effort::add_work).
const STRATEGIES: [(Strategy, u64); 5] = [
    (Strategy::Views, 1 << 15),
    (Strategy::Plan, 1 << 22),
    (Strategy::RandomRuns, 1 << 19),
    (Strategy::PlanWithoutCuts, 1 << 19),
    (Strategy::Literal, 1 << 19),
];

const GROWTH: u64 = 4;

/// A cut can bury a fault that concrete runs show at once. So the first turn without cuts is long enough to come to those.
const LEAST_WITHOUT_CUTS: u64 = 1 << 23;

/// After each turn, smaller rings are tried under budgets that are so many times smaller.
const SMALLER_RINGS_SHARE: u64 = 32;

/// The robots' steps to spend on random runs before the first turn, within the limits on their number.
const OPENING_STEPS: usize = 10_000;
const OPENING_RUNS: (usize, usize) = (2, 16);

fn is_default(question: &Question) -> bool {
    question.reductions == Some(Reductions::ALL) && question.shard.is_none() && !question.counts_memories
}

/// The strategies that suit the question.
fn table(question: &Question) -> Vec<(Strategy, u64)> {
    let is_wanted = |strategy: Strategy| match strategy {
        Strategy::Plan => true,
        // Only the plan counts memories.
        Strategy::Views => question.reductions.is_some() && !question.counts_memories,
        Strategy::RandomRuns | Strategy::PlanWithoutCuts | Strategy::Literal => is_default(question),
    };
    STRATEGIES.into_iter().filter(|&(strategy, _)| is_wanted(strategy)).collect()
}

struct Turns<'w, 'a> {
    work: &'w mut Work<'a>,
    checkpoint: Option<&'w mut Checkpoint>,
    certifier: Certifier<'a>,
    notes: Option<Arc<Notes>>,
    runs_tried: u64,
    /// Whether the main plan has come to a cut.
    has_cut: bool,
    /// The budget under which the plan without cuts has found nothing.
    tried_without_cuts: u64,
}

/// What a turn of a strategy comes to.
enum Turn {
    Decided(Conclusion),
    OverBudget,
    /// No larger budget would help.
    Exhausted,
}

impl Runner {
    /// An error is a checkpoint that cannot be used, or a mistake in a script. All else is a verdict.
    pub fn decide(&self, question: &Question, mut checkpoint: Option<&mut Checkpoint>) -> Result<Answer, String> {
        let notes = checkpoint.as_ref().map(|checkpoint| Arc::new(checkpoint.open_notes(question)));
        // A limit may also leave a "holds" without its certificate, which a resumed run can still find.
        let mut was_stopped = false;
        let answer = self.work_on(question, |work| {
            let conclusion = self.pool.install(|| take_turns(work, checkpoint.as_deref_mut(), notes.clone()));
            was_stopped = work.watch.reason().is_some();
            conclusion
        })?;
        if let Some((checkpoint, notes)) = checkpoint.zip(notes) {
            checkpoint.close_notes(question, &notes, !was_stopped && answer.report.verdict != Verdict::Incomplete);
        }
        Ok(answer)
    }
}

fn take_turns(work: &mut Work<'_>, checkpoint: Option<&mut Checkpoint>, notes: Option<Arc<Notes>>) -> Conclusion {
    let (mut smaller, mut turns) = (SmallerRings::new(work.question), Turns { checkpoint, notes, ..Turns::new(work) });
    if let Some(notes) = turns.notes.clone() {
        turns.certifier.keep_notes_in(notes);
    }
    let conclusion = turns.until_decided(&mut smaller);
    // Freeing the views takes a while, and the backstop may end the process before that is done.
    turns.notes.iter().filter(|_| turns.work.watch.reason().is_some()).for_each(|notes| notes.save());
    match conclusion {
        Err(end @ (End::Undecided(_) | End::Halted(Halt::Stopped | Halt::OutOfMemory | Halt::OverBudget))) => {
            let notes = advice(&turns.work.question.instance, turns.certifier.into_diagnosis());
            turns.work.report.notes.extend(notes.into_iter().chain(smaller.note));
            Err(end)
        }
        conclusion => turns.certifier.finish(conclusion, turns.work),
    }
}

/// The verdict, if one turn of each strategy finds it with a share of its budget at this `scale`.
fn decide_in_one_turn(question: &Question, watch: &Watch, scale: u64) -> Option<&'static str> {
    let mut work = Work::new(question, watch, Report::blank(&question.instance, &question.goal), false);
    let mut turns = Turns::new(&mut work);
    let mut decide = |(strategy, budget): (Strategy, u64)| match turns
        .play(strategy, (budget / SMALLER_RINGS_SHARE).saturating_mul(scale))
    {
        Turn::Decided(Ok(_)) => Some(Some("holds")),
        Turn::Decided(Err(End::Counterexample(_))) => Some(Some("violated")),
        Turn::Decided(Err(_)) => Some(None),
        Turn::OverBudget | Turn::Exhausted => None,
    };
    table(question).into_iter().find_map(&mut decide).flatten()
}

impl<'w, 'a> Turns<'w, 'a> {
    fn new(work: &'w mut Work<'a>) -> Turns<'w, 'a> {
        let certifier = Certifier::new(work.question, work.watch, work.certifies);
        Turns { certifier, work, checkpoint: None, notes: None, runs_tried: 0, has_cut: false, tried_without_cuts: 0 }
    }

    fn until_decided(&mut self, smaller: &mut SmallerRings<'_>) -> Conclusion {
        let (question, watch) = (self.work.question, self.work.watch);
        let mut table = table(question);
        // Whoever restricts the plan means the plan to run.
        if question.reductions != Some(Reductions::ALL) {
            table.sort_by_key(|&(strategy, _)| strategy != Strategy::Plan);
        }
        let steps_of_a_run = question.instance.n() * question.instance.last_round.max(1);
        self.try_random_runs((OPENING_STEPS / steps_of_a_run).clamp(OPENING_RUNS.0, OPENING_RUNS.1) as u64)?;
        let mut scale: u64 = 1;
        loop {
            for (strategy, budget) in table.clone() {
                let budget = match strategy {
                    Strategy::Plan if table.len() == 1 => u64::MAX,
                    Strategy::PlanWithoutCuts => budget.saturating_mul(scale).max(LEAST_WITHOUT_CUTS),
                    _ => budget.saturating_mul(scale),
                };
                match self.play_unless_noted(strategy, budget, scale) {
                    Turn::Decided(conclusion) => return conclusion,
                    Turn::OverBudget => {}
                    Turn::Exhausted => table.retain(|&(other, _)| other != strategy),
                }
                if watch.should_stop() {
                    return Err(End::Halted(Halt::Stopped));
                }
            }
            if !table.iter().any(|&(strategy, _)| matches!(strategy, Strategy::Plan | Strategy::Views)) {
                return Err(End::Undecided(self.work.undecided.take().unwrap_or_default()));
            }
            if is_default(question) {
                self.climb_unless_noted(smaller, scale);
            }
            scale = scale.saturating_mul(GROWTH);
        }
    }

    /// A turn that found nothing in an earlier run would find nothing now.
    fn play_unless_noted(&mut self, strategy: Strategy, budget: u64, scale: u64) -> Turn {
        // Views go on from their last turn, and note each layer.
        let Some(notes) = self.notes.clone().filter(|_| strategy != Strategy::Views) else {
            return self.play(strategy, budget);
        };
        let key = format!("{strategy:?}/{scale}");
        if let Some(standing) = notes.take(&key) {
            (self.runs_tried, self.has_cut, self.tried_without_cuts, self.work.effort) = standing;
            return Turn::OverBudget;
        }
        let turn = self.play(strategy, budget);
        if matches!(turn, Turn::OverBudget) && self.work.watch.reason().is_none() {
            notes.add(&key, &(self.runs_tried, self.has_cut, self.tried_without_cuts, &self.work.effort));
        }
        turn
    }

    fn climb_unless_noted(&self, smaller: &mut SmallerRings<'_>, scale: u64) {
        let (key, watch) = (format!("SmallerRings/{scale}"), self.work.watch);
        if let Some(standing) = self.notes.as_ref().and_then(|notes| notes.take(&key)) {
            (smaller.size, smaller.note) = standing;
            return;
        }
        smaller.climb(|smaller| decide_in_one_turn(smaller, watch, scale));
        if let Some(notes) = self.notes.as_ref().filter(|_| watch.reason().is_none()) {
            notes.add(&key, &(smaller.size, &smaller.note));
        }
    }

    fn play(&mut self, strategy: Strategy, budget: u64) -> Turn {
        let instance = &self.work.question.instance;
        match strategy {
            Strategy::Views => match self.certifier.search(budget) {
                Ok(true) => Turn::Decided(self.certifier.adopt(self.work)),
                Ok(false) if self.certifier.has_hope() => Turn::OverBudget,
                Ok(false) => Turn::Exhausted,
                Err(halt) => Turn::Decided(Err(End::Halted(halt))),
            },
            Strategy::RandomRuns => {
                let run = (instance.k() * (instance.last_round + 1)) as u64 * work_of_a_remembered_step(instance);
                match self.try_random_runs(budget / run) {
                    Ok(()) => Turn::OverBudget,
                    Err(end) => Turn::Decided(Err(end)),
                }
            }
            Strategy::Plan => self.follow_plan(self.work.question, budget, true),
            // It would only repeat the plan, or itself.
            Strategy::PlanWithoutCuts if !self.has_cut || budget <= self.tried_without_cuts => Turn::OverBudget,
            // It stores every placement before its first round.
            Strategy::Literal if (instance.n() as u64).saturating_pow(narrow(instance.k())) > budget => {
                Turn::OverBudget
            }
            Strategy::PlanWithoutCuts => {
                self.tried_without_cuts = budget;
                let reductions = Some(Reductions::ALL.without(Reduction::Cuts));
                self.follow_plan(&Question { reductions, ..self.work.question.clone() }, budget, false)
            }
            Strategy::Literal => {
                self.follow_plan(&Question { reductions: None, ..self.work.question.clone() }, budget, false)
            }
        }
    }

    fn try_random_runs(&mut self, runs: u64) -> Result<(), End> {
        let (Question { instance, goal, reductions, shard, .. }, watch) = (self.work.question, self.work.watch);
        if reductions.is_none_or(|allowed| !allowed.has(Reduction::Sampling)) {
            return Ok(());
        }
        self.work.used = Reductions::from_iter([Reduction::Sampling]);
        let (seeds, mut tally) = (self.runs_tried..self.runs_tried + runs, Tally::default());
        self.runs_tried = seeds.end;
        // The number of runs bounds their work. Left uncounted, it would be charged to the next strategy.
        let unlimited = Allowance::new(u64::MAX);
        let should_stop = || unlimited.poll_is_refused() || watch.should_stop();
        let found = catch_panic(|| sample(instance, goal, seeds, &should_stop, &mut tally));
        // Every shard makes the same runs, so only the first counts them.
        if shard.is_none_or(|shard| shard.index == 0) {
            self.work.effort.add(tally);
        }
        if matches!(found, Ok(Some(_))) {
            self.work.lines.clear();
        }
        found?.map_or(Ok(()), |schedule| Err(End::Counterexample(schedule.into())))
    }

    /// The report tells of the main plan's last turn, unless another plan decides.
    fn follow_plan(&mut self, question: &Question, polls: u64, is_main: bool) -> Turn {
        let (watch, allowance) = (self.work.watch, Allowance::new(polls));
        let journal = Journal::new(self.checkpoint.as_deref_mut().filter(|_| is_main), question);
        let mut lines = Lines::new(question, watch, &allowance, journal);
        let should_stop = || allowance.poll_is_refused() || watch.should_stop();
        let conclusion = catch_panic(|| Ok(explore::decide(question.task(), &should_stop, &mut lines)));
        let conclusion = conclusion.unwrap_or_else(|halt| Err(End::Halted(halt)));
        let is_open = matches!(conclusion, Err(End::Undecided(_) | End::Halted(Halt::Stopped)));
        // A limit may end a turn before it has come as far as the last one.
        if is_main && self.work.lines.len() <= lines.all.len() || !is_open {
            self.has_cut = lines.all.iter().any(|line| line.reductions.has(Reduction::Cuts));
            self.work.lines = lines.all;
        }
        match conclusion {
            Err(End::Halted(Halt::Stopped)) => Turn::OverBudget,
            Err(End::Undecided(reason)) => {
                self.work.undecided.get_or_insert(reason);
                Turn::Exhausted
            }
            conclusion => Turn::Decided(conclusion),
        }
    }
}
