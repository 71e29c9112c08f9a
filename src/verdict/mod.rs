//! Reports: what was asked, what was found, and what the finding covers.

mod coverage;
mod digest;
mod merge;
mod report;
mod text;

pub(crate) use coverage::initial_configurations;
pub(crate) use digest::{hex_digest, hex_digest_of_file};
pub(crate) use merge::merge;
pub(crate) use report::{Report, Shard, StageReport, StageResult, Subject, Verdict};
