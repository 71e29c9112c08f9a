//! The search with no reduction, as a stage.

use super::stage::Stage;
use crate::concrete::literal;
use crate::effort::{Halt, ShouldStop, Tally};
use crate::explore::reductions::Reductions;
use crate::explore::witness::Finding;
use crate::program::{Goal, Instance};

pub(super) struct LiteralStage<'a> {
    pub instance: &'a Instance,
    pub goal: &'a Goal,
}

impl Stage for LiteralStage<'_> {
    type Class = literal::Class;

    const PATIENCE: u64 = 0;

    fn label(&self) -> String {
        format!("rounds 0..{}, literal", self.goal.horizon(self.instance))
    }

    fn reductions(&self) -> Reductions {
        Reductions::NONE
    }

    fn classes(&self) -> impl Iterator<Item = literal::Class> + Send {
        literal::classes(self.instance)
    }

    fn examine(&self, class: &literal::Class, should_stop: ShouldStop<'_>, tally: &mut Tally) -> Result<Finding, Halt> {
        let found = literal::examine(self.instance, self.goal, class, should_stop, tally)?;
        Ok(found.map_or(Finding::Clear, |schedule| Finding::Counterexample(schedule.into())))
    }
}
