//! Running one case of a suite, or replaying one stored counterexample.

use super::record::Facts;
use super::replay::Replay;
use super::suite::{Case, Kind};
use crate::model::Bound;
use crate::program::{Breach, Goal, Instance};
use crate::question::{Answer, Question, Runner};
use crate::simulate::Schedule;
use crate::study::extreme::{Extreme, Gauge};
use crate::study::naming::ranges;
use crate::study::threshold::Threshold;
use crate::verdict::{Trust, Verdict};

const VERDICT: &str = "verdict";
const FAILING: &str = "failing n";

/// What one case gives now.
pub(crate) struct Observation {
    pub case: String,
    pub(super) facts: Facts,
    /// Why the case is not decided. Its facts are then only those that are certain.
    pub undecided: Option<String>,
    /// It is not recorded: a baseline is about the algorithm, and this is about the search.
    pub trust: Trust,
    /// In ascending order of n.
    pub(super) counterexamples: Vec<(Schedule, Breach)>,
}

impl Observation {
    fn new(case: String) -> Observation {
        Observation { case, facts: Facts::new(), undecided: None, trust: Trust::NotNeeded, counterexamples: Vec::new() }
    }

    pub(super) fn of_case(runner: &Runner, case: &Case) -> Result<Observation, String> {
        let observation = Observation::new(case.name.clone());
        match case.kind {
            Kind::Check => observation.check(runner, &case.instances[0]),
            Kind::Threshold => observation.find_threshold(runner, &case.instances),
        }
    }

    fn check(mut self, runner: &Runner, instance: &Instance) -> Result<Observation, String> {
        let verdict = self.decide(runner, instance)?;
        if verdict != Verdict::Incomplete {
            self.note(VERDICT, verdict);
        }
        if verdict == Verdict::Holds {
            let goal = &Goal::rounds(instance, Bound::AtMost(f64::INFINITY));
            let (extreme, trust) = Gauge { runner, instance, goal }.measure()?;
            self.trust = self.trust.and(trust);
            match extreme {
                Extreme::Reached(run) => self.note("worst-case rounds", run.value),
                Extreme::Endless(_) => self.undecided = Some(Extreme::endless_run(instance)),
                Extreme::Vacuous => self.note("worst-case rounds", 0),
                Extreme::Unknown(reason) => self.undecided = Some(reason),
            }
        }
        Ok(self)
    }

    fn find_threshold(mut self, runner: &Runner, instances: &[Instance]) -> Result<Observation, String> {
        let mut threshold = Threshold::new(instances[0].n()..=instances[instances.len() - 1].n());
        for instance in instances {
            threshold.note(instance.n(), self.decide(runner, instance)?);
        }
        if self.undecided.is_none() {
            let or_none = |text: String| if text.is_empty() { "none".to_owned() } else { text };
            self.note(FAILING, or_none(ranges(threshold.with(Verdict::Violated))));
            self.note("largest failing n", or_none(ranges(threshold.largest_failing_n())));
        }
        Ok(self)
    }

    pub(super) fn of_replay(replay: &Replay) -> Result<Observation, String> {
        let mut observation = Observation::new(replay.name.clone());
        let played = replay.run.as_ref().map_err(String::clone).and_then(|(run, goal)| Ok((run, run.breach(goal)?)));
        let outcome = match played {
            Ok((schedule, Some(breach))) => {
                observation.counterexamples.push((schedule.clone(), breach));
                format!("{} in round {}", breach.name, breach.round)
            }
            Ok((_, None)) => Verdict::Holds.to_string(),
            Err(cause) => format!("cannot be played: {cause}"),
        };
        observation.note("outcome", outcome);
        replay.run.iter().try_for_each(|(schedule, _)| schedule.instance.about.check_callbacks())?;
        Ok(observation)
    }

    /// The counterexamples for which `recorded` shows no failure.
    pub(super) fn failures_beyond(&self, recorded: Option<&Facts>) -> Vec<&(Schedule, Breach)> {
        let fact = |name: &str| recorded.and_then(|facts| facts.get(name)).map_or("", String::as_str);
        let was_failing = |n: usize| {
            let covers = |range: &str| {
                let (first, last) = range.split_once("..").unwrap_or((range, range));
                first.parse().is_ok_and(|first| n >= first) && last.parse().is_ok_and(|last| n <= last)
            };
            recorded == Some(&self.facts) || fact(FAILING).split(", ").any(covers)
        };
        self.counterexamples.iter().filter(|(schedule, _)| !was_failing(schedule.instance.n())).collect()
    }

    fn decide(&mut self, runner: &Runner, instance: &Instance) -> Result<Verdict, String> {
        let question = Question::new(instance.clone(), Goal::of(instance))?;
        let Answer { report, counterexample, .. } = runner.decide(&question, None)?;
        instance.about.check_callbacks()?;
        self.counterexamples.extend(counterexample);
        self.trust = std::mem::take(&mut self.trust).and(report.trust());
        if report.verdict == Verdict::Incomplete {
            self.undecided.get_or_insert(report.reason.unwrap_or_default());
        }
        Ok(report.verdict)
    }

    fn note(&mut self, fact: &str, value: impl ToString) {
        self.facts.insert(fact.to_owned(), value.to_string());
    }
}
