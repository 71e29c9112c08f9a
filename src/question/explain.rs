//! What the explorer derives from a program, and the plan that it makes, short of any costly search.

use super::allowance::Allowance;
use super::checkpoint::Journal;
use super::lines::Lines;
use super::runner::catch_panic;
use super::work::explain;
use super::{Question, Runner};
use crate::effort::Halt;
use crate::explore::{End, decide, describe};
use crate::verdict::StageReport;

pub(crate) struct Explanation {
    /// The phases, with the memories and IDs that matter in each.
    pub program: Vec<String>,
    /// The steps that were derived, and then the stage that `check` would search next, if any is needed.
    pub plan: Vec<StageReport>,
    pub advice: Vec<String>,
    /// Whether the derived steps already prove the goal.
    pub is_proved: bool,
    /// Why it is not complete.
    pub halted: Option<String>,
}

impl Runner {
    pub fn explain(&self, question: &Question) -> Result<Explanation, String> {
        let explanation = self.watched(question.instance.about.name.to_owned(), |watch| {
            let program = catch_panic(|| describe(&question.instance, &question.goal, &|| watch.should_stop()));
            let allowance = Allowance::unlimited();
            let mut lines = Lines::new(question, watch, &allowance, Journal::new(None, question));
            lines.is_dry_run = true;
            let follow_plan = || catch_panic(|| Ok(decide(question.task(), &|| watch.should_stop(), &mut lines)))?;
            let conclusion = program.clone().map_err(End::Halted).and_then(|_| self.pool.install(follow_plan));
            let advice = lines.advice(&conclusion);
            let (is_proved, plan) = (conclusion.is_ok(), lines.all.into_iter().map(|line| line.report).collect());
            let halted = match conclusion {
                Err(End::Halted(Halt::Faulty(mistake)) | End::Failed(mistake)) => return Err(mistake),
                Err(End::Halted(halt)) if watch.should_stop() || halt != Halt::Stopped => Some(explain(halt, watch)),
                _ => None,
            };
            Ok(Explanation { program: program.unwrap_or_default(), plan, advice, is_proved, halted })
        });
        question.instance.about.check_callbacks()?;
        explanation
    }
}
