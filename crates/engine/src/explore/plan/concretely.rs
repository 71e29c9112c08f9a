//! Guided runs, for a question that the reduced searches do not model.

use super::stage::Stage;
use crate::concrete::guided;
use crate::effort::{Halt, ShouldStop, Tally};
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::witness::Finding;
use crate::program::{Goal, Instance};
use crate::ring::narrow;

const SEARCHES: u64 = 4;
const MOST_ROBOT_STEPS: u64 = 5_000_000;

pub(super) struct GuidedStage<'a> {
    pub instance: &'a Instance,
    pub goal: &'a Goal,
}

impl Stage for GuidedStage<'_> {
    type Class = u64;

    const PATIENCE: u64 = 0;

    fn label(&self) -> String {
        format!("rounds 0..{}, guided runs", self.goal.horizon(self.instance))
    }

    fn reductions(&self) -> Reductions {
        Reductions::from_iter([Reduction::Sampling])
    }

    fn classes(&self) -> impl Iterator<Item = u64> + Send {
        0..SEARCHES
    }

    fn examine(&self, &seed: &u64, should_stop: ShouldStop<'_>, tally: &mut Tally) -> Result<Finding, Halt> {
        // The effort grows with the ring, as does that of the literal search which it may spare.
        let robot_steps = 4u64.saturating_pow(narrow(self.instance.n())).saturating_mul(25).min(MOST_ROBOT_STEPS);
        let found = guided(self.instance, self.goal, Vec::new(), seed, robot_steps, should_stop, tally)?;
        Ok(found.map_or(Finding::Clear, |schedule| Finding::Counterexample(schedule.into())))
    }
}
