//! A prover with no tactics: a test names each rule, and gets its least invariant.

use super::Claim;
use super::compile::{Meanings, compile};
use super::keeper::mood_and_set;
use ringcheck_checker::automaton::{Automaton, Interviewer, StateRef, check_simulation};
use ringcheck_checker::base::{Poll, Refusal, Set, Setting};
use ringcheck_checker::rules::{Case, Facts, Induction, Invariant, Judge, Layer, Rule, Step, barred, check_steps};
use ringcheck_checker::views::{Meeting, Outcome, Table};
use ringcheck_checker::{Context, Proof};
use ringcheck_model::model::MemoryRef;
use ringcheck_model::ring::{Bits, narrow};
use ringcheck_model::simulate::{Body, Stepper};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub struct Prover<'a> {
    pub claim: &'a Claim,
    pub automaton: Automaton,
    /// Its machine has numbered the memories of the automaton.
    pub stepper: Stepper<'a>,
    pub boundaries: Set,
    /// The most cases that the search for one invariant may try.
    pub budget: usize,
    meanings: Meanings,
}

/// The steps so far of a proof or of one of its cases, and what they show.
#[derive(Clone)]
pub struct Attempt {
    pub facts: Facts,
    pub steps: Vec<Step>,
}

impl<'a> Prover<'a> {
    pub fn new(claim: &'a Claim) -> Prover<'a> {
        let mut stepper = Stepper::new(&claim.instance);
        let (automaton, meanings) = compile(claim, stepper.machine.as_mut()).unwrap();
        Prover { claim, automaton, stepper, boundaries: Set(Bits::MAX), budget: usize::MAX, meanings }
    }

    /// The proof that has one invariant from the first round to the last, whether or not that shows the goal.
    pub fn by(claim: &Claim, rule: Rule) -> Proof {
        let prover = Prover::new(claim);
        let mut attempt = prover.begin();
        prover.add(&mut attempt, rule, 0, prover.horizon()).unwrap();
        prover.proof(&attempt)
    }

    pub fn horizon(&self) -> usize {
        self.automaton.rounds.len() - 1
    }

    pub fn state_of(&self, round: usize, body: &Body) -> StateRef {
        let mood = |memory: MemoryRef| mood_and_set(self.stepper.machine.as_ref(), memory).0;
        let stands_for =
            |memory: MemoryRef| memory == body.memory || self.claim.defers_sets && mood(memory) == mood(body.memory);
        let state =
            self.meanings[round].iter().position(|&(memory, status)| status == body.status && stands_for(memory));
        narrow(state.expect("the interviews have left out a real step"))
    }

    pub fn proof(&self, attempt: &Attempt) -> Proof {
        Proof::Views { automaton: self.automaton.clone(), steps: attempt.steps.clone() }
    }

    pub fn begin(&self) -> Attempt {
        Attempt { facts: self.with_judge(self.budget, Facts::new), steps: Vec::new() }
    }

    /// Adds the least invariant of `rule`, with what follows from it.
    pub fn add(&self, attempt: &mut Attempt, rule: Rule, from: usize, to: usize) -> Result<(), Refusal> {
        let invariant = self.invariant(&attempt.facts, rule, from, to)?;
        self.conclude(attempt, invariant)
    }

    pub fn conclude(&self, attempt: &mut Attempt, invariant: Invariant) -> Result<(), Refusal> {
        let mut facts = attempt.facts.clone();
        self.with_judge(self.budget, |judge| {
            let induction = Induction::new(&invariant.rule, invariant.from, &facts, judge.context)?;
            facts.conclude(&induction, &invariant.layers, judge)
        })?;
        attempt.facts = facts;
        attempt.steps.push(Step::Invariant(invariant));
        Ok(())
    }

    /// Adds a case for each of `ids`, with the steps that `prove` adds.
    pub fn add_cases(&self, attempt: &mut Attempt, ids: &[u8], mut prove: impl FnMut(&mut Attempt)) {
        let (setting, mut cases, mut results) = (Setting::of(&self.claim.instance).unwrap(), Vec::new(), Vec::new());
        for (index, &honest) in ids.iter().enumerate() {
            let facts =
                Facts { honest: Some(honest), faulty: barred(&ids[..index], &setting), ..attempt.facts.clone() };
            let mut case = Attempt { facts, steps: Vec::new() };
            prove(&mut case);
            let steps = case.steps.into_iter().map(|step| match step {
                Step::Invariant(invariant) => invariant,
                Step::Cases(_) => unreachable!("cases do not nest"),
            });
            cases.push(Case { honest, steps: steps.collect() });
            results.push(case.facts);
        }
        attempt.facts = Facts::common_to(&results, &attempt.facts);
        attempt.steps.push(Step::Cases(cases));
    }

    pub fn invariant(&self, facts: &Facts, rule: Rule, from: usize, to: usize) -> Result<Invariant, Refusal> {
        let boundaries = self.boundaries;
        let layers = self.with_judge(self.budget, |&Judge { context, .. }| {
            let induction = Induction::new(&rule, from, facts, context)?;
            let mut layers = vec![Layer { boundaries, views: induction.start(facts, boundaries)? }];
            let mut known: FxHashMap<Meeting, Arc<[Outcome]>> = FxHashMap::default();
            for round in from..to {
                let (views, mut next) = (&layers[round - from].views, Table::default());
                let round = induction.round_after(round, views, boundaries);
                let mut outcomes = |meeting: Meeting| {
                    let found = known.get(&meeting).cloned();
                    let found = found.map_or_else(|| round.outcomes(&meeting, context.poll), Ok)?;
                    Ok(Arc::clone(known.entry(meeting).or_insert(found)))
                };
                for view in views {
                    induction.successors(&round, view, (&mut outcomes, context.poll), &mut |it| next.insert(it))?;
                }
                layers.push(Layer { boundaries, views: next.into_views() });
            }
            Ok(layers)
        })?;
        Ok(Invariant { rule, from, layers })
    }

    /// What the checker concludes from the steps, even if that is less than the goal.
    pub fn check(&self, attempt: &Attempt) -> Result<Facts, Refusal> {
        self.with_judge(usize::MAX, |judge| check_steps(&attempt.steps, judge))
    }

    fn with_judge<T>(&self, budget: usize, work: impl FnOnce(&Judge<'_>) -> T) -> T {
        let Claim { instance, goal, defers_sets } = self.claim;
        let (setting, mut machine) = (&Setting::of(instance).unwrap(), instance.machine());
        let interviewer =
            Interviewer { setting, own_ids: setting.ids, defers_sets: *defers_sets, poll: Poll(&|_| false) };
        let memories = &check_simulation(&self.automaton, &interviewer, machine.as_mut()).unwrap();
        let cases = AtomicUsize::new(0);
        let poll = Poll(&|_| cases.fetch_add(1, Ordering::Relaxed) > budget);
        let context = Context { automaton: &self.automaton, setting, poll };
        work(&Judge { context, goal, instance, machine: machine.as_ref(), memories })
    }
}
