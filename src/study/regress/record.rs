//! What a baseline records of each case. State counts and times are not among it.

use crate::files::lookalike;
use crate::study::input::Source;
use itertools::Itertools;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

const FORMATS: [&str; 3] = ["ringcheck-baseline/1", "ringcheck-baseline/2", "ringcheck-baseline/3"];

/// Values by name, such as `verdict` and `holds`.
pub(super) type Facts = BTreeMap<String, String>;

#[derive(Default)]
pub(super) struct Record {
    pub cases: BTreeMap<String, Facts>,
}

/// A fact of a case that differs from the record. `None` stands for a fact that one side lacks.
#[derive(Clone)]
pub(crate) struct Change {
    pub case: String,
    pub fact: String,
    pub recorded: Option<String>,
    pub found: Option<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `format` and `cases`")]
struct Version {
    format: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(rename = "format")]
    _format: String,
    cases: Object<Object<Fact>>,
}

/// A JSON object that has no key twice.
struct Object<V>(BTreeMap<String, V>);

/// Text, or a count that has lost its quotes.
struct Fact(String);

impl Record {
    pub fn read(source: &Source) -> Result<Record, String> {
        let damaged = |error: serde_json::Error| {
            let line = source.text.lines().nth(error.line().saturating_sub(1)).filter(|_| !error.is_data());
            let hint = line.and_then(lookalike).map_or(String::new(), |hint| format!(": {hint}"));
            format!("{}: not a baseline record: {error}{hint}", source.origin)
        };
        let Version { format } = serde_json::from_str(&source.text).map_err(damaged)?;
        if !FORMATS.contains(&format.as_str()) {
            let known = format!("this version reads {}", FORMATS.join(", "));
            return Err(format!("{}: unknown format {format:?}; {known}", source.origin));
        }
        let Stored { cases: Object(cases), .. } = serde_json::from_str(&source.text).map_err(damaged)?;
        let facts = |Object(facts): Object<Fact>| facts.into_iter().map(|(name, Fact(value))| (name, value)).collect();
        Ok(Record { cases: cases.into_iter().map(|(case, stored)| (case, facts(stored))).collect() })
    }

    /// One case to a line, so that a diff shows which changed.
    pub fn to_json(&self, version: usize) -> String {
        let line = |(case, facts)| format!("    {}: {}", serde_json::json!(case), serde_json::json!(facts));
        format!(
            "{{\n  \"format\": \"{}\",\n  \"cases\": {{\n{}\n  }}\n}}\n",
            FORMATS[version - 1],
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

impl<'de> Deserialize<'de> for Fact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Fact, D::Error> {
        match serde_json::Value::deserialize(deserializer)? {
            serde_json::Value::String(text) => Ok(Fact(text)),
            count if count.is_u64() => Ok(Fact(count.to_string())),
            _ => Err(Error::custom("a result must be text in quotes")),
        }
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Object<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Object<V>, D::Error> {
        deserializer.deserialize_map(ObjectVisitor(PhantomData))
    }
}

struct ObjectVisitor<V>(PhantomData<V>);

impl<'de, V: Deserialize<'de>> Visitor<'de> for ObjectVisitor<V> {
    type Value = Object<V>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Object<V>, A::Error> {
        let mut object: BTreeMap<String, V> = BTreeMap::new();
        while let Some(key) = entries.next_key::<String>()? {
            if object.contains_key(&key) {
                return Err(Error::custom(format!("the key {key:?} is given twice")));
            }
            object.insert(key, entries.next_value()?);
        }
        Ok(Object(object))
    }
}
