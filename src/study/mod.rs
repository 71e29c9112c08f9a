//! Studies of many questions: claims, grids, thresholds, worst cases, and the effect of an edit.

mod claim;
mod diff;
mod extreme;
mod formula;
mod grid;
mod input;
mod map;
mod naming;
mod probe;
mod regress;
mod threshold;
mod worst;

pub(crate) use claim::{Batch, Claim, Finding, Outcome, Trial, find_claims};
pub(crate) use diff::{Account, Comparison, Difference, compare};
pub(crate) use extreme::{Extreme, Witness};
pub(crate) use grid::{Axis, Grid, Point};
pub(crate) use map::{Cell, Map, MapFormat, csv};
pub(crate) use naming::{figures, file_stem, in_figures, ranges};
pub(crate) use regress::{Baseline, Change, Observation};
pub(crate) use threshold::{Search, Searcher, Strategy, Threshold};
pub(crate) use worst::{Quantity, WorstCase};
