//! Running a step that keeps a list, without giving it any real ID.
//!
//! Such a step has 2^k runs and as many lists. But if only the order of IDs matters, it cannot tell the robots that it
//! finds from *stand-ins* in the same order. Say that it goes up the IDs and finds two robots below its own. They get the
//! stand-ins 1 and 2 whoever they are, and a question about the set of both is written as one about "the first two
//! found". One further stand-in is for all robots with some look, as long as the step never looks into that set.

use super::{Names, Question};
use crate::base::{Looks, Setting};
use crate::ring::{Id, IdSet, MAX_BITS, Pattern, bits, id_bit, narrow};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The stand-ins of one run.
#[derive(Default)]
pub(super) struct StandIns {
    /// Added to those of single robots. A memory that changes with it holds one.
    shift: usize,
    /// In ascending order.
    found: Vec<Id>,
    /// The looks of each set. Their stand-ins count down from the highest.
    sets: Vec<Looks>,
    /// Whether the step has done something that stand-ins cannot show. Nothing is then known of this run.
    has_overstepped: Arc<AtomicBool>,
}

const MOST_SETS: usize = 4;

impl StandIns {
    pub fn with_shift(shift: usize) -> StandIns {
        StandIns { shift, ..StandIns::default() }
    }

    pub fn me(&self) -> Id {
        Id::new(Setting::MOST_STAND_INS + 1 + self.shift)
    }

    pub fn require(&self, condition: bool) -> Option<()> {
        self.has_overstepped.fetch_or(!condition, Ordering::Relaxed);
        condition.then_some(())
    }

    pub fn has_overstepped(&self) -> bool {
        self.has_overstepped.load(Ordering::Relaxed)
    }

    /// The question for the lowest robot that fits. It must begin just above the last that was found, as the order of
    /// the stand-ins would otherwise be unknown.
    pub fn search(&self, pattern: &Pattern<'_>) -> Option<Question> {
        self.require((pattern.low, pattern.high) == (self.found.last().map_or(1, |id| id.number() + 1), usize::MAX))?;
        let listing = pattern.listing.map(|ids| self.names(ids)).unwrap_or_default();
        Some(Question::Next { after: narrow(self.found.len()), looks: pattern.signals, listing })
    }

    /// Whether that question can have this answer, among `k` robots.
    pub fn can_find(&self, answer: usize, k: usize) -> bool {
        let is_below = self.found.last().is_none_or(|&last| last < self.me());
        let has_room = self.found.iter().filter(|&&id| id != self.me()).count() + 1 < k;
        [true, is_below && has_room, is_below, has_room][answer]
    }

    /// The robot that this answer to it stands for.
    pub fn find(&mut self, answer: usize) -> Option<Id> {
        let (me, place) = (self.me().number(), self.found.len() + 1);
        let id = Id::new([self.shift + place, me, me + place][answer.checked_sub(1)?]);
        self.found.push(id);
        Some(id)
    }

    /// For the robots with these looks, of which there is at least one.
    pub fn set(&mut self, looks: Looks) -> Option<IdSet> {
        self.require(self.sets.len() < MOST_SETS)?;
        let (set, alarm) = (IdSet::from_bits(id_bit(MAX_BITS - self.sets.len())), Arc::clone(&self.has_overstepped));
        self.sets.push(looks);
        Some(set.watched_by(Arc::new(move |_| alarm.store(true, Ordering::Relaxed))))
    }

    pub fn names(&self, ids: &IdSet) -> Names {
        let mut names = Names::default();
        self.require(ids.bits().is_some());
        for number in bits(ids.bits().unwrap_or(0)).map(|bit| bit + 1) {
            if let Some(place) = self.found.iter().position(|id| id.number() == number) {
                names.found |= 1 << place;
            } else if let Some(looks) = self.sets.get(MAX_BITS - number) {
                names.looks |= looks;
            } else {
                names.me = self.require(number == self.me().number()).is_some();
            }
        }
        names
    }
}
