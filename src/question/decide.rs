//! Following the route of stages to a verdict.

use super::build::build_digest;
use super::campaign::{Campaign, Ending, Ledger};
use super::checkpoint::Journal;
use super::runner::{Watch, catch_panic};
use super::{Answer, Checkpoint, Question, Runner};
use crate::concrete::{sample, shrink};
use crate::explore::{Halt, Reduction, Reductions, Route, Stage, Tally};
use crate::program::Goal;
use crate::simulate::Script;
use crate::verdict::{Report, Shard, StageReport, StageResult, Verdict};
use std::time::Instant;

/// The robot steps to spend on random runs before the search, within the limits on their number.
const SAMPLING_EFFORT: usize = 1_000_000;
const SAMPLED_RUNS: (usize, usize) = (8, 256);

/// How the search of a question ended.
pub(super) enum Conclusion {
    Holds,
    Counterexample(Box<Script>),
    Halted(Halt),
    Undecided(String),
}

/// The work on one question so far.
pub(super) struct Inquiry<'a> {
    pub question: &'a Question,
    pub watch: &'a Watch,
    pub report: Report,
    /// All that was searched.
    pub effort: Tally,
    pub used: Reductions,
    /// The stages that the verdict rests on: each one's place in the report, reductions and tally.
    proof: Vec<(usize, Reductions, Tally)>,
    started: Instant,
}

impl Runner {
    /// An error is a checkpoint that cannot be written. All else is a verdict.
    pub fn decide(&self, question: &Question, checkpoint: Option<&mut Checkpoint>) -> Result<Answer, String> {
        self.inquire(question, |inquiry| {
            let mut journal = Journal::new(checkpoint, question);
            match inquiry.try_random_runs() {
                Some(conclusion) => Ok(conclusion),
                None => self.pool.install(|| inquiry.follow_route(&mut journal)),
            }
        })
    }

    pub(super) fn inquire(
        &self,
        question: &Question,
        search: impl FnOnce(&mut Inquiry<'_>) -> Result<Conclusion, String>,
    ) -> Result<Answer, String> {
        let mut report = Report::blank(&question.instance, &question.goal);
        if question.shard.is_some() {
            report.notes.push(Report::SHARD_NOTE.to_owned());
            (report.shard, report.build) = (question.shard, Some(build_digest(question)?));
        }
        self.watched(report.subject.to_string(), |watch| {
            let (effort, used, proof) = (Tally::default(), Reductions::NONE, Vec::new());
            let mut inquiry = Inquiry { question, watch, report, effort, used, proof, started: Instant::now() };
            let conclusion = search(&mut inquiry)?;
            Ok(inquiry.conclude(conclusion))
        })
    }
}

impl Inquiry<'_> {
    fn try_random_runs(&mut self) -> Option<Conclusion> {
        let Question { instance, goal, reductions, shard, .. } = self.question;
        self.used = reductions.filter(|allowed| allowed.has(Reduction::Sampling))?.only(Reduction::Sampling);
        let runs =
            (SAMPLING_EFFORT / (instance.n() * instance.last_round.max(1))).clamp(SAMPLED_RUNS.0, SAMPLED_RUNS.1);
        let mut tally = Tally::default();
        let found = catch_panic(|| sample(instance, goal, 0..runs as u64, &|| self.watch.should_stop(), &mut tally));
        // Every shard makes the same runs, so only the first counts them.
        if shard.is_none_or(|shard| shard.index == 0) {
            self.effort.add(tally);
        }
        found.map_or_else(
            |halt| Some(Conclusion::Halted(halt)),
            |found| found.map(|it| Conclusion::Counterexample(it.into())),
        )
    }

    fn follow_route(&mut self, journal: &mut Journal<'_>) -> Result<Conclusion, String> {
        let mut route = Route::new(&self.question.instance, &self.question.goal, self.question.reductions);
        while let Some(stage) = route.stage() {
            let (ledger, ending) = self.search(&stage, journal)?;
            let line = self.report.stages.len() - 1;
            match (ending, ledger.doubt) {
                (Ending::Failed(error), _) => return Err(error),
                (Ending::Halted(halt), _) => return Ok(Conclusion::Halted(halt)),
                (Ending::Counterexample(script), _) => {
                    self.report.stages[line].result = StageResult::Violated;
                    return Ok(Conclusion::Counterexample(script));
                }
                (Ending::Finished, None) => {
                    self.report.stages[line].result = StageResult::Proved;
                    self.proof.push((line, stage.reductions(), ledger.tally));
                    route.stage_holds();
                }
                (Ending::Finished, Some((doubt, _))) => {
                    self.report.stages[line].result = StageResult::Replaced;
                    self.report.stages[line].reason = Some(doubt.explain().to_owned());
                    if !route.stage_is_in_doubt(&doubt) {
                        return Ok(Conclusion::Undecided(doubt.explain().to_owned()));
                    }
                    for (line, ..) in self.proof.drain(route.proved()..) {
                        self.report.stages[line].result = StageResult::Replaced;
                    }
                }
            }
        }
        Ok(Conclusion::Holds)
    }

    /// Searches what the journal does not have of the stage yet, and adds its line to the report.
    fn search(&mut self, stage: &Stage<'_>, journal: &mut Journal<'_>) -> Result<(Ledger, Ending), String> {
        let shard = self.question.shard.unwrap_or(Shard::WHOLE);
        let campaign = Campaign { stage, shard, census: self.question.census, watch: self.watch };
        let (mut ledger, classes) = (journal.next_stage(stage.label())?, campaign.count_classes());
        let (mut ending, mut effort) = (Ending::Finished, Tally::default());
        if !ledger.finished {
            self.watch.progress.begin(stage.label(), ledger.classes_done, classes);
            (ending, effort) = campaign.run(&mut ledger, &mut |ledger| journal.note(ledger));
            let saved = journal.flush(&ledger);
            // A full disk must not cost the counterexample.
            if !matches!(ending, Ending::Counterexample(_)) {
                saved?;
            }
        }
        // A second count, so that "holds" does not rest on the ledger's word alone.
        let is_proved = matches!(ending, Ending::Finished) && ledger.doubt.is_none();
        if is_proved && self.watch.should_stop() && classes.is_none() {
            ending = Ending::Halted(Halt::Stopped);
        } else if is_proved && !campaign.accounts_for_all(&ledger, classes) {
            ending = Ending::Halted(Halt::Faulty(format!("the classes done do not add up in {}", ledger.stage)));
        }
        self.used = self.used.union(stage.reductions());
        effort.add(Tally { census: None, ..ledger.tally.clone() });
        self.report.stages.push(StageReport {
            stage: stage.label(),
            result: StageResult::Unfinished,
            classes_done: ledger.classes_done,
            classes,
            states: effort.states,
            reason: None,
        });
        self.effort.add(Tally { census: None, ..effort });
        Ok((ledger, ending))
    }

    fn conclude(mut self, conclusion: Conclusion) -> Answer {
        let (mut counterexample, mut proved) = (None, Tally::default());
        let goal = &self.question.goal;
        match conclusion {
            Conclusion::Holds => {
                self.report.verdict = Verdict::Holds;
                self.used =
                    self.proof.iter().fold(Reductions::NONE, |used, (_, reductions, _)| used.union(*reductions));
                self.proof.drain(..).for_each(|(.., tally)| proved.add(tally));
                self.report.vacuous = matches!(goal, Goal::Lemma(..)) && proved.span.is_none();
                if self.report.vacuous && self.question.shard.is_none() {
                    self.report.notes.push(Report::VACUOUS_NOTE.to_owned());
                }
            }
            Conclusion::Counterexample(script) => {
                let script = shrink(*script, goal, &|| self.watch.should_stop());
                if let Ok(Some(breach)) = script.breach(goal) {
                    self.report.verdict = Verdict::Violated;
                    (self.report.property, self.report.round) = (Some(breach.name.to_owned()), Some(breach.round));
                    counterexample = Some((script, breach));
                } else {
                    self.report.reason =
                        Some("a counterexample failed on replay; is the step a pure function?".to_owned());
                }
            }
            Conclusion::Halted(halt) => self.report.reason = Some(self.explain(halt)),
            Conclusion::Undecided(reason) => self.report.reason = Some(reason),
        }
        let Inquiry { mut report, effort, used, started, .. } = self;
        (report.states, report.successors, report.stored_bytes) =
            (effort.states, effort.successors, effort.stored_bytes);
        report.reductions = used.names().into_iter().map(str::to_owned).collect();
        report.seconds = started.elapsed().as_micros() as f64 / 1e6;
        Answer { report, counterexample, span: proved.span, memories: proved.census.map(|census| census.len()) }
    }

    fn explain(&self, halt: Halt) -> String {
        match halt {
            Halt::Stopped => self.watch.reason().unwrap_or_else(|| "stopped".to_owned()),
            Halt::OutOfMemory => "ran out of memory".to_owned(),
            Halt::Gap(gap) => gap.explain().to_owned(),
            Halt::Faulty(fault) => fault,
        }
    }
}
