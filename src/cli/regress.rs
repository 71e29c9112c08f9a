//! `regress`: show what a change to an algorithm has changed.

use super::Exit;
use super::arguments::LimitArguments;
use super::output::{say, warn};
use super::traces::TraceFolder;
use crate::catalog::Catalog;
use crate::files::{self, printable, shown};
use crate::study::{Baseline, Change, Observation, file_stem, ranges};
use crate::verdict::Trust;
use serde::Serialize;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  ringcheck regress                                  compare with the baseline
  ringcheck regress --update                         accept what has changed
  ringcheck regress --baseline mine/ --update        record the suite in mine/suite.toml

Exit code: 0 all as recorded, or updated; 1 something changed; 2 bad input; 3 incomplete.";

const FORMAT: &str = "ringcheck-regress/1";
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
    /// Print one line of JSON for each case
    #[arg(long)]
    json: bool,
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
        let row = Row::of(&observation, &baseline, arguments);
        row.print(arguments)?;
        changed += usize::from(row.has_changed());
        (changed > 0 && !arguments.update).then(super::cut_short::note_violation);
        observations.push(observation);
    }
    for changes in baseline.dropped(&observations).chunk_by(|a, b| a.case == b.case) {
        Row { status: "dropped", case: &changes[0].case, changes: changes.to_vec(), ..Row::default() }
            .print(arguments)?;
        changed += 1;
    }

    let tell = |line: &str| if arguments.json { Ok(()) } else { say(line) };
    let undecided = observations.iter().filter(|it| it.undecided.is_some()).count();
    let count = |test: fn(&Trust) -> bool| observations.iter().filter(|it| test(&it.trust)).count();
    let (certified, doubtful) = (count(|trust| *trust == Trust::Certified), count(Trust::is_in_doubt));
    tell(&format!("\nCases: {} run, {changed} changed, {undecided} incomplete", observations.len()))?;
    tell(&format!("Cases in which something holds: {certified} certified, {doubtful} not certified"))?;
    tell(&format!("Range: n = {}. A change on any other instance goes unseen.", ranges(baseline.sizes())))?;
    match (arguments.update, changed, undecided) {
        (true, _, 0) => {
            baseline.update(folder, &observations, catalog)?;
            tell(&format!("Recorded in {}.", shown(folder))).map(|()| Exit::Holds)
        }
        (true, ..) => tell("Nothing was recorded, because some cases are incomplete.").map(|()| Exit::Incomplete),
        (false, 0, 0) => tell("All as recorded.").map(|()| Exit::Holds),
        (false, 0, _) => Ok(Exit::Incomplete),
        (false, ..) => tell("If the changes are intended, record them with --update.").map(|()| Exit::Violated),
    }
}

/// What is printed of one case.
#[derive(Default)]
struct Row<'a> {
    status: &'static str,
    case: &'a str,
    changes: Vec<Change>,
    new_failures: Vec<Failure>,
    undecided: Option<&'a str>,
    trust: Trust,
}

#[derive(Serialize)]
struct Failure {
    n: usize,
    property: &'static str,
    round: usize,
    trace: Option<String>,
}

impl<'a> Row<'a> {
    /// It writes the trace of each new failure.
    fn of(observation: &'a Observation, baseline: &Baseline, arguments: &Arguments) -> Row<'a> {
        let (changes, failures) = (baseline.changes(observation), baseline.new_failures(observation));
        let status = match (!changes.is_empty() || !failures.is_empty(), &observation.undecided) {
            (true, _) if baseline.has_recorded(observation) => "CHANGED",
            (true, _) => "new",
            (false, Some(_)) => "incomplete",
            (false, None) => "same",
        };
        // An update stores its counterexamples in the baseline.
        let new_failures = failures.into_iter().filter(|_| !arguments.update).map(|(schedule, breach)| Failure {
            n: schedule.instance.n(),
            property: breach.name,
            round: breach.round,
            trace: arguments.traces.write(&file_stem(&schedule.instance), schedule, breach),
        });
        let (case, undecided, trust) = (&observation.case, observation.undecided.as_deref(), observation.trust.clone());
        Row { status, case, changes, new_failures: new_failures.collect(), undecided, trust }
    }

    fn has_changed(&self) -> bool {
        !matches!(self.status, "same" | "incomplete")
    }

    fn print(&self, arguments: &Arguments) -> Result<(), String> {
        if arguments.json {
            let change = |it: &Change| json!({"fact": it.fact, "recorded": it.recorded, "found": it.found});
            return say(self.trust.added_to(json!({
                "format": FORMAT,
                "case": self.case,
                "status": self.status.to_lowercase(),
                "changes": self.changes.iter().map(change).collect::<Value>(),
                "new_failures": self.new_failures,
                "reason": self.undecided,
            })));
        }
        say(format_args!("{:11}{}", self.status, printable(self.case)))?;
        let changes = self.changes.iter().map(|Change { fact, recorded, found, .. }| {
            format!("{fact}: {} -> {}", recorded.as_deref().unwrap_or("-"), found.as_deref().unwrap_or("-"))
        });
        let failures = self.new_failures.iter().map(|Failure { n, property, round, trace }| {
            format!("new failure at n = {n}: {property} in round {round}  {}", trace.as_deref().unwrap_or_default())
        });
        let doubt = self.trust.is_in_doubt().then(|| self.trust.to_string());
        let mut details = changes.chain(self.undecided.map(str::to_owned)).chain(failures).chain(doubt);
        details.try_for_each(|detail| say(format_args!("{:11}  {}", "", printable(&detail))))
    }
}
