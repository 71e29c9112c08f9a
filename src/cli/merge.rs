//! `merge`: one verdict from the reports of all shards.

use super::Exit;
use super::output::warn;
use super::traces::Traces;
use crate::catalog::Catalog;
use crate::program::{Breach, Goal};
use crate::simulate::Schedule;
use crate::verdict::{self, Absent, Report, Subject, Trust, Verdict};
use crate::{files, scenario};
use itertools::Itertools;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Example:
  ringcheck check time-opt -n 16 --shard 0/2 --json > 0.json
  ringcheck check time-opt -n 16 --shard 1/2 --json > 1.json
  ringcheck merge 0.json 1.json";

/// Combine the reports of shards into one verdict
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Files that `check --shard I/N --json` wrote; - is standard input
    #[arg(value_name = "REPORT", required = true)]
    reports: Vec<PathBuf>,
    /// Write the counterexample here; - is standard output [default: a new file cex-ALGORITHM-nN-fF.json]
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print one line of JSON for each n
    #[arg(long)]
    json: bool,
    /// Also tell how the search went: its stages, reductions and states
    #[arg(long, short)]
    verbose: bool,
    /// Do not take a shard's word that its "holds" was certified
    #[arg(long)]
    no_certify: bool,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let read = |path: &PathBuf| Ok((files::origin(path), files::read_text(path)?));
    let texts: Vec<(String, String)> = arguments.reports.iter().map(read).collect::<Result<_, String>>()?;
    let mut traces = Traces::new(arguments.trace.clone(), arguments.json, arguments.verbose)?;
    for (origin, _) in texts.iter().filter(|(_, text)| text.trim().is_empty()) {
        // A job that was killed leaves an empty file, and its shard is then simply missing.
        warn(format_args!("warning: {origin} holds no report"));
    }
    let reports = verdict::read_reports(&texts)?;
    let Some((_, any)) = reports.first().cloned() else {
        warn("incomplete: every shard is missing");
        return traces.publish_absent(&Absent { known: None });
    };
    let (merged, mut exit) = (verdict::merge(reports)?, Exit::Holds);
    let present = merged.reports.into_iter().map(|report| (report.subject.n, Some(report)));
    for (n, report) in present.merge_by(merged.missing_sizes.iter().map(|&n| (n, None)), |a, b| a.0 < b.0) {
        exit = exit.and(match report {
            Some(mut report) => {
                if arguments.no_certify && report.verdict == Verdict::Holds {
                    (report.certified, report.not_certified) = (Some(false), Some(Trust::SKIPPED.to_owned()));
                }
                publish(report, &mut traces, catalog)?
            }
            None => traces.publish_absent(&Absent { known: Some((n, any.clone())) })?,
        });
    }
    if !merged.missing_sizes.is_empty() {
        warn(format_args!("incomplete: no shard has reported on n = {}", merged.missing_sizes.iter().join(", ")));
    }
    Ok(exit)
}

fn publish(mut report: Report, traces: &mut Traces, catalog: &Catalog) -> Result<Exit, String> {
    let (counterexample, goal) = match report.verdict {
        Verdict::Violated => {
            replayed(&report, catalog).map(|(schedule, breach, goal)| (Some((schedule, breach)), goal))?
        }
        _ => (None, Goal::all_properties()),
    };
    report.scenario = None;
    traces.publish(report, counterexample.as_ref(), &goal)
}

/// A shard's word is not enough: "violated" means that this program has replayed the run.
fn replayed(report: &Report, catalog: &Catalog) -> Result<(Schedule, Breach, Goal), String> {
    let subject = &report.subject;
    let text =
        report.scenario.as_ref().ok_or_else(|| format!("a shard of {subject} is violated but has no scenario"))?;
    let schedule = scenario::parse(&text.to_string(), "a shard's scenario", catalog)?;
    let goal = match (&subject.bound, subject.checked.as_slice()) {
        (Some(_), [lemma]) => Goal::lemma(&schedule.instance, lemma, None)?,
        (_, names) if *names == Goal::of(&schedule.instance).names() => Goal::of(&schedule.instance),
        (_, properties) => Goal::properties(&schedule.instance, properties)?,
    };
    let breach = schedule.breach(&goal)?.filter(|breach| {
        let is_as_reported = (Some(breach.name), Some(breach.round)) == (report.property.as_deref(), report.round);
        is_as_reported && Subject::new(&schedule.instance, &goal) == *subject
    });
    Ok((
        schedule,
        breach.ok_or_else(|| format!("a shard's counterexample to {subject} does not replay as reported"))?,
        goal,
    ))
}
