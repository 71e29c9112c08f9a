//! Checking a claim on one instance.

use super::parts::{Outcome, Test, Trial};
use crate::model::Bound;
use crate::program::{Breach, Goal, Instance};
use crate::question::{Question, Runner};
use crate::simulate::Schedule;
use crate::study::extreme::{Extreme, Gauge, Witness};
use crate::verdict::{Trust, Verdict};

/// One for the sense of direction, and one each for having settled and having terminated.
const MARK_BITS: usize = 3;

pub(crate) struct Finding {
    pub outcome: Outcome,
    /// For a claim about a quantity, what it allows.
    pub bound: Option<Bound>,
    /// The value nearest to the bound, or furthest past it, that a concrete run reaches.
    pub extreme: Option<usize>,
    /// For a lemma, whether a concrete run meets its premise.
    pub premise_met: Option<bool>,
    /// For a claim about memory, an upper bound on the bits.
    pub memory_bits: Option<usize>,
    pub counterexample: Option<(Schedule, Breach)>,
    /// Why something is left undecided.
    pub reason: Option<String>,
    /// In the outcome and in the extreme.
    pub trust: Trust,
}

impl Trial {
    pub fn verify(&self, runner: &Runner) -> Result<Finding, String> {
        let finding = match &self.test {
            Test::Goal(goal) => verify_goal(runner, &self.instance, goal),
            Test::MemoryBits(limit) => verify_memory(runner, &self.instance, limit.as_f64()),
        };
        self.instance.about.check_callbacks().and(finding)
    }

    /// `None` if the finding leaves that open.
    pub fn is_as_recorded(&self, finding: &Finding) -> Option<bool> {
        match (finding.outcome, self.recorded_extreme) {
            (Outcome::Incomplete, _) => None,
            (outcome, _) if outcome != self.recorded => Some(false),
            (_, None) => Some(true),
            (Outcome::Vacuous, Some(_)) => Some(false),
            (_, Some(recorded)) => finding.extreme.map(|extreme| Some(extreme) == recorded.as_count()),
        }
    }
}

impl Finding {
    fn new(outcome: Outcome, reason: Option<String>) -> Finding {
        let (bound, extreme, premise_met, memory_bits, counterexample) = (None, None, None, None, None);
        Finding { outcome, bound, extreme, premise_met, memory_bits, counterexample, reason, trust: Trust::NotNeeded }
    }
}

fn verify_goal(runner: &Runner, instance: &Instance, goal: &Goal) -> Result<Finding, String> {
    let answer = runner.decide(&Question::new(instance.clone(), goal.clone())?, None)?;
    let outcome = match answer.report.verdict {
        Verdict::Holds => Outcome::Verified,
        Verdict::Violated => Outcome::Refuted,
        Verdict::Incomplete => Outcome::Incomplete,
    };
    let trust = answer.report.trust();
    let mut finding =
        Finding { counterexample: answer.counterexample, trust, ..Finding::new(outcome, answer.report.reason) };
    let Goal::Lemma(_, lemma) = goal else { return Ok(finding) };

    finding.bound = Some(lemma.bound).filter(|&bound| bound != Bound::True);
    finding.premise_met = (outcome == Outcome::Refuted).then_some(true);
    // For a truth value, a run that reaches the greatest is one that meets the premise.
    let gauge = Gauge { runner, instance, goal };
    let (extreme, trust) = match outcome {
        Outcome::Verified => gauge.tighten(answer.span, finding.trust.clone())?,
        Outcome::Refuted if finding.bound.is_some() => gauge.measure()?,
        _ => return Ok(finding),
    };
    finding.trust = finding.trust.and(trust);
    let open = match (extreme, outcome) {
        (Extreme::Reached(Witness { value, .. }), _) => {
            return Ok(Finding { extreme: finding.bound.and(Some(value)), premise_met: Some(true), ..finding });
        }
        (Extreme::Vacuous, Outcome::Verified) => {
            return Ok(Finding { outcome: Outcome::Vacuous, premise_met: Some(false), ..finding });
        }
        (Extreme::Vacuous, _) => {
            return Ok(Finding {
                reason: Some("a search missed the state of the counterexample".to_owned()),
                ..finding
            });
        }
        (Extreme::Endless(_), _) => Extreme::endless_run(instance),
        (Extreme::Unknown(reason), _) => reason,
    };
    if outcome == Outcome::Verified {
        (finding.outcome, finding.trust) = (Outcome::Incomplete, Trust::NotNeeded);
        finding.reason = Some(format!("no run was found to break it, but its premise or extreme is open: {open}"));
    } else {
        finding.reason = Some(format!("the extreme is open: {open}"));
    }
    Ok(finding)
}

/// The count may take in memories that no run has, so it can verify a bound and never refute one.
fn verify_memory(runner: &Runner, instance: &Instance, limit: f64) -> Result<Finding, String> {
    // This goal lasts to the last round, and fails only if a step does.
    let question = Question::new(instance.clone(), Goal::rounds(instance, Bound::AtMost(f64::INFINITY)))?;
    let bits = |memories: usize| {
        bits_for(memories) + bits_for(instance.last_round + 1) + bits_for(instance.params.id_bound()) + MARK_BITS
    };
    // The checker gives a step every answer. A search gives it fewer, and may find a lower bound.
    let checked = runner.count_memories(instance).filter(|&memories| bits(memories) as f64 <= limit);
    let answer = runner.decide(&Question { counts_memories: checked.is_none(), ..question }, None)?;
    let memory_bits = answer.memories.or(checked.filter(|_| answer.report.verdict == Verdict::Holds)).map(bits);
    let unchecked = || Trust::NotCertified("only the search has counted the memories".to_owned());
    let finding = match memory_bits {
        Some(bits) if bits as f64 <= limit => Finding {
            trust: checked.map_or_else(unchecked, |_| answer.report.trust()),
            ..Finding::new(Outcome::Verified, None)
        },
        Some(_) => Finding::new(Outcome::Incomplete, Some("an upper bound above the limit decides nothing".to_owned())),
        None => Finding::new(Outcome::Incomplete, answer.report.reason),
    };
    Ok(Finding { bound: Some(Bound::AtMost(limit)), memory_bits, ..finding })
}

fn bits_for(values: usize) -> usize {
    values.next_power_of_two().ilog2() as usize
}
