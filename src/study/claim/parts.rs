//! What a claim consists of.

use crate::program::{Goal, Instance};
use crate::study::formula::Number;
use serde::Serialize;
use std::fmt;

pub(crate) struct Claim {
    /// The file's name without its extension.
    pub name: String,
    /// How messages refer to the file.
    pub origin: String,
    /// Where the claim stands in its paper.
    pub source: String,
    pub statement: String,
    /// Its name, or a script's path as the file spells it.
    pub algorithm: String,
    pub batches: Vec<Batch>,
}

impl Claim {
    /// Whether all its instances are above the largest n to run.
    pub fn is_left_out(&self) -> bool {
        self.batches.iter().all(|batch| batch.trials.is_empty())
    }
}

/// One `[[instances]]` table.
pub(crate) struct Batch {
    /// The algorithm, the options that differ from their defaults, and the kind of fault.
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
    pub recorded_extreme: Option<Number>,
}

pub(crate) enum Test {
    Goal(Goal),
    /// A robot's memory fits in this many bits.
    MemoryBits(Number),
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

    pub fn name(self) -> &'static str {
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
