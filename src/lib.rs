//! An exhaustive adversarial model checker for Byzantine dispersion on an anonymous ring.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod algorithms;
mod cli;
mod explore;
mod files;
mod model;
mod question;
mod render;
mod scenario;
mod simulate;
mod study;
#[cfg(test)]
mod tests;
mod verdict;

pub use cli::Cli;
pub use model::{
    About, Action, Algorithm, Bound, Cut, Flag, Id, IdSet, Lemma, Params, Phase, Robot, Shown, Snapshot, View, Way, Who,
};
