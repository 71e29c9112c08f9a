//! The checkpoint file. Its first line is the format and the SHA-256 of the rest. The rest is JSON: the
//! questions, the build, and for each n the ledger of every stage so far.

use super::first_release;
use crate::files::printable;
use crate::verdict::{Shard, Subject, hex_digest};
use itertools::Itertools;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

pub(super) const FAMILY: &str = "ringcheck-checkpoint/";
/// A later one is for questions with something that an earlier release would overlook.
const FORMATS: [&str; 3] = ["ringcheck-checkpoint/1", "ringcheck-checkpoint/2", "ringcheck-checkpoint/3"];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Contents {
    pub questions: Vec<Subject>,
    pub shard: Option<Shard>,
    /// The names of those allowed; `None` for the literal search.
    pub reductions: Option<Vec<String>>,
    /// The digests of the first n and of each with a ledger. The first release has one string, for its executable.
    pub build: Value,
    /// Untyped, because another build's ledgers may have other fields.
    pub ledgers: BTreeMap<usize, Vec<Value>>,
}

impl Contents {
    pub fn parse(text: &str) -> Result<Contents, String> {
        let (header, body) = text.split_once('\n').unwrap_or((text, ""));
        let (format, checksum) = header.split_once(' ').filter(|(format, _)| format.starts_with(FAMILY)).unzip();
        let format = format.ok_or("it is damaged, or is not a checkpoint")?;
        if !FORMATS.contains(&format) {
            return Err(format!("it has the unknown format {format:?}, and this version reads {}", FORMATS.join(", ")));
        }
        if checksum != Some(&hex_digest(body.as_bytes())) {
            return Err(damaged("the checksum does not match"));
        }
        let contents: Contents = serde_json::from_str(body).map_err(damaged)?;
        if contents.is_of_first_release() {
            contents.ledgers_as::<first_release::Ledger>()?;
        } else if !contents.build.is_object() || contents.format() != format {
            return Err(damaged("it contradicts itself"));
        }
        Ok(contents)
    }

    pub fn to_text(&self) -> String {
        let body = serde_json::to_string(self).expect("a checkpoint has only plain keys") + "\n";
        format!("{}\n{body}", header(self.format(), &body))
    }

    fn format(&self) -> &'static str {
        FORMATS[self.questions.iter().map(Subject::format_version).fold(1, usize::max) - 1]
    }

    pub fn is_of_first_release(&self) -> bool {
        self.build.is_string()
    }

    pub fn ledgers_as<L: DeserializeOwned>(&self) -> Result<Vec<L>, String> {
        self.ledgers.values().flatten().map(|ledger| typed(ledger)).collect()
    }

    /// The command's questions, on one line.
    pub fn asked(&self) -> String {
        let Some(first) = self.questions.first() else { return "no question".to_owned() };
        let parts = [
            Some(first.to_string()),
            first.script.as_ref().map(|_| "a script".to_owned()),
            Some(first.options_text()).filter(|options| !options.is_empty()),
            Some(format!("checking {}", first.checked.join(", "))),
            self.questions[1..].last().map(|last| format!("up to n = {}", last.n)),
            self.shard.map(|shard| format!("shard {shard}")),
        ];
        printable(&parts.into_iter().flatten().join(", "))
    }

    /// How far the search came, as indented lines that each begin with a newline.
    pub fn progress(&self) -> String {
        let lines = self.ledgers.iter().flat_map(|(n, ledgers)| {
            let stages: Vec<String> = if self.is_of_first_release() {
                ledgers
                    .iter()
                    .filter_map(|it| typed::<first_release::Ledger>(it).ok())
                    .map(|it| it.to_string())
                    .collect()
            } else {
                vec![format!("stages begun: {}", ledgers.len())]
            };
            stages.into_iter().map(move |stage| format!("\n  n = {n}, {}", printable(&stage)))
        });
        Some(lines.collect::<String>()).filter(|text| !text.is_empty()).unwrap_or("\n  no stage begun".to_owned())
    }
}

/// The first line of a file in `format`, whose other lines are `body`.
pub(super) fn header(format: &str, body: &str) -> String {
    format!("{format} {}", hex_digest(body.as_bytes()))
}

/// Through text, as only that reads map keys and large numbers back as they were written.
pub(super) fn typed<L: DeserializeOwned>(ledger: &Value) -> Result<L, String> {
    serde_json::from_str(&ledger.to_string()).map_err(damaged)
}

pub(super) fn damaged(why: impl ToString) -> String {
    format!("it is damaged ({})", printable(&why.to_string()))
}
