//! `regress`: show what a change to an algorithm has changed.

use super::Exit;
use super::arguments::LimitArguments;
use super::output::{say, warn};
use super::traces::TraceFolder;
use crate::catalog::Catalog;
use crate::files::{self, printable, shown};
use crate::study::{Baseline, Change, Observation, file_stem, ranges};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  ringcheck regress                                  compare with the baseline
  ringcheck regress --update                         accept what has changed
  ringcheck regress --baseline mine/ --update        record the suite in mine/suite.toml

Exit code: 0 all as recorded, or updated; 1 something changed; 2 bad input; 3 incomplete.";

const DEFAULT_FOLDER: &str = "baseline";

/// Compare verdicts, round counts and thresholds with a recorded baseline
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The directory with suite.toml and its record [default: baseline, or else the built-in one]
    #[arg(long, value_name = "DIR")]
    baseline: Option<PathBuf>,
    /// Record what the suite gives now; a directory without a suite gets the built-in one
    #[arg(long)]
    update: bool,
    #[command(flatten)]
    traces: TraceFolder,
    #[command(flatten)]
    limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let folder = arguments.baseline.as_deref().unwrap_or(Path::new(DEFAULT_FOLDER));
    if files::is_dash(folder) {
        return Err("--baseline takes a directory, and `-` is a stream; write ./- for that name".to_owned());
    }
    let mut baseline = if arguments.update {
        Baseline::open_for_update(folder, catalog, &mut warn)?
    } else if arguments.baseline.is_some() || Baseline::is_in(folder) {
        Baseline::open(folder, catalog, &mut warn)?
    } else {
        warn("comparing with the built-in baseline");
        Baseline::built_in(catalog, &mut warn)?
    };
    arguments.traces.check()?;
    let runner = arguments.limits.runner()?;

    let (mut observations, mut changed) = (Vec::<Observation>::new(), 0);
    for observation in baseline.observe(&runner) {
        let observation = observation?;
        changed += usize::from(report(arguments, &baseline, &observation)?);
        (changed > 0 && !arguments.update).then(super::cut_short::note_violation);
        observations.push(observation);
    }
    for changes in baseline.dropped(&observations).chunk_by(|a, b| a.case == b.case) {
        show("dropped", &changes[0].case, changes)?;
        changed += 1;
    }

    let undecided = observations.iter().filter(|it| it.undecided.is_some()).count();
    say(format_args!("\nCases: {} run, {changed} changed, {undecided} incomplete", observations.len()))?;
    say(format_args!("Range: n = {}. A change on any other instance goes unseen.", ranges(baseline.sizes())))?;
    match (arguments.update, changed, undecided) {
        (true, _, 0) => {
            baseline.update(folder, &observations, catalog)?;
            say(format_args!("Recorded in {}.", shown(folder))).map(|()| Exit::Holds)
        }
        (true, ..) => say("Nothing was recorded, because some cases are incomplete.").map(|()| Exit::Incomplete),
        (false, 0, 0) => say("All as recorded.").map(|()| Exit::Holds),
        (false, 0, _) => Ok(Exit::Incomplete),
        (false, ..) => say("If the changes are intended, record them with --update.").map(|()| Exit::Violated),
    }
}

/// Prints the case, and returns whether it has changed.
fn report(arguments: &Arguments, baseline: &Baseline, observation: &Observation) -> Result<bool, String> {
    let (changes, failures) = (baseline.changes(observation), baseline.new_failures(observation));
    let has_changed = !changes.is_empty() || !failures.is_empty();
    let label = match (has_changed, &observation.undecided) {
        (true, _) if baseline.has_recorded(observation) => "CHANGED",
        (true, _) => "new",
        (false, Some(_)) => "incomplete",
        (false, None) => "same",
    };
    show(label, &observation.case, &changes)?;
    observation.undecided.iter().try_for_each(|reason| say(format_args!("{:11}  {reason}", "")))?;
    // An update stores its counterexamples in the baseline.
    for (schedule, breach) in failures.into_iter().filter(|_| !arguments.update) {
        let trace = arguments.traces.write(&file_stem(&schedule.instance), schedule, breach).unwrap_or_default();
        let (n, property, round) = (schedule.instance.n(), breach.name, breach.round);
        say(format_args!("{:11}  new failure at n = {n}: {property} in round {round}  {}", "", printable(&trace)))?;
    }
    Ok(has_changed)
}

fn show(label: &str, case: &str, changes: &[Change]) -> Result<(), String> {
    say(format_args!("{label:11}{}", printable(case)))?;
    changes.iter().try_for_each(|change| {
        let [recorded, found] = [&change.recorded, &change.found].map(|it| printable(it.as_deref().unwrap_or("-")));
        say(format_args!("{:11}  {}: {recorded} -> {found}", "", printable(&change.fact)))
    })
}
