//! The report format.

use super::{Cover, Subject, Trust};
use crate::model::Domain;
use crate::program::{Goal, Instance};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Holds,
    Violated,
    Incomplete,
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
    /// For a script, its file as the user named it, and then the files that it loads.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub script_files: Vec<String>,
    pub verdict: Verdict,
    pub property: Option<String>,
    pub round: Option<usize>,
    pub trace: Option<String>,
    /// Why the verdict is `incomplete`.
    pub reason: Option<String>,
    /// The lemma holds only because no state met its premise; for a shard, no state of the shard.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub vacuous: bool,
    /// For "holds": whether the checker has accepted a proof. For a shard, that is of what it `covers`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certified: Option<bool>,
    /// Why it has not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub not_certified: Option<String>,
    /// The proof in one sentence.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proof: Option<String>,
    /// The file that the certificate was written to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<String>,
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
    /// For a shard that holds, unless it has only taken its share of the classes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covers: Option<Cover>,
    /// For a shard, a digest of what fixes the classes of this n.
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
    pub scenario: Option<Value>,
}

impl Report {
    /// A later one is for a question with something that a reader of the earlier ones would overlook.
    pub const FORMATS: [&str; 3] = ["ringcheck-report/1", "ringcheck-report/2", "ringcheck-report/3"];
    pub const SHARD_NOTE: &str = "this covers one shard only: the verdict is what `merge` says of all of them";
    pub const VACUOUS_NOTE: &str = "the lemma is vacuous: no state meets its premise";

    /// A report of no work done.
    pub fn blank(instance: &Instance, goal: &Goal) -> Report {
        Report {
            format: Report::FORMATS[instance.format_version() - 1].to_owned(),
            subject: Subject::new(instance, goal),
            script_files: script_files(instance),
            verdict: Verdict::Incomplete,
            property: None,
            round: None,
            trace: None,
            reason: None,
            vacuous: false,
            certified: None,
            not_certified: None,
            proof: None,
            certificate: None,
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
            covers: None,
            build: None,
            sizes: None,
            checksum: None,
            scenario: None,
        }
    }

    pub fn trust(&self) -> Trust {
        match self.certified {
            None => Trust::NotNeeded,
            Some(true) => Trust::Certified,
            Some(false) => Trust::NotCertified(self.not_certified.as_deref().unwrap_or(Trust::UNSTATED).to_owned()),
        }
    }

    /// Whether the verdict is that of the whole question.
    pub fn is_conclusive(&self) -> bool {
        self.verdict == Verdict::Violated || self.verdict == Verdict::Holds && self.shard.is_none()
    }

    /// One line.
    pub fn to_json(&self) -> String {
        Value::Object(self.fields()).to_string()
    }

    /// The SHA-256 of all that a verdict rests on. The scenario is left out because it is replayed, and
    /// `conclusive` because it follows from the rest and the first release does not know it.
    pub fn digest(&self) -> String {
        self.digest_without("conclusive")
    }

    /// A tool that follows the first release's description of the checksum includes every field that it does not know.
    pub fn has_valid_checksum(&self) -> bool {
        self.checksum.as_ref().is_some_and(|sum| *sum == self.digest() || *sum == self.digest_without(""))
    }

    fn digest_without(&self, field: &str) -> String {
        let mut fields = self.fields();
        fields.retain(|name, _| !["trace", "seconds", "checksum", "scenario", field].contains(&name.as_str()));
        super::hex_digest(Value::Object(fields).to_string().as_bytes())
    }

    fn fields(&self) -> Map<String, Value> {
        let Ok(Value::Object(mut fields)) = serde_json::to_value(self) else { unreachable!("a report is an object") };
        let after_verdict = fields.keys().position(|name| name == "verdict").map_or(0, |index| index + 1);
        fields.shift_insert(after_verdict, "conclusive".to_owned(), self.is_conclusive().into());
        fields
    }
}

fn script_files(instance: &Instance) -> Vec<String> {
    let Some((path, source)) = instance.about.script_path().zip(instance.about.source()) else { return Vec::new() };
    // A shipped script has a name, and no file.
    let loaded = source.files.keys().filter(|&key| *key != source.main).map(|key| path.with_file_name("").join(key));
    let loaded = loaded.filter(|file| file.extension().is_some() && !crate::catalog::is_frozen(path));
    let files = [path.to_owned()].into_iter().chain(loaded);
    files.map(|file| file.to_string_lossy().into_owned()).collect()
}

/// What a reader must not overlook.
fn cautions(instance: &Instance) -> Vec<String> {
    let (n, f, faulty, claimed) = (instance.n(), instance.f(), instance.faulty(), instance.claimed_f());
    let setting = if faulty == f { "f = 0" } else { "--faulty 0" };
    let shows_ranks = instance.about.exposure.values.iter().any(|field| field.domain == Domain::Ids(None));
    let cautions = [
        (
            shows_ranks && faulty > 0 && !instance.switches.crash && !instance.switches.fake_ids,
            "an exposed ID is always some robot's here; with IDs in 1..U, a lie may also name no robot".to_owned(),
        ),
        (
            faulty == 0 && !instance.switches.crash,
            format!("{setting}: no robot is Byzantine, so this is not a Byzantine check"),
        ),
        (faulty == 0 && instance.switches.crash, format!("{setting}: no robot is faulty, so none crashes")),
        (
            faulty > 0 && instance.switches.crash,
            "faulty robots only crash, so this is not a Byzantine check".to_owned(),
        ),
        (f > claimed, format!("f = {f} is outside the claim, which is f <= {claimed} at n = {n}")),
        (faulty > f, format!("--faulty {faulty} is outside the claim: the program is told f = {f}")),
        (
            0 < faulty && faulty < f,
            format!("--faulty {faulty} covers fewer faulty robots than the f = {f} that the program is told"),
        ),
    ];
    cautions.into_iter().filter_map(|(applies, caution)| applies.then_some(caution)).collect()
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
