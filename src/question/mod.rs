//! Answering a question: the explorer's stages, run in parallel, within limits, and resumably.

mod advice;
mod allowance;
mod build;
mod certify;
mod checkpoint;
mod classes;
mod division;
mod explain;
mod hunt;
mod limits;
mod lines;
mod progress;
mod runner;
mod smaller;
mod strategies;
mod work;

#[cfg(test)]
mod tests;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use limits::{Limits, Overrun, exit_code_if_cut_short, with_backstop};
pub(crate) use progress::abandon_progress;
pub(crate) use runner::Runner;

use crate::checker::Proof;
use crate::explore::{MAX_SIZE, Reductions, Task};
use crate::model::Span;
use crate::program::{Breach, Goal, Instance};
use crate::simulate::Schedule;
use crate::verdict::{Report, Shard};

#[derive(Clone)]
pub(crate) struct Question {
    pub instance: Instance,
    pub goal: Goal,
    /// Those that may be used; `None` for the literal search.
    pub reductions: Option<Reductions>,
    pub shard: Option<Shard>,
    /// Whether to count the distinct memories that robots may have.
    pub counts_memories: bool,
    /// Whether the user wants the certificate itself, and so will wait longer for one.
    pub is_patient: bool,
}

pub(crate) struct Answer {
    /// Its `trace` is empty: writing the counterexample is the caller's job.
    pub report: Report,
    /// Shrunk, and confirmed by the simulator.
    pub counterexample: Option<(Schedule, Breach)>,
    /// If a lemma holds, a range that its quantity never leaves; `None` if its premise is never met.
    /// The range may be too wide: only a counterexample to a tighter bound shows that an end is reached.
    pub span: Option<Span>,
    /// If the goal holds and their count was asked for, an upper bound on the number of distinct memories.
    pub memories: Option<usize>,
    /// If the goal holds, what the checker has accepted.
    pub proof: Option<Proof>,
}

impl Question {
    /// The whole question, with every reduction allowed.
    pub fn new(instance: Instance, goal: Goal) -> Result<Question, String> {
        Question::check_size("n", instance.n())?;
        Question::check_size("U", instance.params.id_bound())?;
        let reductions = Some(Reductions::ALL);
        Ok(Question { instance, goal, reductions, shard: None, counts_memories: false, is_patient: false })
    }

    fn task(&self) -> Task<'_> {
        Task {
            instance: &self.instance,
            goal: &self.goal,
            reductions: self.reductions,
            counts_memories: self.counts_memories,
        }
    }

    /// Refuses an n or U that the explorer cannot represent.
    pub fn check_size(name: &str, size: usize) -> Result<(), String> {
        if size > MAX_SIZE {
            return Err(format!("{name} = {size} is above the limit of {MAX_SIZE} for an exhaustive search"));
        }
        Ok(())
    }
}
