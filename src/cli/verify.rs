//! `verify`: check claims, and compare each outcome with the recorded one.

use super::Exit;
use super::arguments::LimitArguments;
use super::output::{say, warn};
use super::traces::TraceFolder;
use crate::catalog::Catalog;
use crate::explore::MAX_SIZE;
use crate::files::printable;
use crate::model::Bound;
use crate::program::Instance;
use crate::question::Runner;
use crate::study::{Batch, Claim, Finding, Outcome, Trial, figures, file_stem, find_claims, ranges};
use crate::verdict::Trust;
use clap::builder::RangedU64ValueParser;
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

const FORMATS: [&str; 3] = ["ringcheck-verify/1", "ringcheck-verify/2", "ringcheck-verify/3"];
const NOT_RUN: &str = "not run";
const INSTANCES_WIDTH: usize = 50;

/// Check the paper's claims, or your own, one by one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A claim's name, a claim file (- for standard input), or a directory of them [default: those in proofs/claims, or else the built-in ones]
    #[arg(value_name = "CLAIM")]
    claims: Vec<String>,
    /// Run no larger n, and run every open range up to this n
    #[arg(long, value_name = "N", value_parser = sizes())]
    max_n: Option<usize>,
    #[command(flatten)]
    traces: TraceFolder,
    /// Print one line of JSON for each instance
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArguments,
}

fn sizes() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(3..=MAX_SIZE as u64)
}

struct Checked<'a> {
    claim: &'a Claim,
    trial: &'a Trial,
    finding: Finding,
    trace: Option<String>,
    seconds: f64,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let claims = find_claims(&arguments.claims, catalog, arguments.max_n, &mut warn)?;
    if claims.iter().all(Claim::is_left_out) {
        let smallest =
            claims.iter().flat_map(|claim| &claim.batches).map(|batch| batch.first.n()).min().unwrap_or_default();
        return Err(format!("there is nothing to verify: the smallest instance needs --max-n {smallest}"));
    }
    arguments.traces.check()?;
    let runner = arguments.limits.runner()?;
    let is_named = !arguments.claims.is_empty();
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
                    say(json_line(claim, batch, Some(&checked)))?;
                }
                (checked.is_as_recorded() == Some(false)).then(super::cut_short::note_violation);
                all.push(checked);
            }
            if !arguments.json {
                rows(batch, &all[first..]).iter().try_for_each(say)?;
            } else if batch.trials.is_empty() && is_named && claim.is_left_out() {
                say(json_line(claim, batch, None))?;
            } else if batch.trials.is_empty() {
                warn(format_args!(
                    "note: {}: {} is {NOT_RUN}: {}",
                    claim.name,
                    title(batch, &[&batch.first]),
                    why_not_run(batch)
                ));
            }
        }
        if !arguments.json {
            say("")?;
        }
    }
    if !arguments.json {
        summarize(&claims, &all)?;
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
    let trace = finding.counterexample.as_ref().and_then(|(schedule, breach)| traces.write(&stem, schedule, breach));
    Ok(Checked { claim, trial, finding, trace, seconds: started.elapsed().as_micros() as f64 / 1e6 })
}

impl Checked<'_> {
    fn is_as_recorded(&self) -> Option<bool> {
        self.trial.is_as_recorded(&self.finding)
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
        // Beside "refuted", the bare word would be taken to be about the claim, and not about its extreme.
        let is_told = finding.trust.is_in_doubt() || matches!(finding.outcome, Outcome::Verified | Outcome::Vacuous);
        let trust = is_told.then(|| finding.trust.to_string());
        [surprise, quantity, premise, breach, self.trace.clone(), finding.reason.clone(), trust]
            .into_iter()
            .flatten()
            .collect()
    }
}

/// Without `checked`, the line stands for a table that is not run.
fn json_line(claim: &Claim, batch: &Batch, checked: Option<&Checked<'_>>) -> Value {
    let (instance, finding) = (checked.map_or(&batch.first, |it| &it.trial.instance), checked.map(|it| &it.finding));
    let breach = finding.and_then(|it| it.counterexample.as_ref()).map(|(_, breach)| breach);
    let mut line = json!({
        "format": FORMATS[instance.format_version() - 1],
        "claim": claim.name,
        "source": claim.source,
        "statement": claim.statement,
        "algorithm": instance.about.name,
        "n": instance.n(),
        "f": instance.f(),
        "id_bound": instance.explicit_id_bound(),
        "options": instance.params.options().iter().copied().collect::<Value>(),
        "outcome": finding.map_or(NOT_RUN, |it| it.outcome.name()),
        "recorded": batch.recorded,
        "as_recorded": checked.and_then(Checked::is_as_recorded),
        "bound": finding.and_then(|it| it.bound).map(|bound| bound.to_string()),
        "extreme": finding.and_then(|it| it.extreme),
        "premise_met": finding.and_then(|it| it.premise_met),
        "memory_bits_upper_bound": finding.and_then(|it| it.memory_bits),
        "property": breach.map(|breach| breach.name),
        "round": breach.map(|breach| breach.round),
        "trace": checked.and_then(|it| it.trace.as_ref()),
        "reason": finding.map_or_else(|| Some(why_not_run(batch)), |it| it.reason.clone()),
        "seconds": checked.map_or(0.0, |it| it.seconds),
    });
    if instance.about.source().is_some() {
        line["script"] = json!(claim.algorithm);
    }
    if !instance.switches.is_papers_model() {
        line["switches"] = json!(instance.switches);
    }
    finding.map_or(&Trust::NotNeeded, |it| &it.trust).added_to(line)
}

fn why_not_run(batch: &Batch) -> String {
    format!("recorded as {}; needs --max-n {}", batch.recorded, batch.first.n())
}

fn title(batch: &Batch, instances: &[&Instance]) -> String {
    let figures = figures(instances).into_iter().map(|(name, values)| format!("{name} = {}", ranges(values)));
    format!("{}, {}", batch.reading, figures.format(", "))
}

/// Neighbours with the same outcome share a row, with the figures of the largest. Each failure has its own.
fn rows(batch: &Batch, checked: &[Checked<'_>]) -> Vec<String> {
    let row = |instances: &[&Instance], outcome: &str, remarks: String| {
        printable(format!("    {:<INSTANCES_WIDTH$} {outcome:<10} {remarks}", title(batch, instances)).trim_end())
    };
    if checked.is_empty() {
        return vec![row(&[&batch.first], NOT_RUN, why_not_run(batch))];
    }
    let is_routine = |it: &Checked<'_>| it.is_as_recorded() != Some(false) && it.finding.outcome != Outcome::Refuted;
    let is_alike = |a: &Checked<'_>, b: &Checked<'_>| {
        (a.finding.outcome, &a.finding.reason, &a.finding.trust)
            == (b.finding.outcome, &b.finding.reason, &b.finding.trust)
    };
    let runs = checked.chunk_by(|a, b| is_routine(a) && is_routine(b) && is_alike(a, b));
    let describe = |run: &[Checked<'_>]| {
        let (last, instances) = (run.last()?, run.iter().map(|it| &it.trial.instance).collect_vec());
        Some(row(&instances, &last.finding.outcome.to_string(), last.remarks().join("; ")))
    };
    runs.filter_map(describe).collect()
}

fn summarize(claims: &[Claim], all: &[Checked<'_>]) -> Result<(), String> {
    let count = |outcome: Outcome| all.iter().filter(|it| it.finding.outcome == outcome).count();
    say(format_args!("Instances: {}", Outcome::ALL.iter().map(|&it| format!("{} {it}", count(it))).join(", ")))?;
    let sizes = ranges(all.iter().map(|it| it.trial.instance.n()));
    say(format_args!("Range: n = {sizes}. Each claim was checked on the instances in its rows, and on no others."))?;
    let name = |label: &str, applies: &dyn Fn(&Checked<'_>) -> bool| {
        let names = all.iter().filter(|it| applies(it)).map(|it| &it.claim.name).dedup().join(", ");
        if names.is_empty() { Ok(()) } else { say(format_args!("{label}: {names}")) }
    };
    name("Refuted", &|it| it.finding.outcome == Outcome::Refuted)?;
    name("Vacuous, so not verified", &|it| it.finding.outcome == Outcome::Vacuous)?;
    name("Not certified", &|it| it.finding.trust.is_in_doubt())?;
    name("Incomplete", &|it| it.is_as_recorded().is_none())?;
    let left_out = claims.iter().filter(|claim| claim.is_left_out()).map(|claim| &claim.name).join(", ");
    if !left_out.is_empty() {
        say(format_args!("Not run: {left_out}"))?;
    }
    // Otherwise a quick look would pass over, in silence, a claim that is known to be false on a larger ring.
    for claim in claims.iter().filter(|claim| !claim.is_left_out()) {
        let beyond = claim.batches.iter().filter(|it| it.trials.is_empty() && it.recorded == Outcome::Refuted);
        let sizes = ranges(beyond.map(|batch| batch.first.n()));
        if !sizes.is_empty() {
            say(format_args!("Recorded as refuted beyond the range: {}, at n = {sizes}", claim.name))?;
        }
    }
    name("NOT AS RECORDED", &|it| it.is_as_recorded() == Some(false))?;
    if all.iter().all(|it| it.is_as_recorded() == Some(true)) { say("All as recorded.") } else { Ok(()) }
}
