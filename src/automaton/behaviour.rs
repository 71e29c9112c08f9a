//! What a search asks of a program, whether or not that has an automaton.
//!
//! Without one, the step itself is run, and a state is twice a memory, plus 1 if the sense is minus.

use super::diagram::Step;
use super::interview::narrow_rounds;
use super::quiet::quietly;
use super::{Answers, Automaton, Filter, Reaction};
use crate::model::MemoryRef;
use crate::program::{Instance, Machine};
use crate::ring::{Bits, Dir, Id, IdSet, Move, Oracle, Pattern, Signal, id_range, low_bits, only_id};
use std::cell::OnceCell;

/// One thread's access to the program. As in [`Automaton`], `round` is the round that has just ended.
pub(crate) struct Behaviour<'a> {
    pub instance: &'a Instance,
    pub automaton: Option<&'a Automaton>,
    machine: OnceCell<Box<dyn Machine + 'a>>,
    /// The IDs that lists keep.
    pub listable: Bits,
    /// The rounds in which every step since [`begin`](Self::begin) would have been the same, table aside.
    pub steady: (usize, usize),
}

impl<'a> Behaviour<'a> {
    pub fn new(instance: &'a Instance, automaton: Option<&'a Automaton>) -> Behaviour<'a> {
        Behaviour { instance, automaton, machine: OnceCell::new(), listable: Bits::MAX, steady: (0, usize::MAX) }
    }

    pub fn begin(&mut self) {
        self.steady = (0, usize::MAX);
    }

    /// The machine that knows the memories of this behaviour.
    pub fn machine(&self) -> &dyn Machine {
        let make = || self.automaton.map_or_else(|| self.instance.machine(), |it| it.machine(self.instance));
        self.machine.get_or_init(make).as_ref()
    }

    pub fn machine_mut(&mut self) -> &mut Box<dyn Machine + 'a> {
        self.machine();
        self.machine.get_mut().expect("it was just made")
    }

    pub fn state_of(&self, round: usize, memory: MemoryRef, sense: Dir) -> Option<u32> {
        self.automaton.map_or(Some(memory.0 * 2 + sense as u32), |it| it.state_of(round, memory, sense))
    }

    /// The state of a robot that starts on a node with this lower port.
    pub fn initial(&self, port: Dir) -> u32 {
        self.state_of(0, MemoryRef::INITIAL, port).expect("every robot starts with the first memory")
    }

    /// The lower port of the node on which a robot starts in `state`, if that tells it.
    pub fn port_of_initial(&self, state: u32) -> Option<Dir> {
        let [plus, minus] = Dir::BOTH.map(|port| self.initial(port));
        (plus != minus).then_some(if state == plus { Dir::Plus } else { Dir::Minus })
    }

    /// A memory that `state` stands for.
    pub fn memory(&self, round: usize, state: u32, has_terminated: bool) -> MemoryRef {
        match self.automaton {
            _ if has_terminated => MemoryRef(state),
            Some(automaton) => automaton.example(round, state),
            None => MemoryRef(state / 2),
        }
    }

    /// What others read of a robot in `state`, and its list.
    #[inline]
    pub fn face(&self, round: usize, state: u32, entry: Move) -> (Signal, Bits) {
        if let Some(automaton) = self.automaton {
            return (Signal { entry, ..automaton.table(round).states[state as usize].face }, 0);
        }
        let (machine, memory) = (self.machine(), MemoryRef(state / 2));
        (machine.shown(memory).signal(Dir::BOTH[state as usize % 2], entry), machine.list(memory).bits())
    }

    /// Steps differ between two rounds only if this does, or if one lies outside [`steady`](Self::steady).
    #[inline]
    pub fn table_number(&self, round: usize) -> usize {
        self.automaton.map_or(0, |it| it.table_number(round))
    }

    /// The round that follows `round`.
    #[inline]
    pub fn step(&mut self, round: usize, state: u32, answers: &mut impl Answers) -> Reaction {
        if let Some(automaton) = self.automaton {
            return automaton.step(round, state, answers);
        }
        let (every_id, listable) = (low_bits(self.instance.params.id_bound()), self.listable);
        let mut oracle = Direct { answers, round: round + 1, rounds: (1, usize::MAX), every_id, listable };
        let (machine, sense) = (self.machine_mut(), Dir::BOTH[state as usize % 2]);
        let turn = quietly(|| machine.step(MemoryRef(state / 2), sense, &mut oracle, None));
        self.steady = (self.steady.0.max(oracle.rounds.0 - 1), self.steady.1.min(oracle.rounds.1 - 1));
        turn.map_or(Reaction::Fault, |turn| Reaction::Step(Step::of(&turn)))
    }
}

/// A search's answers behind a view.
struct Direct<'a, A> {
    answers: &'a mut A,
    round: usize,
    rounds: (usize, usize),
    every_id: Bits,
    listable: Bits,
}

impl<A: Answers> Oracle for Direct<'_, A> {
    fn round(&mut self) -> usize {
        self.rounds = (self.round, self.round);
        self.round
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        narrow_rounds(&mut self.rounds, self.round, round)
    }

    fn me(&mut self) -> Id {
        Id::new(only_id(self.answers.my_ids()).unwrap_or_else(|| {
            self.answers.needs_names();
            1
        }))
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        let (mine, asked) = (self.answers.my_ids(), id_range(low, high));
        if mine & asked != 0 && mine & !asked != 0 {
            self.answers.needs_names();
        }
        mine & asked != 0
    }

    fn lower_port(&mut self) -> Dir {
        self.answers.lower_port()
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        self.answers.lowest(&Filter::of(pattern, self.every_id)).map(Id::new)
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        self.answers.count(&Filter::of(pattern, self.every_id))
    }

    fn rank(&mut self) -> usize {
        self.answers.rank()
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        among.iter().nth(self.answers.choose(among.len())).expect("the pick is below the size")
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[self.answers.choose(2)]
    }

    fn has_listed(&mut self, _own: &IdSet, ids: &IdSet) -> bool {
        self.answers.has_listed(ids.bits())
    }

    fn trim_list(&self, list: &mut IdSet) {
        *list = IdSet::from_bits(list.bits() & self.listable);
    }
}
