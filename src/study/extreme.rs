//! The true extreme of a lemma's quantity.
//!
//! A search that holds gives a range that may be too wide. Its end is the true extreme only if a
//! concrete run reaches it, which is a counterexample to the next tighter bound.

use crate::model::{Bound, LemmaInfo, Span};
use crate::program::{Goal, Instance};
use crate::question::{Answer, Question, Runner};
use crate::simulate::Schedule;
use crate::verdict::{Trust, Verdict};

/// From here on, a bound cannot tell neighbouring values apart.
const EXACT_LIMIT: u64 = 1 << f64::MANTISSA_DIGITS;

pub(crate) enum Extreme {
    /// A concrete run reaches this value, and none goes past it.
    Reached(Witness),
    /// The quantity is a time, and this run is not done when the model stops.
    Endless(Witness),
    /// No run meets the lemma's premise.
    Vacuous,
    /// A search was incomplete, for this reason.
    Unknown(String),
}

/// A run in which the quantity has `value` after `round`.
pub(crate) struct Witness {
    pub value: usize,
    pub round: usize,
    pub run: Box<Schedule>,
}

impl Extreme {
    /// Why [`Extreme::Endless`] gives no figure.
    pub(super) fn endless_run(instance: &Instance) -> String {
        format!("a run has not ended after the last round, {}, where the model stops", instance.last_round)
    }

    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Extreme::Reached(witness) | Extreme::Endless(witness) => Some(witness),
            Extreme::Vacuous | Extreme::Unknown(_) => None,
        }
    }
}

/// Looks for the least value if the goal has a lower bound, and for the greatest otherwise.
pub(super) struct Gauge<'a> {
    pub runner: &'a Runner,
    pub instance: &'a Instance,
    pub goal: &'a Goal,
}

impl Gauge<'_> {
    /// The trust is in the search which shows that no run goes past the extreme.
    pub fn measure(&self) -> Result<(Extreme, Trust), String> {
        let answer = self.ask(if self.is_least() { f64::NEG_INFINITY } else { f64::INFINITY })?;
        match answer.report.verdict {
            Verdict::Holds => self.tighten(answer.span, answer.report.trust()),
            _ => Ok((Extreme::Unknown(answer.report.reason.unwrap_or_default()), Trust::NotNeeded)),
        }
    }

    /// `span` and `trust` are those of a search that held.
    pub fn tighten(&self, mut span: Option<Span>, mut trust: Trust) -> Result<(Extreme, Trust), String> {
        let unknown = |reason: String| Ok((Extreme::Unknown(reason), Trust::NotNeeded));
        while let Some(Span { least, greatest }) = span {
            let (end, step) = if self.is_least() { (least, 1.0) } else { (greatest, -1.0) };
            if end as u64 >= EXACT_LIMIT {
                return unknown(format!("the quantity may reach {end}, too large to compare exactly"));
            }
            let answer = self.ask(end as f64 + step)?;
            match (answer.report.verdict, answer.counterexample) {
                (Verdict::Holds, _) => (span, trust) = (answer.span, answer.report.trust()),
                (_, Some((run, breach))) if breach.value == Some(end) => {
                    let witness = Witness { value: end, round: breach.round, run: Box::new(run) };
                    let is_endless = end > self.instance.last_round && self.goal.is_about_rounds(self.instance);
                    return Ok(match is_endless {
                        true => (Extreme::Endless(witness), Trust::NotNeeded),
                        false => (Extreme::Reached(witness), trust),
                    });
                }
                (_, Some(_)) => return unknown(format!("a run goes past {end}, which a search had ruled out")),
                (_, None) => return unknown(answer.report.reason.unwrap_or_default()),
            }
        }
        Ok((Extreme::Vacuous, trust))
    }

    fn is_least(&self) -> bool {
        matches!(self.goal, Goal::Lemma(_, LemmaInfo { bound: Bound::AtLeast(_), .. }))
    }

    fn ask(&self, limit: f64) -> Result<Answer, String> {
        let mut goal = self.goal.clone();
        if let Goal::Lemma(_, lemma) = &mut goal {
            lemma.bound = if self.is_least() { Bound::AtLeast(limit) } else { Bound::AtMost(limit) };
        }
        self.runner.decide(&Question::new(self.instance.clone(), goal)?, None)
    }
}
