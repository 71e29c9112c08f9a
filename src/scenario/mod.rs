//! Scenario files: one concrete run as JSON. `docs/scenario-format.md` describes the format.

mod cast;
mod embedded;
mod json;
mod question;
mod read;
mod rounds;
mod syntax;
mod write;

#[cfg(test)]
mod tests;

pub(crate) use read::{Scenario, parse};
pub(crate) use write::{to_failing_json, to_json};

/// A file has the second version only if a reader of the first would play or judge it otherwise.
const FORMATS: [&str; 2] = ["ringcheck-scenario/1", "ringcheck-scenario/2"];
