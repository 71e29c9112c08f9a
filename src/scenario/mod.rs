//! Scenario files: one concrete run as JSON. `docs/scenario-format.md` describes the format.

mod json;
mod read;
mod rounds;
mod write;

#[cfg(test)]
mod tests;

pub(crate) use read::{description, parse, read};
pub(crate) use write::to_json;

const FORMAT: &str = "ringcheck-scenario/1";
