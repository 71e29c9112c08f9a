//! A step's view as a series of questions, each answered by a number.

use super::Filter;
use crate::ring::{Bits, Dir, Id, IdSet, Look, Oracle, Pattern, id_range, narrow};
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

/// What a search makes of IDs.
#[derive(Clone, Copy)]
pub struct IdRules {
    pub every_id: Bits,
    /// Those that lists keep.
    pub listable: Bits,
    /// Those that each stand for a set of robots. A step that takes such a set apart fails.
    pub opaque: Bits,
    /// The fields of a record that are reset after each step. A step that reads one fails.
    pub dropped_fields: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    Round,
    RoundAtMost(usize),
    Me,
    MyIdIn(Bits),
    Port,
    Lowest(Filter),
    All(Filter),
    Count(Filter),
    Rank,
    Choose(usize),
    HasListed(Bits),
    /// No question, but news: what the new list holds beyond the listable IDs, and whether it was cleared.
    Lists(Bits, bool),
    /// News too: the step has compared an opaque set.
    Compared,
}

pub(super) struct Questioner<F> {
    pub ask: F,
    rules: IdRules,
    /// Whether the step has read a dropped field, or used an ID that a search cannot hold. It then proves nothing.
    pub has_overstepped: bool,
    /// The looks at opaque sets so far, as bits.
    looks: Option<Arc<AtomicU8>>,
}

impl<F> Questioner<F> {
    pub fn new(rules: IdRules, ask: F) -> Questioner<F> {
        Questioner { ask, rules, has_overstepped: false, looks: None }
    }

    fn bits_of(&mut self, ids: &IdSet) -> Bits {
        let bits = ids.bits();
        self.has_overstepped |= bits.is_none();
        bits.unwrap_or(0)
    }

    fn filter(&mut self, pattern: &Pattern<'_>) -> Filter {
        let listing = pattern.listing.map_or(0, |ids| self.bits_of(ids));
        Filter { listing, ..Filter::of(pattern, self.rules.every_id) }
    }

    pub fn has_taken(&self, look: Look) -> bool {
        self.looks.as_ref().is_some_and(|looks| looks.load(Ordering::Relaxed) >> look as u8 & 1 == 1)
    }
}

impl<F: FnMut(Question) -> Bits> Oracle for Questioner<F> {
    fn note_fields_read(&mut self, fields: u64) {
        self.has_overstepped |= fields & self.rules.dropped_fields != 0;
    }

    fn dropped_fields(&self) -> u64 {
        self.rules.dropped_fields
    }

    fn round(&mut self) -> usize {
        (self.ask)(Question::Round) as usize
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        (self.ask)(Question::RoundAtMost(round)) == 1
    }

    fn me(&mut self) -> Id {
        Id::new((self.ask)(Question::Me) as usize)
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        (self.ask)(Question::MyIdIn(id_range(low, high))) == 1
    }

    fn lower_port(&mut self) -> Dir {
        Dir::BOTH[(self.ask)(Question::Port) as usize]
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        let filter = self.filter(pattern);
        Some(narrow((self.ask)(Question::Lowest(filter)))).filter(|&id| id > 0).map(Id::new)
    }

    fn all(&mut self, pattern: &Pattern<'_>) -> IdSet {
        let filter = self.filter(pattern);
        let found = (self.ask)(Question::All(filter));
        match found & self.rules.opaque {
            0 => IdSet::from_bits(found),
            _ => {
                let looks = Arc::clone(self.looks.get_or_insert_default());
                IdSet::from_bits(found)
                    .watched_by(Arc::new(move |look| _ = looks.fetch_or(1 << look as u8, Ordering::Relaxed)))
            }
        }
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        let filter = self.filter(pattern);
        narrow((self.ask)(Question::Count(filter)))
    }

    fn least_value(&mut self, _pattern: &Pattern<'_>, _field: usize) -> Option<u32> {
        unreachable!("a program that exposes values is searched by concrete runs")
    }

    /// A dynamic ring is searched by concrete runs.
    fn is_open(&mut self, _dir: Dir) -> bool {
        true
    }

    fn rank(&mut self) -> usize {
        (self.ask)(Question::Rank) as usize
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        among.iter().nth((self.ask)(Question::Choose(among.len())) as usize).expect("the pick is below the size")
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[(self.ask)(Question::Choose(2)) as usize]
    }

    fn has_listed(&mut self, _own: &IdSet, ids: &IdSet) -> bool {
        // A step that lists a larger ID oversteps, so no list in a search has one.
        ids.bits().is_some_and(|ids| (self.ask)(Question::HasListed(ids)) == 1)
    }

    fn trim_list(&mut self, list: &mut IdSet, was_cleared: bool) {
        let (all, listable) = (self.bits_of(list), self.rules.listable);
        (self.ask)(Question::Lists(all & !listable, was_cleared));
        *list = IdSet::from_bits(all & listable);
    }
}
