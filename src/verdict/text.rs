//! A report for people.

use super::{Report, StageReport, StageResult, Subject, Verdict};
use crate::files::printable;
use itertools::Itertools;
use std::fmt;

impl fmt::Display for Subject {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, n = {}, f = {}", self.algorithm.escape_debug(), self.n, self.f)?;
        self.id_bound.map_or(Ok(()), |bound| write!(out, ", U = {bound}"))
    }
}

impl Subject {
    /// The options as `--set` takes them.
    pub fn options_text(&self) -> String {
        self.options.iter().map(|(name, value)| format!("{name}={value}")).join(" ")
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shard = self.shard.map_or(String::new(), |shard| format!(", shard {shard}"));
        write!(out, "{}{shard}: {}", self.subject, self.verdict)?;
        if let (Some(property), Some(round)) = (&self.property, self.round) {
            write!(out, " ({} in round {round})", printable(property))?;
        }
        let mut line = |label: &str, text: &str| match text {
            "" => Ok(()),
            _ => write!(out, "\n  {label:<11}{}", printable(text)),
        };
        line("reason", self.reason.as_deref().unwrap_or_default())?;
        line("options", &self.subject.options_text())?;
        line("checked", &self.subject.checked.iter().chain(&self.subject.bound).join(", "))?;
        let covered = self.verdict == Verdict::Holds && self.shard.is_none();
        let configurations = format!("{} initial configurations", self.initial_configurations);
        if covered {
            line("covers", &format!("all {configurations}, under every adversary"))?;
        } else {
            line("question", &configurations)?;
        }
        line("searched", &format!("{} states in {:.2} s", self.states, self.seconds))?;
        line("reductions", &if self.reductions.is_empty() { "none".to_owned() } else { self.reductions.join(", ") })?;
        for stage in self.stages.iter().filter(|stage| !covered || stage.result == StageResult::Proved) {
            line("stage", &stage.to_string())?;
        }
        if self.verdict == Verdict::Incomplete && self.stages.is_empty() {
            line("stage", "none begun, so covered nothing")?;
        }
        self.notes.iter().try_for_each(|note| line("note", note))?;
        line("trace", self.trace.as_deref().unwrap_or_default())
    }
}

impl fmt::Display for StageReport {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (stage, done) = (&self.stage, self.classes_done);
        match (self.result, self.classes) {
            (StageResult::Proved, _) => write!(out, "{stage}: proved in {done} classes, {} states", self.states),
            (StageResult::Replaced, _) => write!(out, "{stage}: {}", self.reason.as_deref().unwrap_or("replaced")),
            (StageResult::Violated, _) => write!(out, "{stage}: found the counterexample"),
            (StageResult::Unfinished, Some(classes)) => {
                // Rounded down, so that only all of them make 100%.
                let percent = (1000.0 * done as f64 / classes.max(1) as f64).floor() / 10.0;
                write!(out, "{stage}: covered {done} of {classes} classes ({percent:.1}%)")
            }
            (StageResult::Unfinished, None) => write!(out, "{stage}: covered {done} classes; the total is not known"),
        }
    }
}
