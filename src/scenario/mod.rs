//! Scenario files: one concrete run as JSON. `docs/scenario-format.md` describes the format.

mod cast;
mod json;
mod read;
mod rounds;
mod write;

#[cfg(test)]
mod tests;

pub(crate) use read::{description, parse, read};
pub(crate) use write::to_json;

/// A file has the second version only if a reader of the first would play or judge it otherwise.
const FORMATS: [&str; 2] = ["ringcheck-scenario/1", "ringcheck-scenario/2"];
