//! Forwards: the memories that a robot may have after each round, and a diagram for each.

use super::partial::PartialArena;
use super::paths::Paths;
use super::premise;
use super::relative::Fitting;
use crate::checker::automaton::{Effect, Interviewer, Keeping, Motion, Node, NodeRef, Question, Reach};
use crate::checker::base::{Interval, Poll, Refusal, Setting};
use crate::effort::ShouldStop;
use crate::model::{MemoryRef, Status};
use crate::program::{Instance, Machine};
use crate::ring::{Bits, bits, narrow};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How much the states keep of memories.
#[derive(Clone, Copy)]
pub struct Precision {
    /// Whether they may leave sets of IDs, and lists, to the views.
    pub defers_sets: bool,
    /// Whether they keep all that the lemma can read, and not only what later steps depend on.
    pub keeps_memories: bool,
}

/// A memory and a status.
type Config = (MemoryRef, Status);

/// What the step does from one memory, in a range of rounds.
#[derive(Clone)]
pub(super) struct Behaviour {
    first_round: usize,
    reach: Reach,
    /// In each leaf, `next` is an index in [`Compiler::results`].
    pub root: NodeRef,
    /// Each with the IDs that can lead to it.
    successors: Arc<[(Config, Bits)]>,
}

/// What steps have led to: a new memory, and the status that the step adds.
#[derive(Default)]
pub(super) struct Results {
    pub all: Vec<Config>,
    index: FxHashMap<Config, u32>,
}

impl Results {
    fn leaf(&mut self, effect: Option<Effect>) -> Node {
        let Some(Effect { motion, turns, keeping, memory, status }) = effect else { return Node::Fail };
        let next = *self.index.entry((memory, status)).or_insert_with(|| {
            self.all.push((memory, status));
            narrow(self.all.len() - 1)
        });
        Node::Do { motion, turns, next, keeping }
    }
}

/// It keeps its work, so that it can go on under a larger budget.
pub struct Compiler<'a> {
    pub machine: Box<dyn Machine + 'a>,
    pub(super) arena: PartialArena,
    pub(super) results: Results,
    /// Entry r has what a robot may be after round r, and with which IDs.
    pub layers: Vec<Vec<(Config, Bits)>>,
    pub(super) setting: Setting,
    horizon: usize,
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
            Some(_) if !precision.keeps_memories => 0,
            _ => setting.lemma_fields,
        };
        Compiler {
            machine: instance.machine(),
            arena: PartialArena::default(),
            results: Results::default(),
            layers: vec![vec![((MemoryRef::INITIAL, Status::default()), setting.ids.bits())]],
            setting,
            horizon,
            behaviours: FxHashMap::default(),
            lifetimes: std::array::from_fn(|field| if endless >> field & 1 == 1 { usize::MAX } else { 0 }),
            work: 0,
            presumes_above: (!instance.about.exposure.values.is_empty()).then_some(premise::few_runs(&setting)),
            has_presumed: false,
            widest_step: None,
            may_defer_sets: precision.defers_sets
                && setting.impostors == 0
                && (!setting.has_lists || setting.allows_stand_ins),
            // A step with a list may turn out not to suit its stand-ins before it has a diagram.
            has_deferred_sets: precision.defers_sets && setting.has_lists && setting.allows_stand_ins,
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
            let (kept, mut next) = (self.fields(round), BTreeMap::<Config, Bits>::new());
            for ((memory, status), ids) in self.layers[round - 1].clone() {
                if status.terminated {
                    *next.entry((self.machine.keep_only(memory, kept), status)).or_default() |= ids;
                    continue;
                }
                let left = budget.checked_sub(self.work + next.len()).ok_or(Refusal::Stopped)?;
                let behaviour = self.learn(memory, round, (left, should_stop))?;
                fields_read |= behaviour.reach.fields_read;
                for &((memory, gained), makers) in behaviour.successors.iter().filter(|it| it.1 & ids != 0) {
                    *next.entry((self.machine.keep_only(memory, kept), status.or(gained))).or_default() |= makers & ids;
                }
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
        let (mut paths, mut fitting, mut successors): (Paths, Fitting, BTreeMap<Config, Bits>) = Default::default();
        let premise = (self.presumes_above)
            .and_then(|few_runs| premise::agreement(&interviewer, self.machine.as_mut(), (memory, round), few_runs));
        let reach = interviewer.interview(self.machine.as_mut(), (memory, round), premise, |run| {
            if let Some(effect) = run.effect {
                *successors.entry((effect.memory, effect.status)).or_default() |= run.own_ids.bits();
            }
            fitting.note_questions(run, &self.setting);
            surcharge.fetch_add(run.answers.len().pow(2) / 32, Ordering::Relaxed);
            let leaf = self.arena.leaf(self.results.leaf(run.effect));
            paths.add(&mut self.arena, run.answers, leaf)
        });
        if self.widest_step.is_none_or(|widest| widest.0 < paths.count) {
            self.widest_step = paths.most_splitting().map(|question| (paths.count, round, question));
        }
        let reach = reach?;
        self.has_deferred_sets |= self.may_defer_sets && reach.handles_sets;
        let work = paths.count + surcharge.load(Ordering::Relaxed);
        let mut root = paths.finish(&mut self.arena);
        if fitting.is_worth_trying(&self.arena, root, &self.setting) {
            interviewer.interview(self.machine.as_mut(), (memory, round), premise, |run| {
                fitting.add(run, self.arena.leaf(self.results.leaf(run.effect)), &self.setting);
                Ok(())
            })?;
            root = fitting.diagram(&mut self.arena).unwrap_or(root);
        }
        self.work += work;
        if let Some((whom, least)) = premise {
            let fail = self.arena.leaf(Node::Fail);
            root = self.arena.ask(
                Question::Count(whom),
                [(Interval(0, least - 1), fail), (Interval(least, Node::LAST_ANSWER), root)],
            );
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
