//! From a "holds" of the engine to one of the checker.

use super::allowance::Allowance;
use super::lines::Line;
use super::runner::{Watch, catch_panic};
use super::work::{Certification, Conclusion, Work};
use super::{Question, Runner};
use crate::checker::base::{Poll, Refusal};
use crate::checker::{self, Certified, Proof};
use crate::effort::{Halt, Tally};
use crate::explore::{End, Reductions};
use crate::program::{Goal, Instance};
use crate::prove::{Attempt, Diagnosis, Found, Notebook, Part, Prover};
use crate::ring::narrow;
use crate::verdict::{Cover, StageReport, StageResult, Trust, initial_configurations};
use std::sync::Arc;

/// The search for a certificate gives up after a turn with this budget.
const LAST_BUDGET: usize = 1 << 29;

/// A turn of views takes about as long as one of the plan if so many runs use their whole budget.
const USUAL_RUNS: u64 = 8;

/// When the plan has covered every run, a certificate is still sought for one more turn, and at least up to this budget.
const LATE_BUDGET: u64 = 1 << 21;

/// Failing that, the checker plays every run, if that takes so few polls.
const POLLS_TO_EXHAUST: u64 = 1 << 18;

/// Both are so much larger for a user who has asked for the certificate.
const PATIENCE: u64 = 64;

/// The most runs of the step that the checker gets to count memories.
const POLLS_TO_COUNT: u64 = 1 << 20;

/// The budget of views in the first turn. Each turn of each strategy has `GROWTH` times that of the last.
pub(super) const FIRST_BUDGET: u64 = 1 << 15;
pub(super) const GROWTH: u64 = 4;

const STAGE: &str = "views";
const LATE_STAGE: &str = "it holds; seeking a certificate, which --no-certify skips";

pub(super) struct Certifier<'a> {
    question: &'a Question,
    watch: &'a Watch,
    certifies: bool,
    /// Or why no certificate of views can be had.
    prover: Result<Prover<'a>, String>,
    /// That of its last search.
    budget: u64,
    found: Option<Found>,
    /// The prover's last words.
    diagnosis: Diagnosis,
    /// Whether the verdict rests on `found` alone.
    is_adopted: bool,
}

impl<'a> Certifier<'a> {
    pub fn new(question: &'a Question, watch: &'a Watch, certifies: bool) -> Certifier<'a> {
        let prover = Prover::new(&question.instance, &question.goal);
        Certifier {
            question,
            watch,
            certifies,
            prover,
            budget: 0,
            found: None,
            diagnosis: Diagnosis::default(),
            is_adopted: false,
        }
    }

    /// One that seeks just a shard's part of a proof.
    pub fn of_part(mut self, part: Part) -> Certifier<'a> {
        if let Ok(prover) = &mut self.prover {
            prover.part = Some(part);
        }
        self
    }

    pub fn keep_notes_in(&mut self, notebook: Arc<dyn Notebook>) {
        if let Ok(prover) = &mut self.prover {
            prover.notebook = Some(notebook);
        }
    }

    pub fn has_hope(&self) -> bool {
        self.prover.is_ok()
    }

    pub fn into_diagnosis(self) -> Diagnosis {
        self.prover.map_or(self.diagnosis, |prover| prover.diagnosis())
    }

    pub fn defers_sets(&self) -> bool {
        self.prover.as_ref().is_ok_and(Prover::defers_sets)
    }

    /// Whether a proof is found in a turn that gives each run `budget`. Where few runs are left, they share what more would get.
    pub fn take_turn(&mut self, budget: u64) -> Result<bool, Halt> {
        let (mut own, all) = (budget.max(self.budget), budget.saturating_mul(USUAL_RUNS));
        while !self.search(own, STAGE)? {
            let has_work_left = self.prover.as_ref().is_ok_and(|prover| (prover.work() as u64) < all / 2);
            if !has_work_left || own >= all || self.watch.should_stop() {
                return Ok(false);
            }
            own = own.saturating_mul(2);
        }
        Ok(true)
    }

    /// Whether a proof is found within `budget`.
    fn search(&mut self, budget: u64, stage: &str) -> Result<bool, Halt> {
        let (Ok(prover), watch) = (&mut self.prover, self.watch) else { return Ok(false) };
        self.budget = budget;
        let budget = usize::try_from(budget).map_or(LAST_BUDGET, |budget| budget.min(LAST_BUDGET));
        watch.progress.begin(stage.to_owned(), 0, None);
        let reason = match catch_panic(|| Ok(prover.attempt(budget, &|| watch.should_stop())))? {
            Attempt::Stopped => return Ok(false),
            Attempt::OverBudget if budget < LAST_BUDGET => return Ok(false),
            Attempt::OverBudget => "a certificate would be too large".to_owned(),
            Attempt::Open(reason) => reason,
            Attempt::Proved(found) => {
                self.found = Some(found);
                "a proof has been found".to_owned()
            }
        };
        if self.found.is_none() {
            self.diagnosis = prover.diagnosis();
        }
        // That frees its views.
        self.prover = Err(reason);
        Ok(self.found.is_some())
    }

    /// Lets the proof that was found take the place of all other work.
    pub fn adopt(&mut self, work: &mut Work<'_>) -> Conclusion {
        let found = self.found.as_ref().expect("a proof was found");
        let (classes, states) = match &found.proof {
            Proof::Part { cases, .. } => (cases.len() as u64, found.views as u64),
            // Every shard finds the same proof, so only the first counts it.
            _ if self.question.shard.is_some_and(|shard| shard.index > 0) => (0, 0),
            _ => (1, found.views as u64),
        };
        work.report.covers = Some(Cover::of(&found.proof));
        let report = StageReport {
            stage: format!("rounds 0..{}, {STAGE}", self.question.goal.horizon(&self.question.instance)),
            result: StageResult::Proved,
            classes_done: classes,
            classes: Some(classes),
            states,
            reason: None,
        };
        let tally = Tally {
            states,
            stored_bytes: states * size_of::<checker::views::View>() as u64,
            span: found.span,
            ..Tally::default()
        };
        work.lines = vec![Line { report, reductions: Reductions::NONE, tally }];
        self.is_adopted = true;
        Ok(None)
    }

    /// Has the checker judge a conclusion that the goal holds.
    pub fn finish(mut self, conclusion: Conclusion, work: &mut Work<'_>) -> Conclusion {
        let memories = conclusion?;
        if self.certifies {
            let last = self.budget.saturating_mul(GROWTH).max(LATE_BUDGET).saturating_mul(self.patience());
            while self.budget < last && self.has_hope() && !self.watch.should_stop() {
                self.search(self.budget.saturating_mul(GROWTH).max(FIRST_BUDGET), LATE_STAGE)?;
            }
        }
        work.report.proof = self.found.as_ref().map(|found| found.summary.clone());
        work.certification = match self.found.take() {
            _ if !self.certifies => Certification::Missing(Trust::SKIPPED.to_owned()),
            Some(found) => self.submit(found.proof, work)?,
            None if steps_to_exhaust(self.question) <= POLLS_TO_EXHAUST * self.patience() => {
                self.submit(Proof::Exhaustion, work)?
            }
            None => self.missing(),
        };
        Ok(memories)
    }

    fn submit(&self, proof: Proof, work: &mut Work<'_>) -> Result<Certification, End> {
        let (Question { instance, goal, shard, .. }, watch) = (self.question, self.watch);
        let is_exhaustion = matches!(proof, Proof::Exhaustion);
        let allowance = Allowance::new(POLLS_TO_EXHAUST * self.patience());
        let should_stop = |_: usize| is_exhaustion && allowance.poll_is_refused() || watch.should_stop();
        watch.progress.begin("checking the certificate".to_owned(), 0, None);
        let check = || match proof {
            Proof::Part { .. } => {
                checker::check_part(instance, goal, &proof, Poll(&should_stop)).map(Certification::ValidPart)
            }
            _ => checker::check(instance, goal, &proof, Poll(&should_stop)).map(Certification::Valid),
        };
        match catch_panic(|| Ok(check()))? {
            Ok(certification) => {
                work.report.covers = Some(Cover::of(&proof));
                work.report.proof.get_or_insert_with(|| "the checker has played every run".to_owned());
                work.proof = Some(proof);
                Ok(certification)
            }
            Err(Refusal::Stopped) if self.is_adopted => Err(End::Halted(Halt::Stopped)),
            Err(Refusal::Stopped) => Ok(self.missing()),
            // The run that it has found may belong to another shard.
            Err(Refusal::Invalid(_)) if is_exhaustion && shard.is_some() => Ok(self.missing()),
            Err(Refusal::Invalid(reason)) if reason == checker::exhaustion::ENDLESS_IDS => Ok(self.missing()),
            Err(Refusal::Invalid(reason)) => Err(End::Undecided(format!(
                "the checker refuses the engine's proof, which is a fault of ringcheck unless the step is not a pure \
                 function of its view: {reason}"
            ))),
        }
    }

    fn patience(&self) -> u64 {
        if self.question.is_patient { PATIENCE } else { 1 }
    }

    fn missing(&self) -> Certification {
        let reason = self.watch.reason().or_else(|| self.prover.as_ref().err().cloned());
        Certification::Missing(reason.unwrap_or_else(|| "no certificate was found within the budget".to_owned()))
    }
}

/// A low guess: one run from each start, up to rotations, and in each round every move and list of one liar.
fn steps_to_exhaust(Question { instance, goal, .. }: &Question) -> u64 {
    let starts = u64::try_from(initial_configurations(instance) / instance.n()).unwrap_or(u64::MAX);
    let lists = instance.about.exposure.list.map_or(1, |_| 2u64.saturating_pow(narrow(instance.k())));
    let choices = if instance.faulty() == 0 || instance.switches.crash { 1 } else { lists.saturating_mul(3) };
    starts.saturating_mul(choices).saturating_mul(goal.horizon(instance) as u64 + 1)
}

impl Runner {
    /// The checker's bound on the memories of a robot, unless that takes too long.
    pub fn count_memories(&self, instance: &Instance) -> Option<usize> {
        self.watched("memories".to_owned(), |watch| {
            // Where a step has stand-ins, listing its sets would only take longer.
            [true, false].into_iter().find_map(|names_sets| {
                let allowance = Allowance::new(POLLS_TO_COUNT);
                let poll = Poll(&|_| allowance.poll_is_refused() || watch.should_stop());
                catch_panic(|| Ok(checker::automaton::count_memories(instance, names_sets, poll).ok())).ok()?
            })
        })
    }

    /// Judges a stored proof. The outer error says which limit ended the check, and the inner where the proof fails.
    pub fn certify(
        &self,
        instance: &Instance,
        goal: &Goal,
        proof: &Proof,
    ) -> Result<Result<Certified, String>, String> {
        self.watched("certificate".to_owned(), |watch| {
            let check = || Ok(checker::check(instance, goal, proof, Poll(&|_| watch.should_stop())));
            match self.pool.install(|| catch_panic(check)) {
                Ok(Ok(certified)) => Ok(Ok(certified)),
                Ok(Err(Refusal::Invalid(reason))) | Err(Halt::Faulty(reason)) => Ok(Err(reason)),
                Ok(Err(Refusal::Stopped)) | Err(_) => Err(super::work::explain(Halt::Stopped, watch)),
            }
        })
    }
}
