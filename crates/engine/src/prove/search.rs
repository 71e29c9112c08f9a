//! What the tactics work with: runs that are kept from one budget to the next, and plans made of them.

use super::compile::Mentions;
use super::notebook::{Growth, Notebook, fingerprint};
use super::run::Run;
use crate::checker::Context;
use crate::checker::base::{Refusal, Set};
use crate::checker::rules::{Census, Facts, Induction, Invariant, Judge, Layer, Rule};
use crate::checker::views::View;
use crate::effort::ShouldStop;
use crate::ring::Bits;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Why a tactic has no proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Failure {
    /// It has none at any budget.
    Open,
    OverBudget,
    Stopped,
}

impl Failure {
    /// That of a proof which needs two things, and has these failures in them.
    pub fn and(self, other: Failure) -> Failure {
        if self.max(other) == Failure::Stopped { Failure::Stopped } else { self.min(other) }
    }
}

/// How much views remember of IDs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Detail {
    Nothing,
    /// What the last round or the next tells apart.
    Present,
    /// What this round or a later one tells apart.
    Future,
    All,
}

/// All that the layers of a run depend on.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    rule: Rule,
    from: usize,
    faulty: Bits,
    quorum: usize,
    boundaries: Vec<Set>,
    start: Vec<View>,
}

impl Key {
    /// `rule` is its own, or one that differs only in what it concludes.
    fn induction<'a>(&self, rule: &'a Rule, context: Context<'a>) -> Induction<'a> {
        Induction { rule, from: self.from, context, faulty: self.faulty, quorum: self.quorum }
    }
}

/// The ID of an honest robot, and the IDs before it in the order of cases, which no honest robot has.
pub(super) type CaseKey = (u8, Bits);

#[derive(Default)]
pub(super) struct Runs {
    all: Vec<(Arc<Key>, Run)>,
    index: FxHashMap<Arc<Key>, usize>,
    /// Those within each case.
    pub of_cases: FxHashMap<CaseKey, Runs>,
    /// The view that came nearest to the end before it broke the goal, with its round.
    pub doubt: Option<(usize, String)>,
}

/// A run, by its index.
#[derive(Clone, Copy)]
pub(super) struct RunRef(usize);

/// The first layers of a run, as a step of a proof.
#[derive(Clone)]
pub(super) struct Piece {
    pub run: RunRef,
    pub rule: Rule,
    pub to: usize,
}

pub(super) struct Search<'a> {
    pub judge: &'a Judge<'a>,
    /// Entry r is about the step that follows round r.
    pub mentions: &'a [Mentions],
    pub runs: &'a mut Runs,
    /// The most cases that one run may try.
    pub budget: usize,
    pub should_stop: ShouldStop<'a>,
    /// With the fingerprint of the program.
    pub notebook: Option<(&'a dyn Notebook, u128)>,
}

impl Runs {
    pub fn views(&self) -> usize {
        self.all.iter().map(|(_, run)| run.views).chain(self.of_cases.values().map(Runs::views)).sum()
    }

    /// The cases that they have tried. A run that is over budget has used all of it.
    pub fn work(&self) -> usize {
        self.all
            .iter()
            .map(|(_, run)| run.work.max(run.failed_budget))
            .chain(self.of_cases.values().map(Runs::work))
            .fold(0, usize::saturating_add)
    }

    pub fn note_doubt(&mut self, (round, reason): (usize, String)) {
        if self.doubt.as_ref().is_none_or(|doubt| doubt.0 < round) || calls_for_memories(&reason) {
            self.doubt = Some((round, reason));
        }
    }

    pub fn take_invariants(&mut self, pieces: &[Piece]) -> Vec<Invariant> {
        (0..pieces.len()).map(|index| self.take_invariant(&pieces[index], &pieces[index + 1..])).collect()
    }

    /// It takes the layers out of their run, unless a `later` piece needs them too.
    fn take_invariant(&mut self, piece: &Piece, later: &[Piece]) -> Invariant {
        let (key, run) = &mut self.all[piece.run.0];
        let layers = match later.iter().any(|other| other.run.0 == piece.run.0) {
            true => run.layers[..=piece.to - key.from].to_vec(),
            false => run.layers.drain(..=piece.to - key.from).collect(),
        };
        Invariant { rule: piece.rule.clone(), from: key.from, layers }
    }
}

impl Search<'_> {
    pub fn horizon(&self) -> usize {
        self.judge.context.horizon()
    }

    pub fn with_budget(&mut self, budget: usize) -> Search<'_> {
        Search { budget, runs: self.runs, ..*self }
    }

    pub fn failure(&self, refusal: &Refusal) -> Failure {
        match refusal {
            Refusal::Invalid(_) => Failure::Open,
            Refusal::Stopped if (self.should_stop)() => Failure::Stopped,
            Refusal::Stopped => Failure::OverBudget,
        }
    }

    /// The run of `rule` that begins after round `from`. It keeps the IDs of `pinned` exact.
    pub fn begin(
        &mut self,
        rule: Rule,
        from: usize,
        facts: &Facts,
        (detail, pinned): (Detail, Bits),
    ) -> Result<RunRef, Failure> {
        let mut boundaries: Vec<Set> = Vec::new();
        let mut future: Bits = 0;
        for round in (from..=self.horizon()).rev() {
            let present = self.mentions[round].boundaries | self.mentions[round.saturating_sub(1)].boundaries;
            future |= present;
            let kept = match detail {
                Detail::Nothing => 0,
                Detail::Present => present,
                Detail::Future => future,
                Detail::All => Bits::MAX,
            };
            let ids = self.judge.context.setting.ids.bits();
            boundaries.push(Set((kept | pinned | pinned >> 1) & ids >> 1));
        }
        boundaries.reverse();
        let induction = Induction::new(&rule, from, facts, self.judge.context).map_err(|it| self.failure(&it))?;
        let start = induction.start(facts, boundaries[0]).map_err(|it| self.failure(&it))?;
        let (faulty, quorum) = (induction.faulty, induction.quorum);
        let key = Arc::new(Key { rule, from, faulty, quorum, boundaries, start });
        let runs = &mut *self.runs;
        Ok(RunRef(*runs.index.entry(Arc::clone(&key)).or_insert_with(|| {
            let first = Layer { boundaries: key.boundaries[0], views: key.start.clone() };
            runs.all.push((key, Run::new(first)));
            runs.all.len() - 1
        })))
    }

    /// The views of `run` after `round`.
    pub fn views(&mut self, run: RunRef, round: usize) -> Result<&[View], Failure> {
        let (key, layers) = &mut self.runs.all[run.0];
        let (from, induction) = (key.from, key.induction(&key.rule, self.judge.context));
        while layers.layers.len() <= round - from {
            if layers.dead_end.is_some() {
                return Err(Failure::Open);
            }
            if self.budget <= layers.failed_budget {
                return Err(Failure::OverBudget);
            }
            let (index, budget) = (layers.layers.len(), self.budget);
            let page = self.notebook.map(|(notebook, program)| {
                let run = *layers.fingerprint.get_or_insert_with(|| fingerprint(&(program, &**key)));
                (notebook, fingerprint(&(run, index, budget)))
            });
            if let Some(growth) = page.and_then(|(notebook, page)| notebook.recall(page)) {
                layers.apply(growth, key.boundaries[index], budget, true);
                continue;
            }
            let growth = layers.next_layer(&induction, key.boundaries[index], budget, self.should_stop);
            if matches!(growth, Growth::OverBudget) && (self.should_stop)() {
                layers.forget_meetings();
                return Err(Failure::Stopped);
            }
            page.inspect(|&(notebook, page)| notebook.note(page, &growth));
            layers.apply(growth, key.boundaries[index], budget, false);
        }
        Ok(&layers.layers[round - from].views)
    }

    /// Adds to `facts` that the goal is met up to `round`, if `run` shows that.
    pub fn judge_up_to(&mut self, run: RunRef, round: usize, facts: &mut Facts) -> Result<(), Failure> {
        let from = self.runs.all[run.0].0.from;
        while facts.safe_rounds <= round {
            let index = facts.safe_rounds.checked_sub(from).ok_or(Failure::Open)?;
            self.views(run, facts.safe_rounds)?;
            let (key, Run { layers, judgements, .. }) = &mut self.runs.all[run.0];
            // The rounds that are skipped need no judgement.
            judgements.resize(judgements.len().max(index), Ok(None));
            if judgements.len() == index {
                match self.judge.judge(&key.induction(&key.rule, self.judge.context), &layers[index], facts) {
                    Ok(span) => judgements.push(Ok(span)),
                    Err(Refusal::Invalid(reason)) => judgements.push(Err(reason)),
                    Err(stopped) => return Err(self.failure(&stopped)),
                }
            }
            match judgements[index].clone() {
                Ok(span) => facts.note_safe_round(span, self.judge),
                Err(reason) => {
                    self.runs.note_doubt((facts.safe_rounds, reason));
                    return Err(Failure::Open);
                }
            }
        }
        Ok(())
    }

    /// A run of `rule` that shows the goal from round `from` to the end. Only then does it change `facts`.
    pub fn show_goal(&mut self, rule: Rule, from: usize, detail: Detail, facts: &mut Facts) -> Result<RunRef, Failure> {
        let (run, mut shown) = (self.begin(rule, from, facts, (detail, 0))?, facts.clone());
        self.judge_up_to(run, self.horizon(), &mut shown)?;
        self.views(run, self.horizon())?;
        *facts = shown;
        Ok(run)
    }

    /// `run` up to round `to`, under its own rule.
    pub fn piece(&self, run: RunRef, to: usize) -> Piece {
        Piece { run, rule: self.runs.all[run.0].0.rule.clone(), to }
    }

    /// Adds to `facts` what the checker will conclude from `piece`.
    pub fn conclude(&mut self, piece: &Piece, facts: &mut Facts) -> Result<(), Failure> {
        self.views(piece.run, piece.to)?;
        let (key, run) = &self.runs.all[piece.run.0];
        let (from, induction) = (key.from, key.induction(&piece.rule, self.judge.context));
        facts.conclude(&induction, &run.layers[..=piece.to - from], self.judge).map_err(|it| self.failure(&it))
    }
}

/// Whether states that keep more memories apart may remove this doubt.
pub(super) fn calls_for_memories(doubt: &str) -> bool {
    doubt == Judge::READS_MEMORIES || doubt == Census::SPLITS
}

/// The first success of `attempt` on one of `options`. Otherwise the failure that leaves the most hope.
pub(super) fn first_success<O, T>(
    options: impl IntoIterator<Item = O>,
    mut attempt: impl FnMut(O) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let mut worst = Failure::Open;
    for option in options {
        match attempt(option) {
            Ok(success) => return Ok(success),
            Err(Failure::Stopped) => return Err(Failure::Stopped),
            Err(failure) => worst = worst.max(failure),
        }
    }
    Err(worst)
}

/// For `options` that grow in cost: the next is tried only if the last has no proof at any budget.
pub(super) fn first_that_is_not_open<O, T>(
    options: impl IntoIterator<Item = O>,
    attempt: impl FnMut(O) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let mut results = options.into_iter().map(attempt);
    results.find(|result| !matches!(result, Err(Failure::Open))).unwrap_or(Err(Failure::Open))
}

/// Runs `attempt` with what each round tells apart of IDs. Then with more if that is too little, or less if it costs too much.
pub(super) fn with_fitting_detail<T>(mut attempt: impl FnMut(Detail) -> Result<T, Failure>) -> Result<T, Failure> {
    match first_success([Detail::Present, Detail::Future], &mut attempt) {
        Err(Failure::Open) => attempt(Detail::All),
        Err(Failure::OverBudget) => attempt(Detail::Nothing).map_err(|failure| failure.max(Failure::OverBudget)),
        result => result,
    }
}
