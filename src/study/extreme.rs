//! The true extreme of a lemma's quantity.
//!
//! A search that holds gives a range that may be too wide. Its end is the true extreme only if a
//! concrete run reaches it, which is a counterexample to the next tighter bound.

use crate::model::{Bound, Span};
use crate::program::{Goal, Instance};
use crate::question::{Answer, Question, Runner};
use crate::verdict::Verdict;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Extreme {
    /// A concrete run reaches this value, and none goes past it.
    Reached(usize),
    /// No run meets the lemma's premise.
    Vacuous,
    /// A search was incomplete, for this reason.
    Unknown(String),
}

pub(super) struct Gauge<'a> {
    pub runner: &'a Runner,
    pub instance: &'a Instance,
    pub lemma: &'a str,
    /// Whether to look for the least value and not the greatest.
    pub is_least: bool,
}

impl Gauge<'_> {
    pub fn measure(&self) -> Result<Extreme, String> {
        let answer = self.ask(if self.is_least { f64::NEG_INFINITY } else { f64::INFINITY })?;
        match answer.report.verdict {
            Verdict::Holds => self.tighten(answer.span),
            _ => Ok(Extreme::Unknown(answer.report.reason.unwrap_or_default())),
        }
    }

    /// `span` is that of a search that held.
    pub fn tighten(&self, mut span: Option<Span>) -> Result<Extreme, String> {
        while let Some(Span { least, greatest }) = span {
            let (end, tighter) =
                if self.is_least { (least, least as f64 + 1.0) } else { (greatest, greatest as f64 - 1.0) };
            let answer = self.ask(tighter)?;
            match (answer.report.verdict, answer.counterexample) {
                (Verdict::Holds, _) => span = answer.span,
                (_, Some((_, breach))) if breach.value == Some(end) => return Ok(Extreme::Reached(end)),
                (_, Some(_)) => {
                    return Ok(Extreme::Unknown(format!("a run goes past {end}, which a search had ruled out")));
                }
                (_, None) => return Ok(Extreme::Unknown(answer.report.reason.unwrap_or_default())),
            }
        }
        Ok(Extreme::Vacuous)
    }

    fn ask(&self, limit: f64) -> Result<Answer, String> {
        let bound = if self.is_least { Bound::AtLeast(limit) } else { Bound::AtMost(limit) };
        let goal = Goal::lemma(self.instance, self.lemma, Some(bound))?;
        self.runner.decide(&Question::new(self.instance.clone(), goal)?, None)
    }
}
