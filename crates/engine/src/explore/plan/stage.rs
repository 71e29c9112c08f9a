//! The steps of a plan, and who carries them out.

use crate::effort::{Halt, ShouldStop, Tally};
use crate::explore::reductions::Reductions;
use crate::explore::witness::{Doubt, Finding};
use crate::simulate::Schedule;

/// A search whose classes are independent, and so the unit of threads, checkpoints and shards.
pub trait Stage: Sync {
    type Class: Send;

    /// After a class in doubt, this many more are examined in the hope of a concrete counterexample.
    const PATIENCE: u64;

    /// Identifies the stage and its classes in reports, checkpoints and shards.
    fn label(&self) -> String;

    fn reductions(&self) -> Reductions;

    /// Otherwise each shard searches all of it: it is small, and a doubt must send all shards the same way.
    fn is_shared_out(&self) -> bool {
        true
    }

    /// In a fixed order. They are made on demand, because there can be too many to list.
    fn classes(&self) -> impl Iterator<Item = Self::Class> + Send;

    fn examine(&self, class: &Self::Class, should_stop: ShouldStop<'_>, tally: &mut Tally) -> Result<Finding, Halt>;
}

/// How a plan ends other than with "holds".
pub enum End {
    Counterexample(Box<Schedule>),
    Halted(Halt),
    /// The finest search left a doubt, for this reason.
    Undecided(String),
    /// The executor cannot go on, for this reason.
    Failed(String),
}

impl From<Halt> for End {
    fn from(halt: Halt) -> End {
        End::Halted(halt)
    }
}

/// Keeps a line for each stage and each derivation. A "holds" rests on the lines that were not given up.
pub trait Executor {
    /// Examines the stage's classes, or a shard's share of them. A doubt gives the line up.
    fn run(&mut self, stage: &impl Stage) -> Result<Option<Doubt>, End>;

    /// Computes what later stages build on. Every shard does all of it, and so does a resumed run.
    fn derive<T>(
        &mut self,
        label: String,
        reductions: Reductions,
        work: impl FnOnce(&mut Tally) -> Result<T, Halt>,
    ) -> Result<T, End>;

    /// Says what the last line has turned out to establish, and in how many classes.
    fn relabel(&mut self, label: String, classes: usize);

    fn lines(&self) -> usize;

    /// Whether to run the stages that prove nothing. A test of the proofs does not.
    fn seeks_counterexamples(&self) -> bool {
        true
    }

    /// Gives up the lines from `first` on.
    fn give_up(&mut self, first: usize, reason: &str);
}
