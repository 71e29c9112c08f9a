//! Claims: statements of a paper, each with the instances on which to check it and the recorded outcome.

mod find;
mod read;
mod verify;

pub(crate) use find::find_claims;
pub(crate) use verify::Finding;

use crate::program::{Goal, Instance};
use serde::Serialize;
use std::fmt;

pub(crate) struct Claim {
    /// The file's name without its extension.
    pub name: String,
    /// Where the claim stands in its paper.
    pub source: String,
    pub statement: String,
    pub algorithm: &'static str,
    pub batches: Vec<Batch>,
}

/// One `[[instances]]` table.
pub(crate) struct Batch {
    /// The algorithm and the options that differ from their defaults.
    pub reading: String,
    pub recorded: Outcome,
    /// The table's smallest instance, which may be above the largest n to run.
    pub first: Instance,
    pub trials: Vec<Trial>,
}

/// A claim on one instance.
pub(crate) struct Trial {
    pub instance: Instance,
    pub test: Test,
    pub recorded: Outcome,
    pub recorded_extreme: Option<f64>,
}

pub(crate) enum Test {
    Goal(Goal),
    /// A robot's memory fits in this many bits.
    MemoryBits(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Verified,
    Refuted,
    /// It holds only because no run meets its premise.
    Vacuous,
    Incomplete,
}

impl Outcome {
    pub const ALL: [Outcome; 4] = [Outcome::Verified, Outcome::Refuted, Outcome::Vacuous, Outcome::Incomplete];

    fn name(self) -> &'static str {
        match self {
            Outcome::Verified => "verified",
            Outcome::Refuted => "refuted",
            Outcome::Vacuous => "vacuous",
            Outcome::Incomplete => "incomplete",
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}
