//! The work on one question, and how its conclusion becomes an answer.

use super::build::build_digest;
use super::lines::Line;
use super::runner::Watch;
use super::{Answer, Question, Runner};
use crate::checker::{Certified, Proof};
use crate::concrete::shrink;
use crate::effort::{Halt, Tally};
use crate::explore::{End, Reductions};
use crate::model::Span;
use crate::program::Goal;
use crate::verdict::{Report, StageResult, Verdict};
use std::time::Instant;

/// `Ok` if the goal holds, with the number of memories if the plan has counted them.
pub(super) type Conclusion = Result<Option<usize>, End>;

/// What the checker has said of a "holds".
pub(super) enum Certification {
    Valid(Certified),
    /// A shard's part is valid. In its runs a lemma's quantity is in this range.
    ValidPart(Option<Span>),
    /// It was not asked, for this reason.
    Missing(String),
}

/// The work on one question so far.
pub(super) struct Work<'a> {
    pub question: &'a Question,
    pub watch: &'a Watch,
    pub report: Report,
    /// What was searched outside the plan.
    pub effort: Tally,
    pub used: Reductions,
    pub lines: Vec<Line>,
    /// Why the plan has given up, if it has.
    pub undecided: Option<String>,
    /// Whether the checker is to judge a "holds".
    pub certifies: bool,
    pub certification: Certification,
    pub proof: Option<Proof>,
    started: Instant,
}

impl Runner {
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
            let mut work = Work::new(question, watch, report, self.certifies);
            let conclusion = search(&mut work);
            work.conclude(conclusion)
        });
        question.instance.about.check_callbacks()?;
        answer
    }
}

impl<'a> Work<'a> {
    pub fn new(question: &'a Question, watch: &'a Watch, report: Report, certifies: bool) -> Work<'a> {
        Work {
            question,
            watch,
            report,
            effort: Tally::default(),
            used: Reductions::NONE,
            lines: Vec::new(),
            undecided: None,
            certifies,
            certification: Certification::Missing("the checker was not asked".to_owned()),
            proof: None,
            started: Instant::now(),
        }
    }

    fn conclude(self, conclusion: Conclusion) -> Result<Answer, String> {
        let Work { question, watch, mut report, mut effort, mut used, lines, certification, proof, started, .. } = self;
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
                let is_premise_unmet = span.is_none();
                match certification {
                    // A study takes the end of this range for proved, so it must be the checker's.
                    Certification::Valid(certified) => (report.certified, span) = (Some(true), certified.span()),
                    Certification::ValidPart(range) => (report.certified, span) = (Some(true), range),
                    Certification::Missing(reason) => {
                        (report.certified, report.not_certified) = (Some(false), Some(reason))
                    }
                }
                memories =
                    counted.or(proved.memories.map(|memories| memories.len())).filter(|_| question.counts_memories);
                // Each range holds every value, so a premise that either finds unmet is unmet.
                report.vacuous = matches!(goal, Goal::Lemma(..)) && (is_premise_unmet || span.is_none());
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
        report.proof = report.proof.take().filter(|_| report.verdict == Verdict::Holds);
        report.covers = report.covers.take().filter(|_| report.verdict == Verdict::Holds && question.shard.is_some());
        (report.states, report.successors, report.stored_bytes) =
            (effort.states, effort.successors, effort.stored_bytes);
        report.reductions = used.names().into_iter().map(str::to_owned).collect();
        report.seconds = started.elapsed().as_micros() as f64 / 1e6;
        Ok(Answer { report, counterexample, span, memories, proof })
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
