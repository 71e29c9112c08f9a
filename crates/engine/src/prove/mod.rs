//! The search for a proof that the checker will accept. Nothing here is trusted.
//!
//! The program is compiled to an automaton. Then a few tactics guess which rules prove the goal, and compute the least
//! invariant for each guess. They take turns under a growing budget, so that a hopeless one cannot starve the others.

mod cases;
mod compile;
mod diagnosis;
mod notebook;
mod part;
mod phases;
mod run;
mod search;
mod summary;
mod tactics;

pub use diagnosis::{Cost, Diagnosis};
pub use notebook::{Growth, Notebook};
pub use part::Part;

use crate::checker::base::{List, Poll, Refusal, Setting};
use crate::checker::rules::{Case, Facts, Judge, Step};
use crate::checker::{Context, Proof};
use crate::effort::ShouldStop;
use crate::model::Span;
use crate::program::{Goal, Instance};
use compile::{Compiled, Compiler, Mentions, Precision};
use search::{CaseKey, Failure, Piece, Runs, Search, calls_for_memories, first_success};
use std::sync::Arc;
use tactics::{Draft, Tactic, tactics, worthwhile};

/// There is one compiler to many runs, so it gets a larger budget than each of them.
const COMPILER_SHARE: usize = 2;

/// While deferred sets may still give a proof, listed ones get a budget that is so many times smaller.
const LISTING_SHARE: usize = 16;

/// The most work for the compiler, which keeps all that it finds.
const MOST_COMPILED: usize = 1 << 25;

/// A premise of the compiler is taken for wrong if an attempt with this budget finds no proof under it.
const LAST_BUDGET_UNDER_A_PREMISE: usize = 1 << 21;

/// A proof that the checker has yet to judge.
pub struct Found {
    pub proof: Proof,
    /// The argument in one sentence.
    pub summary: String,
    /// What a lemma's quantity may be.
    pub span: Option<Span>,
    /// The views that the search listed on its way.
    pub views: usize,
}

pub enum Attempt {
    Proved(Found),
    /// No budget will give a proof, for this reason.
    Open(String),
    OverBudget,
    Stopped,
}

/// It keeps its work from one attempt to the next.
pub struct Prover<'a> {
    instance: &'a Instance,
    goal: &'a Goal,
    setting: Setting,
    compiler: Compiler<'a>,
    precision: Precision,
    /// Deferred sets forget much, so beside them the same is tried with listed ones.
    listing: Option<Box<Prover<'a>>>,
    compiled: Option<(Compiled, Vec<Mentions>)>,
    /// Of the automaton and the question, once a notebook has needed it. Views mean nothing under others.
    fingerprint: Option<u128>,
    runs: Runs,
    tactics: &'static [Tactic],
    /// Where it saves its layers, and finds those of an earlier process.
    pub notebook: Option<Arc<dyn Notebook>>,
    /// With one, it seeks just that part of a proof.
    pub part: Option<Part>,
}

impl<'a> Prover<'a> {
    /// An error says why views cannot prove this goal.
    pub fn new(instance: &'a Instance, goal: &'a Goal) -> Result<Prover<'a>, String> {
        let setting = Setting::of(instance).map_err(|refusal| refusal.to_string())?;
        if !setting.allows_stand_ins && !can_list(&setting) {
            return Err(format!(
                "with these IDs and switches, views cover an exposed list of at most {} IDs",
                List::BITS
            ));
        }
        Ok(Prover::with(instance, goal, setting, Precision { defers_sets: true, keeps_memories: false }))
    }

    fn with(instance: &'a Instance, goal: &'a Goal, setting: Setting, precision: Precision) -> Prover<'a> {
        let compiler = Compiler::new(instance, setting, goal.horizon(instance), precision);
        Prover {
            instance,
            goal,
            setting,
            compiler,
            precision,
            listing: None,
            compiled: None,
            fingerprint: None,
            runs: Runs::default(),
            tactics: worthwhile(goal, &setting),
            notebook: None,
            part: None,
        }
    }

    /// For tests, which must put every rule on trial and not only the first that succeeds: it tries just the tactic
    /// with this index, and presumes of every step that it can, or of none. `None` if there is no such tactic.
    pub fn confined(mut self, tactic: usize, presumes: bool) -> Option<Prover<'a>> {
        (self.tactics, self.compiler.presumes_above) =
            (tactics(self.goal).get(tactic..=tactic)?, presumes.then_some(0));
        Some(self)
    }

    /// The views that it has listed so far.
    pub fn views(&self) -> usize {
        self.runs.views()
    }

    /// The cases that it has tried so far, and the runs of the step.
    pub fn work(&self) -> usize {
        let listing = self.listing.as_ref().map_or(0, |listing| listing.work());
        self.runs.work().saturating_add(self.compiler.work).saturating_add(listing)
    }

    /// Whether the step handles sets of IDs, which other searches must list.
    pub fn defers_sets(&self) -> bool {
        self.compiler.has_deferred_sets && !self.setting.has_lists
    }

    /// What has made the attempts so far costly, or fail.
    pub fn diagnosis(&self) -> Diagnosis {
        let situation = self.runs.doubt.as_ref().zip(self.compiled.as_ref()).and_then(|((round, reason), compiled)| {
            diagnosis::situation(*round, reason, &compiled.0, self.compiler.machine.as_ref())
        });
        // Only listed sets show what a set costs.
        let compiler = self.listing.as_ref().map_or(&self.compiler, |listing| &listing.compiler);
        let (field, question) = (diagnosis::costliest_field(compiler), diagnosis::costliest_question(compiler));
        Diagnosis { field, question, situation }
    }

    /// The program's phases as lines of text, once an attempt has compiled it.
    pub fn phases(&self) -> Option<Vec<String>> {
        let (compiled, mentions) = self.compiled.as_ref()?;
        Some(phases::phases(self.instance, compiled, mentions, self.compiler.machine.as_ref()))
    }

    /// Lets each run try `budget` cases. The result does not depend on the threads.
    pub fn attempt(&mut self, budget: usize, should_stop: ShouldStop<'_>) -> Attempt {
        let attempt = self.attempt_alone(budget, should_stop);
        let is_listing_of_use = self.compiler.has_deferred_sets && can_list(&self.setting);
        if matches!(attempt, Attempt::Proved(_) | Attempt::Stopped) || !is_listing_of_use {
            return attempt;
        }
        let listing = || {
            Prover {
                tactics: self.tactics,
                notebook: self.notebook.clone(),
                part: self.part,
                ..Prover::with(
                    self.instance,
                    self.goal,
                    self.setting,
                    Precision { defers_sets: false, ..self.precision },
                )
            }
            .into()
        };
        let share = if matches!(attempt, Attempt::Open(_)) { budget } else { budget / LISTING_SHARE };
        match self.listing.get_or_insert_with(listing).attempt(share, should_stop) {
            Attempt::Open(_) => attempt,
            other => other,
        }
    }

    fn attempt_alone(&mut self, budget: usize, should_stop: ShouldStop<'_>) -> Attempt {
        match self.compile(budget, should_stop) {
            Ok(()) => {}
            Err(Refusal::Invalid(reason)) => return Attempt::Open(reason),
            Err(Refusal::Stopped) => return if should_stop() { Attempt::Stopped } else { Attempt::OverBudget },
        }
        let attempt = self.try_tactics(budget, should_stop);
        let reads_memories = self.runs.doubt.as_ref().is_some_and(|doubt| calls_for_memories(&doubt.1));
        let is_hopeless = matches!(attempt, Attempt::Open(_)) || budget >= LAST_BUDGET_UNDER_A_PREMISE;
        let presumes_above = match attempt {
            Attempt::Proved(_) | Attempt::Stopped => return attempt,
            _ if reads_memories && !self.precision.keeps_memories && !self.defers_sets() => {
                self.precision.keeps_memories = true;
                self.compiler.presumes_above
            }
            _ if self.compiler.has_presumed && is_hopeless => None,
            _ => return attempt,
        };
        self.compiler = Compiler::new(self.instance, self.setting, self.goal.horizon(self.instance), self.precision);
        (self.compiler.presumes_above, self.compiled, self.runs) = (presumes_above, None, Runs::default());
        self.attempt_alone(budget, should_stop)
    }

    fn compile(&mut self, budget: usize, should_stop: ShouldStop<'_>) -> Result<(), Refusal> {
        if self.compiled.is_none() {
            self.compiler.unfold(budget.saturating_mul(COMPILER_SHARE).min(MOST_COMPILED), should_stop)?;
            let is_read = |round: usize| self.goal.lemmas().any(|(_, lemma)| lemma.rounds.contains(&round));
            let compiled = self
                .compiler
                .merge(|round| self.precision.keeps_memories && is_read(round), Poll(&|_| should_stop()))?;
            let mentions =
                (0..compiled.automaton.rounds.len()).map(|it| Mentions::of(&compiled.automaton, it)).collect();
            (self.compiled, self.fingerprint) = (Some((compiled, mentions)), None);
        }
        Ok(())
    }

    fn try_tactics(&mut self, budget: usize, should_stop: ShouldStop<'_>) -> Attempt {
        let Some((Compiled { automaton, memories, .. }, mentions)) = &self.compiled else { return Attempt::OverBudget };
        let poll = Poll(&|tried| tried > budget || should_stop());
        let (context, machine) = (Context { automaton, setting: &self.setting, poll }, self.compiler.machine.as_ref());
        let judge = &Judge { context, goal: self.goal, instance: self.instance, machine, memories };
        let fingerprint = || notebook::fingerprint(&(automaton, format!("{:?}", self.setting)));
        let notebook = self.notebook.as_deref().map(|it| (it, *self.fingerprint.get_or_insert_with(fingerprint)));
        let mut search = Search { judge, mentions, runs: &mut self.runs, budget, should_stop, notebook };
        let mut facts = Facts::new(judge);
        let found = match self.part {
            Some(part) => part.prove(&mut search, &mut facts).map(|(order, draft)| (Some(order), vec![draft])),
            None => first_success(self.tactics, |tactic| {
                facts = Facts::new(judge);
                tactic(&mut search, &mut facts).map(|drafts| (None, drafts))
            }),
        };
        match found {
            Ok((order, drafts)) => {
                let views = self.runs.views();
                let mut steps = steps(&drafts, std::mem::take(&mut self.runs));
                let summary = summary::summary(&steps, &facts, self.goal, order.as_deref());
                let automaton = automaton.clone();
                let proof = match (order, &mut steps[..]) {
                    (Some(order), [Step::Cases(cases)]) => {
                        Proof::Part { automaton, order, cases: std::mem::take(cases) }
                    }
                    _ => Proof::Views { automaton, steps },
                };
                Attempt::Proved(Found { proof, summary, span: facts.span, views })
            }
            Err(Failure::Open) => Attempt::Open("no rule of proof covers the argument".to_owned()),
            Err(Failure::OverBudget) => Attempt::OverBudget,
            Err(Failure::Stopped) => Attempt::Stopped,
        }
    }
}

/// Whether a state can hold all that a robot may list.
fn can_list(setting: &Setting) -> bool {
    !setting.has_lists || u32::from(setting.ids.1) <= List::BITS
}

fn steps(drafts: &[Draft], mut runs: Runs) -> Vec<Step> {
    let outside_cases =
        drafts.iter().filter_map(|it| if let Draft::Piece(piece) = it { Some(piece.clone()) } else { None });
    let mut invariants = runs.take_invariants(&outside_cases.collect::<Vec<Piece>>()).into_iter();
    let step = |draft: &Draft| match draft {
        Draft::Piece(_) => invariants.next().map(Step::Invariant),
        Draft::Cases(cases) => {
            let case = |(key, pieces): &(CaseKey, Vec<Piece>)| Case {
                honest: key.0,
                steps: runs.of_cases.entry(*key).or_default().take_invariants(pieces),
            };
            Some(Step::Cases(cases.iter().map(case).collect()))
        }
    };
    drafts.iter().filter_map(step).collect()
}
