//! Forwards: the memories that a robot may have after each round, and a diagram for each.

use super::arena::Arena;
use crate::checker::automaton::{Interviewer, Motion, Node, NodeRef, Question, Reach};
use crate::checker::base::{Interval, Poll, Refusal, Setting};
use crate::effort::ShouldStop;
use crate::model::{MemoryRef, Status};
use crate::program::{Instance, Machine};
use crate::ring::{bits, narrow};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// One run of the step: its answers, and the leaf that it ends in.
type Path = (Vec<(Question, Interval)>, NodeRef);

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
        let (mut paths, mut successors): (Vec<Path>, BTreeSet<(MemoryRef, Status)>) = Default::default();
        let reach = interviewer.interview(self.machine.as_mut(), (memory, round), |answers, effect| {
            let leaf = effect.map_or(Node::Fail, |effect| {
                let result = (effect.memory, effect.status);
                successors.insert(result);
                let next = *self.result_index.entry(result).or_insert_with(|| {
                    self.results.push(result);
                    narrow(self.results.len() - 1)
                });
                Node::Do { motion: effect.motion, turns: effect.turns, next }
            });
            paths.push((answers.to_vec(), self.arena.add(leaf)));
            Ok(())
        })?;
        self.work += paths.len();
        let root = diagram(&mut self.arena, &paths, 0)?;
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

/// `paths` agree in their first `depth` answers, and are in ascending order.
fn diagram(arena: &mut Arena, paths: &[Path], depth: usize) -> Result<NodeRef, Refusal> {
    let questions = paths.iter().map(|path| path.0.get(depth).map(|asked| asked.0));
    match (questions.dedup().at_most_one(), paths) {
        (Ok(None), _) => Ok(arena.add(Node::Fail)),
        (Ok(Some(None)), [(_, leaf)]) => Ok(*leaf),
        (Ok(Some(Some(question))), _) => {
            let mut arcs: Vec<(u8, NodeRef)> = Vec::new();
            for alike in paths.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
                arcs.push((alike[0].0[depth].1.1, diagram(arena, alike, depth + 1)?));
            }
            Ok(arena.ask(question, arcs))
        }
        _ => Err(Refusal::invalid(crate::effort::Halt::IMPURE)),
    }
}
