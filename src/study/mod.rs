//! Studies of many questions: a paper's claims, a threshold over n, and a comparison with a baseline.

mod claim;
mod extreme;
mod formula;
mod input;
mod naming;
mod regress;
mod threshold;

pub(crate) use claim::{Batch, Claim, Finding, Outcome, Trial, find_claims};
pub(crate) use naming::{figures, file_stem, ranges};
pub(crate) use regress::{Baseline, Change, Observation};
pub(crate) use threshold::{Search, Searcher, Strategy, Threshold};
