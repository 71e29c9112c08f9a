//! Regression checks: what a suite gives now, against what a baseline has recorded.

mod baseline;
mod observe;
mod record;
mod replay;
mod suite;

pub(crate) use baseline::Baseline;
pub(crate) use observe::Observation;
pub(crate) use record::Change;
