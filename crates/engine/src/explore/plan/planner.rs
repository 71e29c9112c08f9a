//! What the parts of a plan share.

use super::stage::{End, Executor, Stage};
use crate::effort::{Halt, ShouldStop};
use crate::explore::context::Context;
use crate::explore::pair::Company;
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::witness::Doubt;
use std::sync::Arc;

pub(super) struct Planner<'a, E> {
    pub context: Context<'a>,
    pub should_stop: ShouldStop<'a>,
    pub executor: &'a mut E,
    /// What pairs among interchangeable ghosts have shown after each round, for the stage that follows them.
    pub companies: Vec<Arc<Company>>,
}

impl<E: Executor> Planner<'_, E> {
    /// Whether every class of the stage is clear.
    pub fn holds(&mut self, stage: &impl Stage) -> Result<bool, End> {
        Ok(self.doubt_of(stage)?.is_none())
    }

    pub fn doubt_of(&mut self, stage: &impl Stage) -> Result<Option<Doubt>, End> {
        match self.executor.run(stage)? {
            Some(Doubt::Needs(gap)) => Err(Halt::Gap(gap).into()),
            doubt => Ok(doubt),
        }
    }

    /// Runs a stage that can find a counterexample, but proves nothing.
    pub fn try_to_refute(&mut self, stage: &impl Stage) -> Result<(), End> {
        let line = self.executor.lines();
        if stage.classes().next().is_some() && self.executor.seeks_counterexamples() {
            self.holds(stage)?;
        }
        self.executor.give_up(line, "it found no counterexample");
        Ok(())
    }
}

impl Context<'_> {
    /// Those of `reductions` that are allowed, and the automaton if there is one.
    pub(super) fn using(&self, reductions: &[Reduction]) -> Reductions {
        let compiled = self.automaton.map(|_| Reduction::Automaton);
        reductions.iter().copied().chain(compiled).filter(|&it| self.allows(it)).collect()
    }

    /// Whether a ghost can be honest, and a search may learn what such a ghost does.
    pub(super) fn has_company(&self) -> bool {
        self.allows(Reduction::Company) && self.instance.faulty() + 2 < self.instance.k()
    }

    /// Whether a search may start from a cut.
    pub(super) fn may_count(&self) -> bool {
        let switches = self.instance.switches;
        self.allows_all(&Reduction::JOINT) && self.allows(Reduction::Cuts) && !switches.crash && !switches.fake_ids
    }

    pub(super) fn allows_all(&self, reductions: &[Reduction]) -> bool {
        reductions.iter().all(|&reduction| self.allows(reduction))
    }
}
