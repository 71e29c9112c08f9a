//! Scenario files: one concrete run as JSON. `docs/scenario-format.md` describes the format.

mod cast;
mod embedded;
mod json;
mod question;
mod read;
mod rounds;
mod syntax;
mod values;
mod write;

#[cfg(test)]
mod tests;

pub(crate) use read::{Scenario, parse};
pub(crate) use write::{to_failing_json, to_json};

/// A file has a later version only if a reader of the earlier ones would play or judge it otherwise.
const FORMATS: [&str; 3] = ["ringcheck-scenario/1", "ringcheck-scenario/2", "ringcheck-scenario/3"];
