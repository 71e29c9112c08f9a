//! Where counterexamples go, and printing a report with its counterexample.

use super::Exit;
use super::output::{say, warn};
use crate::program::{Breach, Goal};
use crate::simulate::Script;
use crate::verdict::{Report, Subject, Verdict};
use crate::{files, render, scenario};
use std::path::{Path, PathBuf};

/// Only a file that the user named is ever replaced, and only once.
pub(super) struct Traces {
    named: Option<PathBuf>,
    named_is_used: bool,
}

impl Traces {
    /// Fails now if the trace could not be written later.
    pub fn new(named: Option<PathBuf>) -> Result<Traces, String> {
        if let Some(path) = &named {
            check_writable(path).map_err(|why| format!("cannot write the trace to {}: {why}", path.display()))?;
        }
        Ok(Traces { named, named_is_used: false })
    }

    /// Writes the counterexample and returns where. If that fails it goes to stderr, so it is never lost.
    pub fn write(&mut self, subject: &Subject, script: &Script, breach: &Breach) -> Option<String> {
        let json = scenario::to_json(script, Some(breach));
        let written = match (&self.named, std::mem::replace(&mut self.named_is_used, true)) {
            (Some(path), is_used) if !is_used || is_stream(path) => {
                files::write_atomically(path, json.as_bytes()).map(|()| path.clone())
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
        counterexample: Option<&(Script, Breach)>,
        goal: &Goal,
        json: bool,
    ) -> Result<Exit, String> {
        report.trace = counterexample.and_then(|(script, breach)| self.write(&report.subject, script, breach));
        if json {
            say(report.to_json())?;
        } else {
            say(&report)?;
            if let Some((script, _)) = counterexample {
                say(format_args!("\n{}\n", render::story(script, goal)?.trim_end()))?;
            }
        }
        Ok(report.verdict.into())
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
        match self.traces.ancestors().find(|path| path.exists()).filter(|path| !path.is_dir()) {
            Some(file) => Err(format!("cannot write traces: {} is not a directory", file.display())),
            None => Ok(()),
        }
    }

    /// Like [`Traces::write`].
    pub fn write(&self, stem: &str, script: &Script, breach: &Breach) -> Option<String> {
        let (folder, json) = (&self.traces, scenario::to_json(script, Some(breach)));
        let made =
            std::fs::create_dir_all(folder).map_err(|error| format!("cannot create {}: {error}", folder.display()));
        located(made.and_then(|()| files::write_new(&folder.join(format!("{stem}.json")), json.as_bytes())), &json)
    }
}

fn located(written: Result<PathBuf, String>, json: &str) -> Option<String> {
    let written = written.inspect_err(|error| warn(format_args!("warning: {error}; the trace follows\n{json}")));
    written.ok().map(|path| path.display().to_string())
}

/// A device, a pipe or an open descriptor, which takes one trace after another.
fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| path.starts_with(it));
    is_descriptor || path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

fn check_writable(path: &Path) -> Result<(), String> {
    let directory = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        Err("it is a directory".to_owned())
    } else if !directory.is_dir() {
        Err(format!("{} is not a directory", directory.display()))
    } else if is_stream(path) {
        Ok(())
    } else {
        tempfile::tempfile_in(directory).map(drop).map_err(|error| error.kind().to_string())
    }
}

fn default_name(subject: &Subject) -> String {
    let algorithm = subject.algorithm.replace(|char: char| !char.is_ascii_alphanumeric(), "-");
    format!("cex-{algorithm}-n{}-f{}.json", subject.n, subject.f)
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
