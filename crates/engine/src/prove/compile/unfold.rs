//! Forwards: the memories that a robot may have after each round, and a diagram for each.

use super::arena::Arena;
use super::paths::Paths;
use super::premise;
use crate::checker::automaton::{Interviewer, Motion, Node, NodeRef, Question, Reach};
use crate::checker::base::{Poll, Refusal, Setting};
use crate::effort::ShouldStop;
use crate::model::{MemoryRef, Status};
use crate::program::{Instance, Machine};
use crate::ring::{bits, narrow};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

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
    pub(super) layers: Vec<Vec<(MemoryRef, Status)>>,
    setting: Setting,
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
}

impl<'a> Compiler<'a> {
    pub fn new(instance: &'a Instance, setting: Setting, horizon: usize, keeps_all_fields: bool) -> Compiler<'a> {
        let lifetime = if keeps_all_fields || instance.about.fields.is_none() { usize::MAX } else { 0 };
        Compiler {
            machine: instance.machine(),
            arena: Arena::default(),
            results: Vec::new(),
            layers: vec![vec![(MemoryRef::INITIAL, Status::default())]],
            setting,
            horizon,
            result_index: FxHashMap::default(),
            behaviours: FxHashMap::default(),
            lifetimes: [lifetime; 64],
            work: 0,
            presumes_above: (!instance.about.exposure.values.is_empty()).then_some(premise::FEW_RUNS),
            has_presumed: false,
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
                let behaviour = self.learn(memory, round, Poll(&|tried| tried > left || should_stop()))?;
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

    fn learn(&mut self, memory: MemoryRef, round: usize, poll: Poll<'_>) -> Result<Behaviour, Refusal> {
        if let Some(known) = self.behaviour(memory, round) {
            return Ok(known.clone());
        }
        let interviewer = Interviewer { setting: &self.setting, own_ids: self.setting.ids, poll };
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
                Node::Do { motion: effect.motion, turns: effect.turns, next }
            });
            let leaf = self.arena.add(leaf);
            paths.add(&mut self.arena, answers, leaf)
        })?;
        self.work += paths.count;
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
        Node::Do { motion: Motion::Stay, turns: false, next }
    }
}
