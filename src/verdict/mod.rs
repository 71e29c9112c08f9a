//! Reports: what was asked, what was found, and what the finding covers.

mod coverage;
mod merge;
mod report;
mod text;

pub(crate) use coverage::initial_configurations;
pub(crate) use merge::merge;
pub(crate) use report::{Report, Shard, StageReport, StageResult, Subject, Verdict};
