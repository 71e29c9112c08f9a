//! `verify`: check claims, and compare each outcome with the recorded one.

use super::Exit;
use super::arguments::LimitArguments;
use super::output::{say, warn};
use super::traces::TraceFolder;
use crate::model::Bound;
use crate::program::{Catalog, Instance};
use crate::question::Runner;
use crate::study::{Batch, Claim, Finding, Outcome, Trial, file_stem, find_claims, ranges};
use itertools::Itertools;
use serde_json::{Value, json};
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  ringcheck verify                          every claim of the paper
  ringcheck verify --max-n 5                a quick look
  ringcheck verify theorem-2 --max-n 30     one claim, further than by default
  ringcheck verify my-lemma.toml my-claims/

Exit code: 0 all as recorded, 1 not as recorded, 2 bad input, 3 incomplete.";

const FORMAT: &str = "ringcheck-verify/1";
const INSTANCES_WIDTH: usize = 50;

/// Check the paper's claims, or your own, one by one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A claim's name, a claim file, or a directory of them [default: those in proofs/claims, or else the built-in ones]
    #[arg(value_name = "CLAIM")]
    claims: Vec<String>,
    /// Run no larger n, and run every open range up to this n
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(3..=crate::explore::MAX_SIZE as i64))]
    max_n: Option<u8>,
    #[command(flatten)]
    traces: TraceFolder,
    /// Print one line of JSON for each instance
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArguments,
}

struct Checked<'a> {
    claim: &'a Claim,
    trial: &'a Trial,
    finding: Finding,
    trace: Option<String>,
    seconds: f64,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let claims = find_claims(&arguments.claims, catalog, arguments.max_n.map(usize::from), &mut warn)?;
    let batches = || claims.iter().flat_map(|claim| &claim.batches);
    if batches().all(|batch| batch.trials.is_empty()) {
        let smallest = batches().map(|batch| batch.first.n()).min().unwrap_or_default();
        return Err(format!("there is nothing to verify: the smallest instance needs --max-n {smallest}"));
    }
    arguments.traces.check()?;
    let runner = arguments.limits.runner()?;
    let mut all: Vec<Checked<'_>> = Vec::new();
    for claim in &claims {
        if !arguments.json {
            let source = if claim.source.is_empty() { String::new() } else { format!(" ({})", claim.source) };
            say(format_args!("{}{source}\n  {}", claim.name, claim.statement))?;
        }
        for batch in &claim.batches {
            let first = all.len();
            for trial in &batch.trials {
                let checked = check(claim, trial, &runner, &arguments.traces)?;
                if arguments.json {
                    say(checked.to_json())?;
                }
                all.push(checked);
            }
            if !arguments.json {
                rows(batch, &all[first..]).iter().try_for_each(say)?;
            }
        }
        if !arguments.json {
            say("")?;
        }
    }
    if !arguments.json {
        summarize(&all)?;
    }
    let exits = all.iter().map(|it| match it.is_as_recorded() {
        Some(true) => Exit::Holds,
        Some(false) => Exit::Violated,
        None => Exit::Incomplete,
    });
    Ok(exits.fold(Exit::Holds, Exit::and))
}

fn check<'a>(claim: &'a Claim, trial: &'a Trial, runner: &Runner, traces: &TraceFolder) -> Result<Checked<'a>, String> {
    let started = Instant::now();
    let finding = trial.verify(runner)?;
    let stem = format!("{}-{}", claim.name, file_stem(&trial.instance));
    let trace = finding.counterexample.as_ref().and_then(|(script, breach)| traces.write(&stem, script, breach));
    Ok(Checked { claim, trial, finding, trace, seconds: started.elapsed().as_micros() as f64 / 1e6 })
}

impl Checked<'_> {
    fn is_as_recorded(&self) -> Option<bool> {
        self.trial.is_as_recorded(&self.finding)
    }

    fn to_json(&self) -> Value {
        let (instance, finding) = (&self.trial.instance, &self.finding);
        let breach = finding.counterexample.as_ref().map(|(_, breach)| breach);
        json!({
            "format": FORMAT,
            "claim": self.claim.name,
            "source": self.claim.source,
            "statement": self.claim.statement,
            "algorithm": instance.about.name,
            "n": instance.n(),
            "f": instance.f(),
            "id_bound": instance.explicit_id_bound(),
            "options": instance.params.options().iter().copied().collect::<Value>(),
            "outcome": finding.outcome,
            "recorded": self.trial.recorded,
            "as_recorded": self.is_as_recorded(),
            "bound": finding.bound.map(|bound| bound.to_string()),
            "extreme": finding.extreme,
            "premise_met": finding.premise_met,
            "memory_bits_upper_bound": finding.memory_bits,
            "property": breach.map(|breach| breach.name),
            "round": breach.map(|breach| breach.round),
            "trace": self.trace,
            "reason": finding.reason,
            "seconds": self.seconds,
        })
    }

    fn remarks(&self) -> Vec<String> {
        let Checked { trial, finding, .. } = self;
        let surprise = (self.is_as_recorded() == Some(false)).then(|| match trial.recorded_extreme {
            Some(extreme) if finding.outcome == trial.recorded => format!("NOT AS RECORDED (extreme {extreme})"),
            _ => format!("NOT AS RECORDED ({})", trial.recorded),
        });
        let quantity = finding.bound.map(|bound| {
            let side = if matches!(bound, Bound::AtLeast(_)) { "least" } else { "greatest" };
            let extreme = finding.extreme.map(|extreme| format!(", true {side} {extreme}"));
            let bits = finding.memory_bits.map(|bits| format!(" bits, upper bound found {bits}"));
            format!("n = {}: claimed {bound}{}", trial.instance.n(), extreme.or(bits).unwrap_or_default())
        });
        let premise = match (finding.premise_met, finding.outcome) {
            (Some(false), _) => Some("no run meets the premise".to_owned()),
            (Some(true), Outcome::Verified) if quantity.is_none() => Some("a run meets the premise".to_owned()),
            _ => None,
        };
        let breach = finding.counterexample.as_ref().map(|(_, it)| format!("{} in round {}", it.name, it.round));
        [surprise, quantity, premise, breach, self.trace.clone(), finding.reason.clone()]
            .into_iter()
            .flatten()
            .collect()
    }
}

/// Neighbours with the same outcome share a row, with the figures of the largest. Each failure has its own.
fn rows(batch: &Batch, checked: &[Checked<'_>]) -> Vec<String> {
    let row = |instances: &[&Instance], outcome: &str, remarks: String| {
        let (sizes, faults) = (ranges(instances.iter().map(|it| it.n())), ranges(instances.iter().map(|it| it.f())));
        let bounds = ranges(instances.iter().filter_map(|it| it.explicit_id_bound()));
        let bounds = if bounds.is_empty() { bounds } else { format!(", U = {bounds}") };
        let instances = format!("{}, n = {sizes}, f = {faults}{bounds}", batch.reading);
        format!("    {instances:<INSTANCES_WIDTH$} {outcome:<10} {remarks}").trim_end().to_owned()
    };
    if checked.is_empty() {
        let remark = format!("recorded as {}; needs --max-n {}", batch.recorded, batch.first.n());
        return vec![row(&[&batch.first], "not run", remark)];
    }
    let is_routine = |it: &Checked<'_>| it.is_as_recorded() != Some(false) && it.finding.outcome != Outcome::Refuted;
    let runs = checked.chunk_by(|a, b| is_routine(a) && is_routine(b) && a.finding.outcome == b.finding.outcome);
    let describe = |run: &[Checked<'_>]| {
        let (last, instances) = (run.last()?, run.iter().map(|it| &it.trial.instance).collect_vec());
        Some(row(&instances, &last.finding.outcome.to_string(), last.remarks().join("; ")))
    };
    runs.filter_map(describe).collect()
}

fn summarize(all: &[Checked<'_>]) -> Result<(), String> {
    let count = |outcome: Outcome| all.iter().filter(|it| it.finding.outcome == outcome).count();
    say(format_args!("Instances: {}", Outcome::ALL.iter().map(|&it| format!("{} {it}", count(it))).join(", ")))?;
    let name = |label: &str, applies: &dyn Fn(&Checked<'_>) -> bool| {
        let names = all.iter().filter(|it| applies(it)).map(|it| &it.claim.name).dedup().join(", ");
        if names.is_empty() { Ok(()) } else { say(format_args!("{label}: {names}")) }
    };
    name("Refuted", &|it| it.finding.outcome == Outcome::Refuted)?;
    name("Vacuous, so not verified", &|it| it.finding.outcome == Outcome::Vacuous)?;
    name("Incomplete", &|it| it.is_as_recorded().is_none())?;
    name("NOT AS RECORDED", &|it| it.is_as_recorded() == Some(false))?;
    if all.iter().all(|it| it.is_as_recorded() == Some(true)) { say("All as recorded.") } else { Ok(()) }
}
