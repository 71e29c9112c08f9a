//! What every search of one question shares.

use super::reductions::{Reduction, Reductions};
use super::ring::Ring;
use crate::automaton::{Automaton, Behaviour, Blocks, refine};
use crate::effort::Gap;
use crate::model::{Measured, Scope, Span, Unseen};
use crate::program::{Goal, Instance};
use crate::ring::{Bits, Move, Signal, bits, low_bits};

/// What the goal's lemma, or a program without an automaton, has turned out to read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Needs {
    pub named: Bits,
    pub memories: bool,
}

impl Needs {
    /// Returns false if that is nothing new.
    pub fn learn(&mut self, gap: Gap) -> bool {
        let before = *self;
        match gap {
            Gap::Id(number) => self.named |= crate::ring::id_range(number, number),
            Gap::Ids => self.named = Bits::MAX,
            Gap::Memories => self.memories = true,
            Gap::Places => {}
        }
        *self != before
    }
}

pub(super) fn gap_of(unseen: Unseen) -> Gap {
    match unseen {
        Unseen::Id(number) | Unseen::Node(number) => Gap::Id(number),
        Unseen::Ids => Gap::Ids,
        Unseen::Memories => Gap::Memories,
        Unseen::Places => Gap::Places,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub instance: &'a Instance,
    pub goal: &'a Goal,
    pub automaton: Option<&'a Automaton>,
    pub allowed: Reductions,
    pub needs: Needs,
    /// Whether the answer is to say how many memories there are.
    pub counts_memories: bool,
    pub ring: Ring,
}

impl<'a> Context<'a> {
    #[inline]
    pub fn allows(&self, reduction: Reduction) -> bool {
        self.allowed.has(reduction)
    }

    pub fn behaviour(&self) -> Behaviour<'a> {
        Behaviour::new(self.instance, self.automaton)
    }

    pub fn horizon(&self) -> usize {
        self.goal.horizon(self.instance)
    }

    pub fn every_id(&self) -> Bits {
        low_bits(self.instance.params.id_bound())
    }

    pub fn single_ids(&self) -> Blocks {
        bits(self.every_id()).map(|bit| 1 << bit).collect()
    }

    /// The IDs that nothing tells apart after `round`. Without an automaton that is the author's
    /// suggestion for the whole run, which each question checks.
    pub fn blocks(&self, round: usize) -> Blocks {
        let suggested = || low_bits(self.instance.program.named_ids(&self.instance.params, 1));
        let (mut blocks, named) = match self.automaton {
            _ if !self.allows(Reduction::Cohorts) => return self.single_ids(),
            Some(automaton) => (Blocks::clone(automaton.blocks(round)), self.needs.named),
            None => (vec![self.every_id()], self.needs.named | suggested()),
        };
        bits(named & self.every_id()).for_each(|bit| refine(&mut blocks, 1 << bit));
        blocks
    }

    /// Whether a state stands for one memory, where the lemma is measured.
    pub fn keeps_memories(&self) -> bool {
        self.automaton.is_none() || self.needs.memories
    }

    /// How many robots at once the goal speaks of.
    pub fn scope(&self) -> Scope {
        match self.goal {
            Goal::Lemma(_, lemma) => lemma.scope,
            Goal::Properties(only) if *only == [crate::program::Property::RoundBound] => Scope::Each,
            Goal::Properties(_) => Scope::Pairs,
            Goal::All(_) => Scope::Everyone,
        }
    }

    /// The lemma's index, if it is measured after `round`.
    #[inline]
    pub fn lemma_after(&self, round: usize) -> Option<usize> {
        match self.goal {
            Goal::Lemma(index, lemma) => lemma.rounds.contains(&round).then_some(*index),
            Goal::Properties(_) => None,
            Goal::All(_) => unreachable!("a goal of several parts is decided by concrete runs"),
        }
    }

    /// Whether the lemma's bound admits `measured`. If so, `span` takes it in.
    pub fn admits(&self, measured: Measured, span: &mut Option<Span>) -> bool {
        let Measured::Values(measured) = measured else { return false };
        let is_broken = matches!((self.goal, measured), (Goal::Lemma(_, lemma), Some(it)) if !lemma.bound.admits(it));
        *span = Span::join(*span, measured.filter(|_| !is_broken));
        !is_broken
    }

    /// The entry ports, headings and flags that a Byzantine robot can present.
    pub fn lies(&self) -> u64 {
        let exposure = &self.instance.about.exposure;
        let headings = if exposure.heading.is_some() { Signal::EVERY } else { Signal::with_heading(Move::Stay) };
        headings & Signal::with_flags(0b11 & !exposure.flag_bits, 0)
    }

    /// The same state with the opposite sense, after `round`.
    #[inline]
    pub fn mirror(&self, round: usize, state: u32) -> u32 {
        self.automaton.map_or(state ^ 1, |it| it.mirror(round, state))
    }

    /// What is kept of the last move of a robot in `state` after `round`.
    #[inline]
    pub fn kept_entry(&self, round: usize, state: u32, entry: Move) -> Move {
        if entry == Move::Stay || self.keeps_entry(round, state) { entry } else { Move::Stay }
    }

    #[inline]
    pub fn keeps_entry(&self, round: usize, state: u32) -> bool {
        self.automaton.is_none_or(|it| it.table(round).reads_entry_of(state))
    }
}
