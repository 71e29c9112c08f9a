//! The table of strategies, which take turns under growing budgets of work.
//!
//! No one strategy is best: a proof by views is quick where there is one and hopeless where there is none, and a late
//! fault may show at once in a search that a clever one buries. Each turn has four times the budget of the last. So a
//! question costs a few times what its best strategy would need alone.

use super::allowance::Allowance;
use super::certify::Certifier;
use super::checkpoint::Journal;
use super::lines::Lines;
use super::runner::catch_panic;
use super::work::{Conclusion, Work};
use super::{Answer, Checkpoint, Question, Runner};
use crate::concrete::sample;
use crate::effort::{Halt, Tally};
use crate::explore::{self, End, Reduction, Reductions};

#[derive(Clone, Copy, PartialEq)]
enum Strategy {
    /// The search for a certificate. It never finds a counterexample.
    Views,
    /// The plan of reduced searches.
    Plan,
    RandomRuns,
    PlanWithoutCuts,
    Literal,
}

/// Each with its budget in the first turn: of cases in a run of views, of polls, or of robots' steps.
const STRATEGIES: [(Strategy, u64); 5] = [
    (Strategy::Views, 1 << 15),
    (Strategy::Plan, 1 << 20),
    (Strategy::RandomRuns, 1 << 18),
    (Strategy::PlanWithoutCuts, 1 << 18),
    (Strategy::Literal, 1 << 16),
];

/// The same where the plan has no reduced search. Each of its polls is then a round of the simulator, and costs far more.
const CONCRETE_STRATEGIES: [(Strategy, u64); 4] = [
    (Strategy::Views, 1 << 17),
    (Strategy::Plan, 1 << 13),
    (Strategy::RandomRuns, 1 << 15),
    (Strategy::Literal, 1 << 10),
];

const GROWTH: u64 = 4;

/// The robots' steps to spend on random runs before the first turn, within the limits on their number.
const OPENING_STEPS: usize = 10_000;
const OPENING_RUNS: (usize, usize) = (2, 16);

/// The strategies that are still in play.
fn table(question: &Question) -> Vec<(Strategy, u64)> {
    let is_default = question.reductions == Some(Reductions::ALL) && question.shard.is_none();
    let is_wanted = |strategy: Strategy| match strategy {
        Strategy::Plan => true,
        // Only the plan counts memories.
        Strategy::Views => question.reductions.is_some() && !question.counts_memories,
        Strategy::RandomRuns | Strategy::PlanWithoutCuts | Strategy::Literal => is_default && !question.counts_memories,
    };
    let is_reduced = explore::is_within_the_reductions(&question.instance, &question.goal);
    let strategies = if is_reduced { &STRATEGIES[..] } else { &CONCRETE_STRATEGIES };
    strategies.iter().copied().filter(|&(strategy, _)| is_wanted(strategy)).collect()
}

struct Turns<'w, 'a> {
    work: &'w mut Work<'a>,
    checkpoint: Option<&'w mut Checkpoint>,
    certifier: Certifier<'a>,
    runs_tried: u64,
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
    pub fn decide(&self, question: &Question, checkpoint: Option<&mut Checkpoint>) -> Result<Answer, String> {
        self.work_on(question, |work| self.pool.install(|| take_turns(work, checkpoint)))
    }
}

fn take_turns(work: &mut Work<'_>, checkpoint: Option<&mut Checkpoint>) -> Conclusion {
    let (question, watch) = (work.question, work.watch);
    let mut table = table(question);
    // Whoever divides, saves or restricts the plan means the plan to run.
    if checkpoint.is_some() || question.shard.is_some() || question.reductions != Some(Reductions::ALL) {
        table.sort_by_key(|&(strategy, _)| strategy != Strategy::Plan);
    }
    let mut turns =
        Turns { certifier: Certifier::new(question, watch, work.certifies), work, checkpoint, runs_tried: 0 };
    let steps_of_a_run = question.instance.n() * question.instance.last_round.max(1);
    turns.try_random_runs((OPENING_STEPS / steps_of_a_run).clamp(OPENING_RUNS.0, OPENING_RUNS.1) as u64)?;
    loop {
        for (strategy, budget) in std::mem::take(&mut table).into_iter().collect::<Vec<(Strategy, u64)>>() {
            match turns.play(strategy, budget) {
                Turn::Decided(conclusion) => return turns.certifier.finish(conclusion, turns.work),
                Turn::OverBudget => table.push((strategy, budget.saturating_mul(GROWTH))),
                Turn::Exhausted => {}
            }
            if watch.should_stop() {
                return Err(End::Halted(Halt::Stopped));
            }
        }
        match &mut table[..] {
            [(Strategy::Plan, budget)] => *budget = u64::MAX,
            left if left.iter().any(|&(strategy, _)| matches!(strategy, Strategy::Plan | Strategy::Views)) => {}
            _ => return Err(End::Undecided(turns.work.undecided.take().unwrap_or_default())),
        }
    }
}

impl Turns<'_, '_> {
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
                match self.try_random_runs(budget / (instance.k() * (instance.last_round + 1)) as u64) {
                    Ok(()) => Turn::OverBudget,
                    Err(end) => Turn::Decided(Err(end)),
                }
            }
            Strategy::Plan => self.follow_plan(self.work.question, budget, true),
            Strategy::PlanWithoutCuts | Strategy::Literal => {
                let reductions = (strategy != Strategy::Literal).then(|| Reductions::ALL.without(Reduction::Cuts));
                self.follow_plan(&Question { reductions, ..self.work.question.clone() }, budget, false)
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
        let found = catch_panic(|| sample(instance, goal, seeds, &|| watch.should_stop(), &mut tally));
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
            (self.work.advice, self.work.lines) = (lines.advice(&conclusion), lines.all);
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
