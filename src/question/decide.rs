//! From a question to its answer: random runs, then the explorer's plan, then the report.

use super::build::build_digest;
use super::checkpoint::Journal;
use super::lines::{Line, Lines};
use super::runner::{Watch, catch_panic};
use super::{Answer, Checkpoint, Question, Runner};
use crate::concrete::{sample, shrink};
use crate::effort::{Halt, Tally};
use crate::explore::{self, End, Reduction, Reductions};
use crate::program::Goal;
use crate::verdict::{Report, StageResult, Verdict};
use std::time::Instant;

/// The robot steps to spend on random runs before the search, within the limits on their number.
const SAMPLING_EFFORT: usize = 10_000;
const SAMPLED_RUNS: (usize, usize) = (2, 16);

/// `Ok` if the goal holds, with the number of memories if the plan has counted them.
pub(super) type Conclusion = Result<Option<usize>, End>;

/// The work on one question so far.
pub(super) struct Work<'a> {
    pub question: &'a Question,
    pub watch: &'a Watch,
    pub report: Report,
    /// What was searched outside the plan.
    pub effort: Tally,
    pub used: Reductions,
    lines: Vec<Line>,
    started: Instant,
}

impl Runner {
    /// An error is a checkpoint that cannot be used, or a mistake in a script. All else is a verdict.
    pub fn decide(&self, question: &Question, checkpoint: Option<&mut Checkpoint>) -> Result<Answer, String> {
        self.work_on(question, |work| {
            work.try_random_runs()?;
            let mut lines = Lines::new(question, work.watch, Journal::new(checkpoint, question));
            let conclusion = self.follow_plan(&mut lines);
            work.report.notes.extend(lines.advice(&conclusion));
            work.lines = lines.all;
            conclusion
        })
    }

    pub(super) fn follow_plan(&self, lines: &mut Lines<'_>) -> Conclusion {
        let (task, watch) = (lines.question.task(), lines.watch);
        self.pool.install(|| catch_panic(|| Ok(explore::decide(task, &|| watch.should_stop(), lines)))?)
    }

    pub(super) fn work_on(
        &self,
        question: &Question,
        search: impl FnOnce(&mut Work<'_>) -> Conclusion,
    ) -> Result<Answer, String> {
        let mut report = Report::blank(&question.instance, &question.goal);
        if question.shard.is_some() {
            report.notes.push(Report::SHARD_NOTE.to_owned());
            (report.shard, report.build) = (question.shard, Some(build_digest(question)?));
        }
        let answer = self.watched(report.subject.to_string(), |watch| {
            let (effort, used, lines) = (Tally::default(), Reductions::NONE, Vec::new());
            let mut work = Work { question, watch, report, effort, used, lines, started: Instant::now() };
            let conclusion = search(&mut work);
            work.conclude(conclusion)
        });
        question.instance.about.check_callbacks()?;
        answer
    }
}

impl Work<'_> {
    fn try_random_runs(&mut self) -> Result<(), End> {
        let Question { instance, goal, reductions, shard, .. } = self.question;
        if reductions.is_none_or(|allowed| !allowed.has(Reduction::Sampling)) {
            return Ok(());
        }
        self.used = Reductions::from_iter([Reduction::Sampling]);
        let runs =
            (SAMPLING_EFFORT / (instance.n() * instance.last_round.max(1))).clamp(SAMPLED_RUNS.0, SAMPLED_RUNS.1);
        let mut tally = Tally::default();
        let found = catch_panic(|| sample(instance, goal, 0..runs as u64, &|| self.watch.should_stop(), &mut tally));
        // Every shard makes the same runs, so only the first counts them.
        if shard.is_none_or(|shard| shard.index == 0) {
            self.effort.add(tally);
        }
        found?.map_or(Ok(()), |schedule| Err(End::Counterexample(schedule.into())))
    }

    fn conclude(self, conclusion: Conclusion) -> Result<Answer, String> {
        let Work { question, watch, mut report, mut effort, mut used, lines, started } = self;
        let (mut counterexample, mut proved, mut relied_on) = (None, Tally::default(), Reductions::NONE);
        for Line { report: line, reductions, tally } in lines {
            effort.add(Tally { memories: None, ..tally });
            used = used.union(reductions);
            if line.result == StageResult::Proved {
                relied_on = relied_on.union(reductions);
                proved.add(tally);
            }
            report.stages.push(line);
        }
        let (goal, mut span, mut memories) = (&question.goal, None, None);
        match conclusion {
            Ok(counted) => {
                (report.verdict, used, span) = (Verdict::Holds, relied_on, proved.span);
                memories =
                    counted.or(proved.memories.map(|memories| memories.len())).filter(|_| question.counts_memories);
                report.vacuous = matches!(goal, Goal::Lemma(..)) && span.is_none();
                if report.vacuous && question.shard.is_none() {
                    report.notes.push(Report::VACUOUS_NOTE.to_owned());
                }
            }
            Err(End::Counterexample(schedule)) => {
                let schedule = shrink(*schedule, goal, &|| watch.should_stop());
                if let Ok(Some(breach)) = schedule.breach(goal) {
                    report.verdict = Verdict::Violated;
                    (report.property, report.round) = (Some(breach.name.to_owned()), Some(breach.round));
                    counterexample = Some((schedule, breach));
                } else {
                    report.reason = Some("a counterexample failed on replay; is the step a pure function?".to_owned());
                }
            }
            // A mistake in a script is bad input, as a compiler's error is.
            Err(End::Halted(Halt::Faulty(mistake))) if question.instance.about.source().is_some() => {
                return Err(mistake);
            }
            Err(End::Halted(halt)) => report.reason = Some(explain(halt, watch)),
            Err(End::Undecided(reason)) => report.reason = Some(reason),
            Err(End::Failed(error)) => return Err(error),
        }
        (report.states, report.successors, report.stored_bytes) =
            (effort.states, effort.successors, effort.stored_bytes);
        report.reductions = used.names().into_iter().map(str::to_owned).collect();
        report.seconds = started.elapsed().as_micros() as f64 / 1e6;
        Ok(Answer { report, counterexample, span, memories })
    }
}

pub(super) fn explain(halt: Halt, watch: &Watch) -> String {
    match halt {
        Halt::Stopped => watch.reason().unwrap_or_else(|| "stopped".to_owned()),
        Halt::OutOfMemory | Halt::OverBudget => "ran out of memory".to_owned(),
        Halt::Gap(gap) => gap.explain().to_owned(),
        Halt::Faulty(fault) => fault,
    }
}
