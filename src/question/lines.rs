//! Carrying out a plan, with one line of the report for each of its steps.

use super::Question;
use super::allowance::Allowance;
use super::checkpoint::Journal;
use super::classes::{Classes, Ending};
use super::runner::{Watch, catch_panic};
use crate::effort::{Halt, Tally};
use crate::explore::{Doubt, End, Executor, Reductions, Stage};
use crate::verdict::{Shard, StageReport, StageResult};

pub(super) struct Line {
    pub report: StageReport,
    pub reductions: Reductions,
    pub tally: Tally,
}

pub(super) struct Lines<'a> {
    pub question: &'a Question,
    pub watch: &'a Watch,
    allowance: &'a Allowance,
    pub journal: Journal<'a>,
    pub all: Vec<Line>,
    /// Whether the plan ends at the first stage that has classes, which is only counted.
    pub is_dry_run: bool,
}

impl<'a> Lines<'a> {
    pub fn new(question: &'a Question, watch: &'a Watch, allowance: &'a Allowance, journal: Journal<'a>) -> Lines<'a> {
        Lines { question, watch, allowance, journal, all: Vec::new(), is_dry_run: false }
    }

    /// What every shard does in full, only the first counts.
    pub fn counts_shared_work(&self) -> bool {
        self.question.shard.is_none_or(|shard| shard.index == 0)
    }

    fn add(
        &mut self,
        stage: String,
        (classes_done, classes): (u64, Option<u64>),
        reductions: Reductions,
        tally: Tally,
    ) -> &mut StageReport {
        let report = StageReport {
            stage,
            result: StageResult::Unfinished,
            classes_done,
            classes,
            states: tally.states,
            reason: None,
        };
        &mut self.all.push_mut(Line { report, reductions, tally }).report
    }
}

impl Executor for Lines<'_> {
    /// Searches what the journal does not have of the stage yet.
    fn run(&mut self, stage: &impl Stage) -> Result<Option<Doubt>, End> {
        let shard = self.question.shard.filter(|_| stage.is_shared_out()).unwrap_or(Shard::WHOLE);
        let classes = Classes {
            stage,
            shard,
            counts_memories: self.question.counts_memories,
            watch: self.watch,
            allowance: self.allowance,
        };
        let (mut ledger, count) =
            (self.journal.next_stage(stage.label()).map_err(End::Failed)?, classes.count_classes());
        let (mut ending, mut tally) =
            (if self.is_dry_run { Ending::Halted(Halt::Stopped) } else { Ending::Finished }, Tally::default());
        if !ledger.finished && !self.is_dry_run {
            self.watch.progress.begin(stage.label(), ledger.classes_done, count);
            (ending, tally) = classes.run(&mut ledger, &mut |ledger| self.journal.note(ledger));
            let saved = self.journal.flush(&ledger);
            // A full disk must not cost the counterexample.
            if !matches!(ending, Ending::Counterexample(_)) {
                saved.map_err(End::Failed)?;
            }
        }
        // A second count, so that "holds" does not rest on the ledger's word alone.
        let is_proved = matches!(ending, Ending::Finished) && ledger.doubt.is_none();
        if is_proved && (self.watch.should_stop() || self.allowance.is_spent()) && count.is_none() {
            ending = Ending::Halted(Halt::Stopped);
        } else if is_proved && !classes.accounts_for_all(&ledger, count) {
            ending = Ending::Halted(Halt::Faulty(format!("the classes done do not add up in {}", ledger.stage)));
        }
        tally.add(ledger.tally);
        let mut done = (ledger.classes_done, count);
        if !stage.is_shared_out() && !self.counts_shared_work() {
            (done, tally) = ((0, Some(0)), tally.without_counts());
        }
        let (line, doubt) = (self.add(ledger.stage, done, stage.reductions(), tally), ledger.doubt.map(|it| it.0));
        match ending {
            Ending::Failed(error) => Err(End::Failed(error)),
            Ending::Halted(halt) => Err(End::Halted(halt)),
            Ending::Counterexample(schedule) => {
                line.result = StageResult::Violated;
                Err(End::Counterexample(schedule))
            }
            Ending::Finished => {
                line.result = if doubt.is_some() { StageResult::Replaced } else { StageResult::Proved };
                line.reason = doubt.map(|doubt| doubt.explain().to_owned());
                Ok(doubt)
            }
        }
    }

    fn derive<T>(
        &mut self,
        label: String,
        reductions: Reductions,
        work: impl FnOnce(&mut Tally) -> Result<T, Halt>,
    ) -> Result<T, End> {
        self.watch.progress.begin(label.clone(), 0, None);
        let (mut tally, counts) = (Tally::default(), self.counts_shared_work());
        let result = catch_panic(|| work(&mut tally));
        let tally = if counts { tally } else { tally.without_counts() };
        let line = self.add(label, (u64::from(counts && result.is_ok()), Some(counts.into())), reductions, tally);
        line.result = if result.is_ok() { StageResult::Proved } else { StageResult::Unfinished };
        Ok(result?)
    }

    fn relabel(&mut self, label: String, classes: usize) {
        let classes = if self.counts_shared_work() { classes as u64 } else { 0 };
        if let Some(Line { report, .. }) = self.all.last_mut() {
            (report.stage, report.classes_done, report.classes) = (label, classes, Some(classes));
        }
    }

    fn lines(&self) -> usize {
        self.all.len()
    }

    fn give_up(&mut self, first: usize, reason: &str) {
        for Line { report, .. } in &mut self.all[first..] {
            report.result = StageResult::Replaced;
            report.reason.get_or_insert_with(|| reason.to_owned());
        }
    }
}
