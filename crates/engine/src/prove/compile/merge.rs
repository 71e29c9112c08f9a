//! Backwards: memories with the same status, look and diagram become one state.

use super::arena::Arena;
use super::partial::PartialArena;
use super::{Compiler, hints};
use crate::checker::automaton::{Automaton, Memories, Node, NodeRef, Round, State, StateRef, as_list, values_shown};
use crate::checker::base::{Poll, Refusal, Shows};
use crate::model::{MemoryRef, Status};
use crate::ring::{Dir, Move, narrow};
use rustc_hash::FxHashMap;

pub struct Compiled {
    pub automaton: Automaton,
    pub memories: Memories,
    /// For each round and state, one of its memories.
    pub examples: Vec<Vec<MemoryRef>>,
}

impl Compiler<'_> {
    /// Memories that a lemma can tell apart are not merged in a round that passes `keeps_memories`.
    pub fn merge(&mut self, keeps_memories: impl Fn(usize) -> bool, poll: Poll<'_>) -> Result<Compiled, Refusal> {
        let (mut arena, mut rounds, mut memories) = (Arena::default(), Vec::new(), Vec::new());
        let mut examples: Vec<Vec<MemoryRef>> = vec![Vec::new(); self.layers.len()];
        let (fail, horizon) = (arena.add(Node::Fail), self.layers.len() - 1);
        let (mut partial, mut completed) = (PartialArena::default(), FxHashMap::default());
        let mut later: FxHashMap<(MemoryRef, Status), StateRef> = FxHashMap::default();
        for round in (0..=horizon).rev() {
            let (fields, kept) = (self.fields(round), self.fields(round + 1));
            let is_whole =
                self.setting.lemma_fields & !fields == 0 && (!self.has_deferred_sets || self.setting.has_lists);
            let mut states: Vec<State> = Vec::new();
            let mut numbers: FxHashMap<(State, Option<MemoryRef>), StateRef> = FxHashMap::default();
            let mut copies: FxHashMap<Status, FxHashMap<NodeRef, NodeRef>> = FxHashMap::default();
            let (mut now, mut known) = (FxHashMap::default(), FxHashMap::default());
            for &((memory, status), _) in &self.layers[round] {
                poll.go_on(0)?;
                let behaviour = self.behaviour(memory, round + 1).filter(|_| !status.terminated).map(|it| it.root);
                let mut after = |(memory, gained): (MemoryRef, Status)| {
                    // If it is missing, no robot with this memory has the ID that leads there. Any state will do.
                    later.get(&(self.machine.keep_only(memory, kept), status.or(gained))).copied().unwrap_or(0)
                };
                let root = match behaviour {
                    _ if round == horizon => fail,
                    None => arena.add(Compiler::rest(after((memory, status)))),
                    Some(root) => {
                        let mut number = |result: u32| after(self.results.all[result as usize]);
                        let root = partial.copy((&self.arena, root), copies.entry(status).or_default(), &mut number);
                        partial.complete(root, &mut arena, &mut completed)
                    }
                };
                let shown = self.machine.shown(memory).signal(Dir::Plus, Move::Stay);
                let Status { settled, terminated } = status;
                let shows = if terminated { 0 } else { narrow(shown.index()) };
                let values = if terminated { Shows::default() } else { values_shown(self.machine.as_ref(), memory) };
                let list = if terminated { Some(0) } else { as_list(self.machine.list(memory)) };
                let list = list.ok_or_else(|| Refusal::invalid("a list holds an ID above 8"))?;
                let state = State { root, shows, values, list, settled, terminated, ..State::default() };
                let seen = is_whole.then(|| self.machine.keep_only(memory, self.setting.lemma_fields));
                let number = *numbers.entry((state, seen.filter(|_| keeps_memories(round)))).or_insert_with(|| {
                    states.push(state);
                    examples[round].push(memory);
                    narrow(states.len() - 1)
                });
                now.insert((memory, status), number);
                known.entry(number).and_modify(|it| *it = seen.filter(|_| *it == seen)).or_insert(seen);
            }
            rounds.push(Round { fields, keeps_entries: false, may_fail: false, states });
            memories.push(known);
            later = now;
        }
        rounds.reverse();
        memories.reverse();
        let mut automaton = Automaton { nodes: arena.nodes, rounds, defers_sets: self.has_deferred_sets };
        for (before, may_fail) in automaton.failing_rounds().into_iter().enumerate() {
            automaton.rounds[before + 1].may_fail = may_fail;
        }
        hints::add(&mut automaton, poll)?;
        Ok(Compiled { automaton, memories, examples })
    }
}
