//! The table of strategies, which take turns under growing budgets of work.
//!
//! No one strategy is best: a proof by views is quick where there is one and hopeless where there is none, and a late
//! fault may show at once in a search that a clever one buries. Each turn has four times the budget of the last. So a
//! question costs a few times what its best strategy would need alone.

use super::advice::advice;
use super::allowance::Allowance;
use super::certify::{Certifier, FIRST_BUDGET, GROWTH};
use super::checkpoint::{Journal, Notes};
use super::division::part_of;
use super::lines::Lines;
use super::runner::{Watch, catch_panic};
use super::smaller::SmallerRings;
use super::work::{Conclusion, Work};
use super::{Answer, Checkpoint, Question, Runner};
use crate::concrete::sample;
use crate::effort::{Halt, Tally, work_of_a_remembered_step, work_of_a_step};
use crate::explore::{self, End, Reduction, Reductions};
use crate::ring::narrow;
use crate::verdict::{Cover, Report, Verdict};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Strategy {
    /// The search for a shard's part of a certificate.
    Cases,
    /// The search for a certificate. It never finds a counterexample.
    Views,
    /// The plan of reduced searches.
    Plan,
    RandomRuns,
    PlanWithoutCuts,
    Literal,
}

/// Each with its budget in the first turn: of cases in one run of views, or else of [work](crate::effort::add_work).
const STRATEGIES: [(Strategy, u64); 6] = [
    // A small ring has had such a proof, so it is three turns ahead.
    (Strategy::Cases, 1 << 21),
    (Strategy::Views, FIRST_BUDGET),
    (Strategy::Plan, 1 << 22),
    (Strategy::RandomRuns, 1 << 19),
    (Strategy::PlanWithoutCuts, 1 << 19),
    (Strategy::Literal, 1 << 19),
];

/// A cut can bury a fault that concrete runs show at once. So the first turn without cuts is long enough to come to those.
const LEAST_WITHOUT_CUTS: u64 = 1 << 23;

/// A plan that is all but hopeless gets a budget that is so many times smaller.
const LISTING_SHARE: u64 = 8;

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
        Strategy::Cases => question.shard.is_some(),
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
    /// If the shards divide the cases of a proof, the one for this shard's. The plan then searches all its classes.
    part: Option<Certifier<'a>>,
    notes: Option<Arc<Notes>>,
    standing: Standing,
}

/// What one turn leaves to the next, besides views.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Standing {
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
    let Work { question, watch, certifies, .. } = *work;
    let part = part_of(question, watch).map(|part| Certifier::new(question, watch, certifies).of_part(part));
    let (mut smaller, mut turns) = (SmallerRings::new(question), Turns { checkpoint, part, notes, ..Turns::new(work) });
    if let Some(notes) = &turns.notes {
        turns.part.iter_mut().chain([&mut turns.certifier]).for_each(|it| it.keep_notes_in(notes.clone()));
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

fn seek_a_proof(certifier: &mut Certifier<'_>, budget: u64, work: &mut Work<'_>) -> Turn {
    match certifier.take_turn(budget) {
        Ok(true) => Turn::Decided(certifier.adopt(work)),
        Ok(false) if certifier.has_hope() => Turn::OverBudget,
        Ok(false) => Turn::Exhausted,
        Err(halt) => Turn::Decided(Err(End::Halted(halt))),
    }
}

impl<'w, 'a> Turns<'w, 'a> {
    fn new(work: &'w mut Work<'a>) -> Turns<'w, 'a> {
        let certifier = Certifier::new(work.question, work.watch, work.certifies);
        Turns { certifier, work, checkpoint: None, part: None, notes: None, standing: Standing::default() }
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
                    Strategy::Plan if self.must_list_sets(budget.saturating_mul(scale)) => {
                        budget.saturating_mul(scale) / LISTING_SHARE
                    }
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

    /// Whether the plan would spend all of `budget` on the sets of IDs that one question can give, which views need not list.
    fn must_list_sets(&self, budget: u64) -> bool {
        let instance = &self.work.question.instance;
        let sets = 2u64.saturating_pow(narrow(instance.k()));
        self.certifier.defers_sets() && sets.saturating_mul(work_of_a_step(instance)) > budget
    }

    /// A turn that found nothing in an earlier run would find nothing now.
    fn play_unless_noted(&mut self, strategy: Strategy, budget: u64, scale: u64) -> Turn {
        // Views go on from their last turn, and note each layer.
        let Some(notes) = self.notes.clone().filter(|_| !matches!(strategy, Strategy::Cases | Strategy::Views)) else {
            return self.play(strategy, budget);
        };
        let key = format!("{strategy:?}/{scale}");
        if let Some(standing) = notes.take(&key) {
            (self.standing, self.work.effort) = standing;
            return Turn::OverBudget;
        }
        let turn = self.play(strategy, budget);
        if matches!(turn, Turn::OverBudget) && self.work.watch.reason().is_none() {
            notes.add(&key, &(self.standing, &self.work.effort));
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
            Strategy::Cases => {
                let turn = self.part.as_mut().map_or(Turn::Exhausted, |part| seek_a_proof(part, budget, self.work));
                if let Some(part) = self.part.take_if(|_| matches!(turn, Turn::Decided(_))) {
                    self.certifier = part;
                }
                turn
            }
            Strategy::Views => seek_a_proof(&mut self.certifier, budget, self.work),
            Strategy::RandomRuns => {
                let run = (instance.k() * (instance.last_round + 1)) as u64 * work_of_a_remembered_step(instance);
                match self.try_random_runs(budget / run) {
                    Ok(()) => Turn::OverBudget,
                    Err(end) => Turn::Decided(Err(end)),
                }
            }
            // Other shards may have proved cases, with which a share of the classes would not add up.
            Strategy::Plan if self.part.is_some() => {
                let turn = self.follow_plan(&Question { shard: None, ..self.work.question.clone() }, budget, true);
                self.work.report.covers = matches!(turn, Turn::Decided(Ok(_))).then_some(Cover::All);
                turn
            }
            Strategy::Plan => self.follow_plan(self.work.question, budget, true),
            // It would only repeat the plan, or itself.
            Strategy::PlanWithoutCuts if !self.standing.has_cut || budget <= self.standing.tried_without_cuts => {
                Turn::OverBudget
            }
            // It stores every placement before its first round.
            Strategy::Literal if (instance.n() as u64).saturating_pow(narrow(instance.k())) > budget => {
                Turn::OverBudget
            }
            Strategy::PlanWithoutCuts => {
                self.standing.tried_without_cuts = budget;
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
        let (seeds, mut tally) = (self.standing.runs_tried..self.standing.runs_tried + runs, Tally::default());
        self.standing.runs_tried = seeds.end;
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
            self.standing.has_cut = lines.all.iter().any(|line| line.reductions.has(Reduction::Cuts));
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
