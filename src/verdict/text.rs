//! A report for people.

use super::{Report, StageReport, StageResult, Trust, Verdict};
use crate::files::printable;
use itertools::Itertools;
use std::fmt;

/// A longer count is rounded.
const MOST_DIGITS: usize = 18;

/// The alternate form, `{:#}`, adds how the search went.
impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shard = self.shard.map_or(String::new(), |shard| format!(", shard {shard}"));
        write!(out, "{}{shard}: ", self.subject)?;
        match self.verdict {
            Verdict::Holds if !self.is_conclusive() => write!(out, "this share found nothing; no verdict yet")?,
            verdict => write!(out, "{verdict}")?,
        }
        if let (Some(property), Some(round)) = (&self.property, self.round) {
            write!(out, " ({} in round {round})", printable(property))?;
        }
        let (is_verbose, covered) = (out.alternate(), self.verdict == Verdict::Holds && self.shard.is_none());
        let mut line = |label: &str, text: &str| match text {
            "" => Ok(()),
            _ => write!(out, "\n  {label:<11}{}", printable(text)),
        };
        line("reason", self.reason.as_deref().unwrap_or_default())?;
        line("script", &self.files_text())?;
        line("options", &self.subject.options_text())?;
        line("checked", &self.subject.checked.iter().chain(&self.subject.bound).join(", "))?;
        let configurations = format!("{} initial configurations", rounded(&self.initial_configurations));
        if covered {
            line("covers", &format!("all {configurations}, under every adversary"))?;
            line("proof", self.proof.as_deref().unwrap_or_default())?;
            line("trust", &self.trust_text())?;
        } else {
            line("question", &configurations)?;
        }
        if is_verbose || self.verdict == Verdict::Incomplete {
            line("searched", &format!("{} states in {:.2} s", self.states, self.seconds))?;
        }
        if is_verbose {
            line(
                "reductions",
                &if self.reductions.is_empty() { "none".to_owned() } else { self.reductions.join(", ") },
            )?;
        }
        // Without a verdict, the stages are all that says how much was covered.
        if is_verbose || self.verdict == Verdict::Incomplete {
            for stage in self.stages.iter().filter(|stage| !covered || stage.result == StageResult::Proved) {
                line("stage", &stage.describe(self.shard.is_some()))?;
            }
        }
        if self.verdict == Verdict::Incomplete && self.stages.is_empty() {
            line("stage", "none begun, so covered nothing")?;
        }
        match covered {
            true => line("note", &self.notes.join("; "))?,
            false => self.notes.iter().try_for_each(|note| line("note", note))?,
        }
        line("trace", self.trace.as_deref().unwrap_or_default())
    }
}

impl Report {
    fn files_text(&self) -> String {
        match self.script_files.split_first() {
            Some((main, loaded)) if !loaded.is_empty() => format!("{main}, which loads {}", loaded.join(", ")),
            _ => self.script_files.concat(),
        }
    }

    fn trust_text(&self) -> String {
        match (self.certified, &self.certificate) {
            (Some(true), Some(file)) => format!("certified by the checker; the certificate is in {file}"),
            (Some(true), None) => "certified by the checker".to_owned(),
            _ => format!("not certified: {}", self.not_certified.as_deref().unwrap_or(Trust::UNSTATED)),
        }
    }
}

impl StageReport {
    fn describe(&self, is_share: bool) -> String {
        let (stage, done, states) = (&self.stage, self.classes_done, self.states);
        let whose = if is_share { " of this share" } else { "" };
        match (self.result, self.classes) {
            (StageResult::Proved, _) if is_share => {
                format!("{stage}: nothing found in the {done} classes{whose}, {states} states")
            }
            (StageResult::Proved, _) => format!("{stage}: proved in {done} classes, {states} states"),
            (StageResult::Replaced, _) => format!("{stage}: {}", self.reason.as_deref().unwrap_or("replaced")),
            (StageResult::Violated, _) => format!("{stage}: found the counterexample"),
            (StageResult::Unfinished, Some(classes)) => {
                // Rounded down, so that only all of them make 100%.
                let percent = (1000.0 * done as f64 / classes.max(1) as f64).floor() / 10.0;
                format!("{stage}: covered {done} of {classes} classes ({percent:.1}%){whose}")
            }
            (StageResult::Unfinished, None) => format!("{stage}: covered {done} classes; the total is not known"),
        }
    }
}

/// A decimal count, as 2.7·10^35 if it is too long to take in.
fn rounded(count: &str) -> String {
    let long = count.parse::<f64>().ok().filter(|_| count.len() > MOST_DIGITS);
    long.map_or_else(|| count.to_owned(), |count| format!("{count:.1e}").replace('e', "·10^"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_long_count_is_rounded_to_the_nearest() {
        assert_eq!(super::rounded("1512"), "1512");
        assert_eq!(super::rounded(&format!("269{}", "0".repeat(33))), "2.7·10^35");
        assert_eq!(super::rounded(&format!("996{}", "0".repeat(33))), "1.0·10^36");
    }
}
