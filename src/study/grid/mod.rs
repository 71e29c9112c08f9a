//! Many instances from one command line: lists, ranges and formulas for n, f, k and U.

mod axis;
mod points;

pub(crate) use axis::Axis;
pub(crate) use points::{Grid, Point};
