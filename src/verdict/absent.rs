//! The report on an n that no shard reached.

use super::Report;
use serde_json::{Value, json};
use std::fmt;

pub(crate) struct Absent {
    /// The n, and a report on another n of the same command. `None` if there is no report at all.
    pub known: Option<(usize, Report)>,
}

impl Absent {
    pub fn reason(&self) -> String {
        let of_one_n = |(n, _): &(usize, Report)| format!("no shard has reported on n = {n}");
        self.known.as_ref().map_or_else(|| "every shard is missing".to_owned(), of_one_n)
    }

    /// The fields that every report has. Those that only a shard could have told are null.
    pub fn to_json(&self) -> String {
        let (n, other) = self.known.as_ref().map(|(n, other)| (n, other)).unzip();
        let subject = other.map(|other| &other.subject);
        let mut line = json!({
            "format": other.map_or(Report::FORMATS[0], |other| &other.format),
            "algorithm": subject.map(|it| &it.algorithm), "n": n, "f": null,
            "options": subject.map(|it| &it.options), "checked": subject.map(|it| &it.checked),
            "verdict": "incomplete", "conclusive": false, "property": null, "round": null, "trace": null,
            "reason": self.reason(), "claimed_f": null, "initial_configurations": null,
            "states": 0, "successors": 0, "stored_bytes": 0, "reductions": [], "stages": [], "notes": [], "seconds": 0.0,
        });
        if let Ok(Value::Object(asked)) = serde_json::to_value(subject) {
            for (name, value) in
                asked.into_iter().filter(|(name, _)| ["script", "switches", "goal"].contains(&name.as_str()))
            {
                line[name] = value;
            }
        }
        line.to_string()
    }
}

impl fmt::Display for Absent {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((n, other)) = &self.known {
            write!(out, "{}, n = {n}: ", crate::files::printable(&other.subject.algorithm))?;
        }
        write!(out, "incomplete\n  reason     {}", self.reason())
    }
}
