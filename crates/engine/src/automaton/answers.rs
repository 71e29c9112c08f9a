//! The questions that an automaton puts to a search.

use crate::effort::Trail;
use crate::ring::{Bits, Dir, Pattern, Signal, bits, id_range, low_bits, narrow, size};

/// The robots that a question is about, in global directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Filter {
    pub ids: Bits,
    /// The accepted values of [`Signal::index`], as bits.
    pub signals: u64,
    /// The IDs that a robot's list must hold.
    pub listing: Bits,
}

impl Filter {
    /// Whoever has one of `ids`.
    pub fn anyone(ids: Bits) -> Filter {
        Filter { ids, signals: Signal::EVERY, listing: 0 }
    }

    /// Whatever a robot lists.
    #[inline]
    pub(super) fn of(pattern: &Pattern<'_>, every_id: Bits) -> Filter {
        Filter { ids: id_range(pattern.low, pattern.high) & every_id, signals: pattern.signals, listing: 0 }
    }

    #[inline]
    pub fn accepts(&self, signal: Signal) -> bool {
        self.signals >> signal.index() & 1 == 1
    }

    #[inline]
    pub fn reads_entry(&self) -> bool {
        self.signals != Signal::whatever_the_entry(self.signals)
    }

    /// Whether what a robot shows can decide the match.
    #[inline]
    pub fn reads_shown(&self) -> bool {
        self.listing != 0 || self.signals != Signal::whatever_is_shown(self.signals)
    }

    pub(super) fn mirrored(self) -> Filter {
        let signals = bits(self.signals.into()).map(|index| 1 << Signal::from_index(index).mirrored().index()).sum();
        Filter { signals, ..self }
    }
}

/// Which numbers a step tells apart: bit i is set if it may act otherwise on i+1 than on i.
#[derive(Clone, Copy)]
pub struct Thresholds(pub Bits);

impl Thresholds {
    pub const EVERY: Thresholds = Thresholds(Bits::MAX);
    pub const ANY_OR_NONE: Thresholds = Thresholds(1);

    /// For what is left of the number once `part` is taken off.
    #[inline]
    pub fn beyond(self, part: usize) -> Thresholds {
        Thresholds(self.0.unbounded_shr(narrow(part)))
    }

    /// One of the ranges into which they cut `least..=most`, by its first and last number.
    #[inline]
    pub fn choose_range(self, least: usize, most: usize, trail: &mut Trail) -> (usize, usize) {
        let inside = self.0 & low_bits(most) & !low_bits(least);
        let (first, later) = match trail.choose(size(inside) + 1) {
            0 => (least, inside),
            pick => {
                let from_pick = (1..pick).fold(inside, |rest, _| rest & (rest - 1));
                (from_pick.trailing_zeros() as usize + 1, from_pick & (from_pick - 1))
            }
        };
        (first, most.min(later.trailing_zeros() as usize))
    }
}

/// One robot's node in one round. A search branches wherever an answer is still open.
pub trait Answers {
    /// The IDs that the asking robot may have.
    fn my_ids(&self) -> Bits;
    fn lower_port(&mut self) -> Dir;
    /// One number may stand for all that `told_apart` does not tell from it.
    fn count(&mut self, filter: &Filter, told_apart: Thresholds) -> usize;
    fn exists(&mut self, filter: &Filter) -> bool;
    fn rank(&mut self, told_apart: Thresholds) -> usize;
    /// The adversary's pick, for this robot alone.
    fn choose(&mut self, options: usize) -> usize;
    /// Whether the asking robot's list holds all of `ids`.
    fn has_listed(&mut self, ids: Bits) -> bool;
    /// The lowest ID of a robot that matches.
    fn lowest(&mut self, filter: &Filter) -> Option<usize>;
    /// The IDs of all robots that match.
    fn all(&mut self, filter: &Filter) -> Bits;
    /// The asking robot's new list holds these IDs that the search does not keep.
    fn note_list(&mut self, _forgotten: Bits, _was_cleared: bool) {}
    /// The step has compared a set in which one ID stands for several robots.
    fn note_comparison(&mut self) {}
    /// The program has asked something that the search keeps anonymous.
    fn needs_names(&mut self);
}
