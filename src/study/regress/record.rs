//! What a baseline records of each case. State counts and times are not among it.

use crate::study::source::Source;
use itertools::Itertools;
use serde::Deserialize;
use std::collections::BTreeMap;

const FORMAT: &str = "ringcheck-baseline/1";

/// Values by name, such as `verdict` and `holds`.
pub(super) type Facts = BTreeMap<String, String>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Record {
    format: String,
    pub cases: BTreeMap<String, Facts>,
}

/// A fact of a case that differs from the record. `None` stands for a fact that one side lacks.
pub(crate) struct Change {
    pub case: String,
    pub fact: String,
    pub recorded: Option<String>,
    pub found: Option<String>,
}

impl Record {
    pub fn new(cases: BTreeMap<String, Facts>) -> Record {
        Record { format: FORMAT.to_owned(), cases }
    }

    pub fn read(source: &Source) -> Result<Record, String> {
        #[derive(Deserialize)]
        struct Version {
            format: String,
        }
        let damaged = |error: serde_json::Error| format!("{}: not a baseline record: {error}", source.origin);
        let Version { format } = serde_json::from_str(&source.text).map_err(damaged)?;
        if format != FORMAT {
            return Err(format!("{}: unknown format {format:?}; this version reads {FORMAT}", source.origin));
        }
        serde_json::from_str(&source.text).map_err(damaged)
    }

    /// One case to a line, so that a diff shows which changed.
    pub fn to_json(&self) -> String {
        let line = |(case, facts)| format!("    {}: {}", serde_json::json!(case), serde_json::json!(facts));
        format!(
            "{{\n  \"format\": \"{}\",\n  \"cases\": {{\n{}\n  }}\n}}\n",
            self.format,
            self.cases.iter().map(line).join(",\n")
        )
    }

    pub fn changes(&self, case: &str, found: &Facts) -> Vec<Change> {
        let none = Facts::new();
        let recorded = self.cases.get(case).unwrap_or(&none);
        let facts = recorded.keys().chain(found.keys()).unique().filter(|&fact| recorded.get(fact) != found.get(fact));
        let change = |fact: &String| Change {
            case: case.to_owned(),
            fact: fact.clone(),
            recorded: recorded.get(fact).cloned(),
            found: found.get(fact).cloned(),
        };
        facts.map(change).collect()
    }
}
