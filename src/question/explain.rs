//! What is derived from a program, and how a check of it would go, short of any costly search.

use super::advice::advice;
use super::allowance::Allowance;

use super::checkpoint::Journal;
use super::lines::Lines;
use super::runner::{Watch, catch_panic};
use super::work::explain;
use super::{Question, Runner};
use crate::effort::Halt;
use crate::explore::{End, decide};
use crate::prove::{Attempt, Diagnosis, Prover};
use crate::verdict::StageReport;

/// The budgets under which a proof is sought, and the polls that the plan may take.
const BUDGETS: [usize; 3] = [1 << 15, 1 << 17, 1 << 19];
const POLLS: u64 = 1 << 22;

#[derive(Default)]
pub(crate) struct Explanation {
    /// The phases, with the memories and IDs that matter in each.
    pub program: Vec<String>,
    /// The argument, if a proof was found at once.
    pub proof: Option<String>,
    /// Otherwise the steps that were derived, and then the stage that `check` would search next, if any is needed.
    pub plan: Vec<StageReport>,
    pub advice: Vec<String>,
    /// Whether nothing is left to search.
    pub is_proved: bool,
    /// Why it is not complete.
    pub halted: Option<String>,
}

impl Runner {
    pub fn explain(&self, question: &Question) -> Result<Explanation, String> {
        let explanation = self.watched(question.instance.about.name.to_owned(), |watch| {
            let mut explanation = Explanation::default();
            match self.pool.install(|| catch_panic(|| explanation.derive(question, watch))) {
                Err(Halt::Faulty(mistake)) => return Err(mistake),
                Err(halt) if watch.should_stop() || halt != Halt::Stopped => {
                    explanation.halted = Some(explain(halt, watch))
                }
                _ => {}
            }
            Ok(explanation)
        });
        question.instance.about.check_callbacks()?;
        explanation
    }
}

impl Explanation {
    fn derive(&mut self, question: &Question, watch: &Watch) -> Result<(), Halt> {
        let diagnosis = self.seek_a_proof(question, watch);
        if self.is_proved {
            return Ok(());
        }
        let allowance = Allowance::new(POLLS);
        let mut lines = Lines::new(question, watch, &allowance, Journal::new(None, question));
        lines.is_dry_run = true;
        let conclusion = decide(question.task(), &|| allowance.poll_is_refused() || watch.should_stop(), &mut lines);
        (self.is_proved, self.plan) = (conclusion.is_ok(), lines.all.into_iter().map(|line| line.report).collect());
        if !self.is_proved {
            self.advice = advice(&question.instance, diagnosis);
        }
        match conclusion {
            Err(End::Halted(halt)) => Err(halt),
            Err(End::Failed(mistake)) => Err(Halt::Faulty(mistake)),
            _ => Ok(()),
        }
    }

    fn seek_a_proof(&mut self, question: &Question, watch: &Watch) -> Diagnosis {
        let mut prover = match Prover::new(&question.instance, &question.goal) {
            Ok(prover) => prover,
            Err(reason) => {
                self.program = vec![format!("none are derived, as {reason}")];
                return Diagnosis::default();
            }
        };
        let mut attempts = BUDGETS.into_iter().map(|budget| prover.attempt(budget, &|| watch.should_stop()));
        if let Some(Attempt::Proved(found)) = attempts.find(|attempt| !matches!(attempt, Attempt::OverBudget)) {
            (self.is_proved, self.proof) = (true, Some(found.summary));
        }
        self.program = prover
            .phases()
            .unwrap_or_else(|| vec!["none are derived, as the program was not compiled in time".to_owned()]);
        prover.diagnosis()
    }
}
