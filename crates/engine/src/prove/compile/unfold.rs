//! Forwards: the memories that a robot may have after each round, and a diagram for each.

use super::arena::Arena;
use super::paths::Paths;
use super::premise;
use crate::checker::automaton::{Interviewer, Keeping, Motion, Node, NodeRef, Question, Reach};
use crate::checker::base::{Poll, Refusal, Setting};
use crate::effort::ShouldStop;
use crate::model::{MemoryRef, Status};
use crate::program::{Instance, Machine};
use crate::ring::{bits, narrow};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How much the states keep of memories, from least to most.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    DeferredSets,
    /// All that later steps depend on.
    Behaviour,
    /// That, and all that the lemma can read.
    Memories,
}

/// What the step does from one memory, in a range of rounds.
#[derive(Clone)]
pub(super) struct Behaviour {
    first_round: usize,
    reach: Reach,
    /// In each leaf, `next` is an index in [`Compiler::results`].
    pub root: NodeRef,
    successors: Arc<[(MemoryRef, Status)]>,
}

/// It keeps its work, so that it can go on under a larger budget.
pub struct Compiler<'a> {
    pub machine: Box<dyn Machine + 'a>,
    pub(super) arena: Arena,
    /// A new memory, and the status that a step adds.
    pub(super) results: Vec<(MemoryRef, Status)>,
    /// Entry r has what a robot may be after round r.
    pub layers: Vec<Vec<(MemoryRef, Status)>>,
    pub(super) setting: Setting,
    horizon: usize,
    result_index: FxHashMap<(MemoryRef, Status), u32>,
    behaviours: FxHashMap<MemoryRef, Vec<Behaviour>>,
    /// A script's field is dropped from this round on. That is a guess, which a later read corrects.
    lifetimes: [usize; 64],
    /// Runs of the step, and memories in the layers.
    pub work: usize,
    /// A step with more runs than this is compiled under a [`premise`], if one fits.
    pub presumes_above: Option<usize>,
    pub has_presumed: bool,
    /// Of the step with the most runs: their number, its round, and the question that most often told two of them apart.
    pub widest_step: Option<(usize, usize, Question)>,
    may_defer_sets: bool,
    /// Whether a step has handled a set of IDs, and that was deferred.
    pub has_deferred_sets: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(instance: &'a Instance, setting: Setting, horizon: usize, precision: Precision) -> Compiler<'a> {
        let endless = match instance.about.fields {
            Some(_) if precision != Precision::Memories => 0,
            _ => setting.lemma_fields,
        };
        Compiler {
            machine: instance.machine(),
            arena: Arena::default(),
            results: Vec::new(),
            layers: vec![vec![(MemoryRef::INITIAL, Status::default())]],
            setting,
            horizon,
            result_index: FxHashMap::default(),
            behaviours: FxHashMap::default(),
            lifetimes: std::array::from_fn(|field| if endless >> field & 1 == 1 { usize::MAX } else { 0 }),
            work: 0,
            presumes_above: (!instance.about.exposure.values.is_empty()).then_some(premise::FEW_RUNS),
            has_presumed: false,
            widest_step: None,
            may_defer_sets: precision == Precision::DeferredSets
                && setting.impostors == 0
                && instance.about.exposure.list.is_none(),
            has_deferred_sets: false,
        }
    }

    /// The fields that are kept after `round`.
    pub(super) fn fields(&self, round: usize) -> u64 {
        (0..64).filter(|&field| round < self.lifetimes[field]).map(|field| 1 << field).sum()
    }

    /// It stops once its work passes `budget`.
    pub fn unfold(&mut self, budget: usize, should_stop: ShouldStop<'_>) -> Result<(), Refusal> {
        while self.layers.len() <= self.horizon {
            let (round, mut fields_read) = (self.layers.len(), 0);
            let (kept, mut next) = (self.fields(round), BTreeSet::<(MemoryRef, Status)>::new());
            for (memory, status) in self.layers[round - 1].clone() {
                if status.terminated {
                    next.insert((self.machine.keep_only(memory, kept), status));
                    continue;
                }
                let left = budget.checked_sub(self.work + next.len()).ok_or(Refusal::Stopped)?;
                let behaviour = self.learn(memory, round, (left, should_stop))?;
                fields_read |= behaviour.reach.fields_read;
                next.extend(
                    behaviour.successors.iter().map(|it| (self.machine.keep_only(it.0, kept), status.or(it.1))),
                );
            }
            Poll(&|_| should_stop()).go_on(0)?;
            self.work += next.len() / 4 + 1;
            let missed = fields_read & !self.fields(round - 1);
            self.layers.push(next.into_iter().collect());
            // Go back to where the field was dropped. It is likely to be read for a while yet.
            for field in bits(missed.into()) {
                self.layers.truncate(self.lifetimes[field].max(1));
                self.lifetimes[field] = round + self.setting.n / 4;
            }
        }
        Ok(())
    }

    pub(super) fn behaviour(&self, memory: MemoryRef, round: usize) -> Option<&Behaviour> {
        let known = self.behaviours.get(&memory)?;
        let before = known[..known.partition_point(|it| it.first_round <= round)].last();
        before.filter(|it| round <= it.reach.last_round)
    }

    fn learn(
        &mut self,
        memory: MemoryRef,
        round: usize,
        (left, should_stop): (usize, ShouldStop<'_>),
    ) -> Result<Behaviour, Refusal> {
        if let Some(known) = self.behaviour(memory, round) {
            return Ok(known.clone());
        }
        // A run that asks much takes as long as several.
        let surcharge = AtomicUsize::new(0);
        let poll = Poll(&|tried| tried + surcharge.load(Ordering::Relaxed) > left || should_stop());
        let interviewer =
            Interviewer { setting: &self.setting, own_ids: self.setting.ids, defers_sets: self.may_defer_sets, poll };
        let (mut paths, mut successors): (Paths, BTreeSet<(MemoryRef, Status)>) = Default::default();
        let premise = (self.presumes_above)
            .and_then(|few_runs| premise::agreement(&interviewer, self.machine.as_mut(), (memory, round), few_runs));
        let reach = interviewer.interview(self.machine.as_mut(), (memory, round), premise, |answers, effect| {
            let leaf = effect.map_or(Node::Fail, |effect| {
                let result = (effect.memory, effect.status);
                successors.insert(result);
                let next = *self.result_index.entry(result).or_insert_with(|| {
                    self.results.push(result);
                    narrow(self.results.len() - 1)
                });
                Node::Do { motion: effect.motion, turns: effect.turns, next, keeping: effect.keeping }
            });
            let leaf = self.arena.add(leaf);
            surcharge.fetch_add(answers.len().pow(2) / 32, Ordering::Relaxed);
            paths.add(&mut self.arena, answers, leaf)
        });
        if self.widest_step.is_none_or(|widest| widest.0 < paths.count) {
            self.widest_step = paths.most_splitting().map(|question| (paths.count, round, question));
        }
        let reach = reach?;
        self.has_deferred_sets |= self.may_defer_sets && reach.handles_sets;
        self.work += paths.count + surcharge.into_inner();
        let mut root = paths.finish(&mut self.arena);
        if let Some((whom, least)) = premise {
            let fail = self.arena.add(Node::Fail);
            root = self.arena.ask(Question::Count(whom), [(least - 1, fail), (least, root)]);
            self.has_presumed = true;
        }
        let behaviour = Behaviour { first_round: round, reach, root, successors: successors.into_iter().collect() };
        let known = self.behaviours.entry(memory).or_default();
        known.insert(known.partition_point(|it| it.first_round <= round), behaviour.clone());
        Ok(behaviour)
    }

    /// The diagram of a robot that has terminated.
    pub(super) fn rest(next: u32) -> Node {
        Node::Do { motion: Motion::Stay, turns: false, next, keeping: Keeping::Same }
    }
}
