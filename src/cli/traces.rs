//! Where counterexamples go, and printing a report with its counterexample.

use super::Exit;
use super::cut_short;
use super::output::{say, say_styled, warn};
use crate::program::{Breach, Goal};
use crate::simulate::Schedule;
use crate::verdict::{Absent, Report, Subject, Verdict};
use crate::{files, render, scenario};
use std::path::{Path, PathBuf};

/// Only a file that the user named is ever replaced, and only once.
#[derive(Clone)]
pub(super) struct Traces {
    named: Option<PathBuf>,
    named_is_used: bool,
    json: bool,
    verbose: bool,
}

impl Traces {
    /// Fails now if the trace could not be written later. Call it once the inputs are read.
    pub fn new(named: Option<PathBuf>, json: bool, verbose: bool) -> Result<Traces, String> {
        named.as_deref().map(files::check_output).transpose()?;
        Ok(Traces { named, named_is_used: false, json, verbose })
    }

    /// Writes the counterexample and returns where. If that fails it goes to stderr, so it is never lost.
    fn write(&mut self, subject: &Subject, schedule: &Schedule, breach: &Breach) -> Option<String> {
        let json = scenario::to_json(schedule, Some(breach));
        let written = match (&self.named, std::mem::replace(&mut self.named_is_used, true)) {
            (Some(path), is_used) if !is_used || files::is_stream(path) => {
                files::write_output(path, json.as_bytes()).map(|()| path.clone())
            }
            (Some(path), _) => {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                files::write_new(&path.with_file_name(format!("{stem}-n{}.json", subject.n)), json.as_bytes())
            }
            (None, _) => files::write_new(Path::new(&default_name(subject)), json.as_bytes()),
        };
        located(written, &json)
    }

    /// Writes the counterexample, if any, and prints the report: as JSON, or as text with its story.
    pub fn publish(
        &mut self,
        mut report: Report,
        counterexample: Option<&(Schedule, Breach)>,
        goal: &Goal,
    ) -> Result<Exit, String> {
        report.trace = counterexample.and_then(|(schedule, breach)| self.write(&report.subject, schedule, breach));
        cut_short::pay(&report, |report| self.tell_report(report))?;
        if let Some((schedule, _)) = counterexample.filter(|_| !self.json && !self.takes_stdout()) {
            say_styled(format_args!("\n{}\n", render::story(schedule, goal)?.trim_end()))?;
        }
        Ok(report.verdict.into())
    }

    pub fn publish_absent(&self, absent: &Absent) -> Result<Exit, String> {
        self.tell(if self.json { absent.to_json() } else { absent.to_string() }).map(|()| Exit::Incomplete)
    }

    /// With `--trace -`, standard output is the trace's alone, so that it can be piped to `replay -`.
    fn takes_stdout(&self) -> bool {
        self.named.as_deref().is_some_and(files::is_dash)
    }

    pub fn tell_report(&self, report: &Report) -> Result<(), String> {
        self.tell(match (self.json, self.verbose) {
            (true, _) => report.to_json(),
            (false, true) => format!("{report:#}"),
            (false, false) => report.to_string(),
        })
    }

    fn tell(&self, report: String) -> Result<(), String> {
        if self.takes_stdout() {
            warn(report);
            return Ok(());
        }
        say(report)
    }
}

/// For commands that may find many counterexamples.
#[derive(clap::Args)]
pub(super) struct TraceFolder {
    /// Write counterexamples to new files in this directory
    #[arg(long, value_name = "DIR", default_value = "ringcheck-traces")]
    traces: PathBuf,
}

impl TraceFolder {
    /// Fails now if a file is in the folder's way. The folder itself is made for the first trace.
    pub fn check(&self) -> Result<(), String> {
        if files::is_dash(&self.traces) {
            return Err("--traces takes a directory, and `-` is a stream; write ./- for that name".to_owned());
        }
        match self.traces.ancestors().find(|path| path.exists()).filter(|path| !path.is_dir()) {
            Some(file) => Err(format!("cannot write traces: {} is not a directory", files::shown(file))),
            None => Ok(()),
        }
    }

    /// Like [`Traces::write`].
    pub fn write(&self, stem: &str, schedule: &Schedule, breach: &Breach) -> Option<String> {
        self.write_json(stem, &scenario::to_failing_json(schedule, breach))
    }

    /// For a run that need not break anything.
    pub fn write_run(&self, stem: &str, schedule: &Schedule) -> Option<String> {
        self.write_json(stem, &scenario::to_json(schedule, None))
    }

    fn write_json(&self, stem: &str, json: &str) -> Option<String> {
        let folder = &self.traces;
        let made =
            std::fs::create_dir_all(folder).map_err(|error| format!("cannot create {}: {error}", files::shown(folder)));
        located(made.and_then(|()| files::write_new(&folder.join(format!("{stem}.json")), json.as_bytes())), json)
    }
}

fn located(written: Result<PathBuf, String>, json: &str) -> Option<String> {
    let written = written.inspect_err(|error| warn(format_args!("warning: {error}; the trace follows\n{json}")));
    written.ok().map(|path| path.display().to_string())
}

fn default_name(subject: &Subject) -> String {
    let algorithm = subject.algorithm.replace(|char: char| !char.is_ascii_alphanumeric(), "-");
    let switches = subject.switches.flags().into_iter().map(|flag| format!("-{}", flag.trim_start_matches('-')));
    let switches = switches.collect::<String>().replace(' ', "");
    format!("cex-{algorithm}-n{}-f{}{switches}.json", subject.n, subject.f)
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Exit {
        match verdict {
            Verdict::Holds => Exit::Holds,
            Verdict::Violated => Exit::Violated,
            Verdict::Incomplete => Exit::Incomplete,
        }
    }
}
