//! Backwards: memories with the same status, look and diagram become one state.

use super::arena::Arena;
use super::{Compiler, hints};
use crate::checker::automaton::{Automaton, Memories, Node, NodeRef, Round, State, StateRef, values_shown};
use crate::checker::base::{Poll, Refusal, Shows};
use crate::model::{MemoryRef, Status};
use crate::ring::{Dir, Move, narrow};
use rustc_hash::FxHashMap;

pub struct Compiled {
    pub automaton: Automaton,
    pub memories: Memories,
}

impl Compiler<'_> {
    /// Nothing is merged in a round that passes `keeps_memories`.
    pub fn merge(&mut self, keeps_memories: impl Fn(usize) -> bool, poll: Poll<'_>) -> Result<Compiled, Refusal> {
        let (mut arena, mut rounds, mut memories) = (Arena::default(), Vec::new(), Vec::new());
        let (fail, horizon) = (arena.add(Node::Fail), self.layers.len() - 1);
        let mut later: FxHashMap<(MemoryRef, Status), StateRef> = FxHashMap::default();
        for round in (0..=horizon).rev() {
            let (fields, kept) = (self.fields(round), self.fields(round + 1));
            let mut states: Vec<State> = Vec::new();
            let mut numbers: FxHashMap<(State, Option<MemoryRef>), StateRef> = FxHashMap::default();
            let mut copies: FxHashMap<Status, FxHashMap<NodeRef, NodeRef>> = FxHashMap::default();
            let (mut now, mut known) = (FxHashMap::default(), FxHashMap::default());
            for &(memory, status) in &self.layers[round] {
                poll.go_on(0)?;
                let behaviour = self.behaviour(memory, round + 1).filter(|_| !status.terminated).map(|it| it.root);
                let mut after = |(memory, gained): (MemoryRef, Status)| {
                    later[&(self.machine.keep_only(memory, kept), status.or(gained))]
                };
                let root = match behaviour {
                    _ if round == horizon => fail,
                    None => arena.add(Compiler::rest(after((memory, status)))),
                    Some(root) => {
                        arena.copy((&self.arena, root), copies.entry(status).or_default(), &mut |leaf| match leaf {
                            Node::Do { motion, turns, next } => {
                                Node::Do { motion, turns, next: after(self.results[next as usize]) }
                            }
                            other => other,
                        })
                    }
                };
                let shown = self.machine.shown(memory).signal(Dir::Plus, Move::Stay);
                let Status { settled, terminated } = status;
                let shows = if terminated { 0 } else { narrow(shown.index()) };
                let values = if terminated { Shows::default() } else { values_shown(self.machine.as_ref(), memory) };
                let state = State { root, shows, values, settled, terminated, ..State::default() };
                let number = *numbers.entry((state, keeps_memories(round).then_some(memory))).or_insert_with(|| {
                    states.push(state);
                    narrow(states.len() - 1)
                });
                now.insert((memory, status), number);
                known.entry(number).and_modify(|it| *it = None).or_insert((fields == u64::MAX).then_some(memory));
            }
            rounds.push(Round { fields, keeps_entries: false, may_fail: false, states });
            memories.push(known);
            later = now;
        }
        rounds.reverse();
        memories.reverse();
        let mut automaton = Automaton { nodes: arena.nodes, rounds };
        for (before, may_fail) in automaton.failing_rounds().into_iter().enumerate() {
            automaton.rounds[before + 1].may_fail = may_fail;
        }
        hints::add(&mut automaton, poll)?;
        Ok(Compiled { automaton, memories })
    }
}
