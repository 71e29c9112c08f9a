//! Whether two programs behave alike in every run.
//!
//! Both run as one `twin`, which gives them the same answers and marks a robot at the first step in which they
//! differ. Until then it does just what each of them does. So the two are alike if no run marks a robot, and that is a
//! lemma like any other. A run that breaks it is played again with each program alone.

mod conduct;
mod difference;
mod echo;
mod pairing;
mod search;
mod twin;

#[cfg(test)]
mod tests;

pub(crate) use difference::{Account, Difference};
pub(crate) use search::{Comparison, compare};
