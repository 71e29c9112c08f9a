//! Reports: what was asked, what was found, and what the finding covers.

mod absent;
mod cover;
mod coverage;
mod digest;
mod merge;
mod read;
mod report;
mod subject;
mod text;
mod trust;

pub(crate) use absent::Absent;
pub(crate) use cover::Cover;
pub(crate) use coverage::initial_configurations;
pub(crate) use digest::{hex_digest, hex_digest_of, hex_digest_of_file};
pub(crate) use merge::merge;
pub(crate) use read::read_reports;
pub(crate) use report::{Report, Shard, StageReport, StageResult, Verdict};
pub(crate) use subject::Subject;
pub(crate) use trust::Trust;
