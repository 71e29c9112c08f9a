//! What a search asks of a program, whether or not that has an automaton.

use super::asking::IdRules;
use super::direct::{Asking, Recipe, Trees};
use super::{Answers, Automaton, Reaction};
use crate::model::MemoryRef;
use crate::program::{Instance, Machine};
use crate::ring::{Bits, Dir, Move, Signal, low_bits};
use std::cell::OnceCell;

/// One thread's access to the program. As in [`Automaton`], `round` is the round that has just ended.
pub struct Behaviour<'a> {
    pub instance: &'a Instance,
    pub automaton: Option<&'a Automaton>,
    machine: OnceCell<Box<dyn Machine + 'a>>,
    trees: Trees,
    /// The rounds in which every step since [`begin`](Self::begin) would have been the same, table aside.
    pub steady: (usize, usize),
}

impl<'a> Behaviour<'a> {
    pub fn new(instance: &'a Instance, automaton: Option<&'a Automaton>) -> Behaviour<'a> {
        let trees = Trees::new(IdRules {
            every_id: low_bits(instance.params.id_bound()),
            listable: Bits::MAX,
            opaque: 0,
            dropped_fields: 0,
        });
        Behaviour { instance, automaton, machine: OnceCell::new(), trees, steady: (0, usize::MAX) }
    }

    /// One for another thread, in which the states known so far mean the same.
    pub fn following(instance: &'a Instance, recipe: &Recipe) -> Behaviour<'a> {
        let mut behaviour = Behaviour::new(instance, None);
        behaviour.set_id_rules(recipe.rules);
        behaviour.trees.recipe = None;
        recipe.follow(behaviour.machine_mut().as_mut());
        behaviour
    }

    pub fn recipe(&self) -> Option<Recipe> {
        self.trees.recipe.clone()
    }

    pub fn id_rules(&self) -> IdRules {
        self.trees.rules
    }

    pub fn set_id_rules(&mut self, rules: IdRules) {
        self.trees = Trees::new(rules);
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
            return (automaton.face(round, state, entry), 0);
        }
        let (machine, memory) = (self.machine(), MemoryRef(state / 2));
        let list = machine.list(memory).bits().expect("a search trims each list to the IDs that it can hold");
        (machine.shown(memory).signal(Dir::BOTH[state as usize % 2], entry), list)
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
        let mut asking = Asking { answers, round: round + 1, rounds: (1, usize::MAX) };
        self.machine();
        let reaction = self.trees.step(self.machine.get_mut().expect("it was just made").as_mut(), state, &mut asking);
        self.narrow_steady((asking.rounds.0 - 1, asking.rounds.1 - 1));
        reaction
    }

    #[inline]
    pub fn narrow_steady(&mut self, (first, last): (usize, usize)) {
        self.steady = (self.steady.0.max(first), self.steady.1.min(last));
    }
}
