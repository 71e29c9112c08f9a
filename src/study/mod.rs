//! Studies of many questions: a paper's claims, a threshold over n, and a comparison with a baseline.

mod claim;
mod document;
mod extreme;
mod formula;
mod regress;
mod series;
mod source;
mod threshold;

pub(crate) use claim::{Batch, Claim, Finding, Outcome, Trial, find_claims};
pub(crate) use regress::{Baseline, Change, Observation};
pub(crate) use series::{file_stem, ranges};
pub(crate) use threshold::{Search, Searcher, Strategy, Threshold};
