//! The report format, `ringcheck-report/1`.

use crate::program::{Goal, Instance};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Holds,
    Violated,
    Incomplete,
}

/// What was asked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Subject {
    pub algorithm: String,
    pub n: usize,
    pub f: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id_bound: Option<usize>,
    pub options: BTreeMap<String, String>,
    /// The properties, or the one lemma.
    pub checked: Vec<String>,
    /// For a lemma, its bound.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StageResult {
    /// It holds, and the verdict rests on it.
    Proved,
    /// A finer stage took its place.
    Replaced,
    Violated,
    Unfinished,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StageReport {
    pub stage: String,
    pub result: StageResult,
    pub classes_done: u64,
    /// `None` if there are too many to count. For a shard, those of the shard.
    pub classes: Option<u64>,
    pub states: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Report {
    pub format: String,
    #[serde(flatten)]
    pub subject: Subject,
    pub verdict: Verdict,
    pub property: Option<String>,
    pub round: Option<usize>,
    pub trace: Option<String>,
    /// Why the verdict is `incomplete`.
    pub reason: Option<String>,
    /// The lemma holds only because no state met its premise; for a shard, no state of the shard.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub vacuous: bool,
    pub claimed_f: usize,
    /// Of the whole question, in decimal.
    pub initial_configurations: String,
    pub states: u64,
    pub successors: u64,
    pub stored_bytes: u64,
    pub reductions: Vec<String>,
    pub stages: Vec<StageReport>,
    pub notes: Vec<String>,
    pub seconds: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    /// For a shard, a digest of the program that made the report.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub build: Option<String>,
    /// For a shard, the first and last n of its command, so that `merge` misses none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sizes: Option<(usize, usize)>,
    /// For a shard, its [`digest`](Report::digest).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checksum: Option<String>,
    /// For a shard, the counterexample itself, since `merge` may not see the shard's files.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scenario: Option<serde_json::Value>,
}

impl Report {
    pub const FORMAT: &str = "ringcheck-report/1";
    pub const SHARD_NOTE: &str = "this covers one shard only: the verdict is what `merge` says of all of them";
    pub const VACUOUS_NOTE: &str = "the lemma is vacuous: no state meets its premise";

    /// A report of no work done.
    pub fn blank(instance: &Instance, goal: &Goal) -> Report {
        Report {
            format: Report::FORMAT.to_owned(),
            subject: Subject::new(instance, goal),
            verdict: Verdict::Incomplete,
            property: None,
            round: None,
            trace: None,
            reason: None,
            vacuous: false,
            claimed_f: instance.claimed_f(),
            initial_configurations: super::initial_configurations(instance).to_string(),
            states: 0,
            successors: 0,
            stored_bytes: 0,
            reductions: Vec::new(),
            stages: Vec::new(),
            notes: cautions(instance),
            seconds: 0.0,
            shard: None,
            build: None,
            sizes: None,
            checksum: None,
            scenario: None,
        }
    }

    /// One line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a report has only string keys")
    }

    /// The SHA-256 of all that a verdict rests on. The scenario is left out because it is replayed.
    pub fn digest(&self) -> String {
        let mut fields = serde_json::to_value(self).expect("a report has only string keys");
        if let Some(fields) = fields.as_object_mut() {
            fields.retain(|name, _| !["trace", "seconds", "checksum", "scenario"].contains(&name.as_str()));
        }
        super::hex_digest(fields.to_string().as_bytes())
    }

    /// The reports in a file of JSON lines.
    pub fn parse_lines(text: &str, origin: &str) -> Result<Vec<Report>, String> {
        let values = serde_json::Deserializer::from_str(text).into_iter::<serde_json::Value>();
        let parse = |value: serde_json::Result<serde_json::Value>| {
            let value = value.map_err(|error| format!("{origin}: not a report from `check --json`: {error}"))?;
            match value.get("format").and_then(|format| format.as_str()) {
                Some(Report::FORMAT) => serde_json::from_value(value)
                    .map_err(|error| format!("{origin}: a damaged report: {}", error.to_string().escape_debug())),
                Some(other) => {
                    Err(format!("{origin}: unknown format {other:?}; this version reads {}", Report::FORMAT))
                }
                None => Err(format!("{origin}: not a report from `check --json`: it has no format")),
            }
        };
        values.map(parse).collect()
    }
}

/// What a reader must not overlook.
fn cautions(instance: &Instance) -> Vec<String> {
    let (n, f, claimed) = (instance.n(), instance.f(), instance.claimed_f());
    let no_byzantine = (f == 0).then(|| "f = 0: no robot is Byzantine, so this is not a Byzantine check".to_owned());
    let outside = (f > claimed).then(|| format!("f = {f} is outside the claim, which is f <= {claimed} at n = {n}"));
    no_byzantine.into_iter().chain(outside).collect()
}

impl Subject {
    pub fn new(instance: &Instance, goal: &Goal) -> Subject {
        let options = instance.params.options().iter();
        Subject {
            algorithm: instance.about.name.to_owned(),
            n: instance.n(),
            f: instance.f(),
            id_bound: instance.explicit_id_bound(),
            options: options.map(|&(name, value)| (name.to_owned(), value.to_owned())).collect(),
            checked: goal.names().into_iter().map(str::to_owned).collect(),
            bound: if let Goal::Lemma(_, lemma) = goal { Some(lemma.bound.to_string()) } else { None },
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Verdict::Holds => "holds",
            Verdict::Violated => "violated",
            Verdict::Incomplete => "incomplete",
        })
    }
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 0, count: 1 };

    /// Neighbouring classes cost about the same, so dealing them out in turn balances the shards.
    pub fn owns(self, class: u64) -> bool {
        class % self.count == self.index
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        match numbers {
            Some((index, count)) if index < count => Ok(Shard { index, count }),
            Some(_) => Err("shards count from 0, so I must be below N".to_owned()),
            None => Err("expected I/N, such as 0/64".to_owned()),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.index, self.count)
    }
}
