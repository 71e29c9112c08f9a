//! Ghosts whose IDs matter only by their place below, between or above the robots in focus.
//!
//! The step is handed stand-ins for IDs: the next free one of a gap when it asks for the lowest robot, and one
//! for all the ghosts of a set. `proofs/reductions/interchangeable.md` argues it.

use crate::automaton::Filter;
use crate::effort::Trail;
use crate::ring::{Bits, id_bit, id_range, lowest_id, size};

/// The most robots for which each gap has stand-ins enough.
pub(in crate::explore) const MOST_ROBOTS: usize = 39;
/// The stand-ins for the robots in focus, which are the same in every round.
pub(in crate::explore) const IN_FOCUS: [Bits; 2] = [1 << 40, 1 << 81];
/// The stand-ins for sets of ghosts.
pub(super) const SETS: Bits = !0 << 123;

pub(super) struct Interchangeable {
    /// In ascending order. The robot in focus with the same index lies just above each but the last.
    pub gaps: Vec<Bits>,
    ghosts: usize,
    /// Added to every ghost's stand-in. A memory that changes with it holds the ID of a ghost.
    pub shift: usize,
    /// Each question of this round, with the stand-in that answered it, if any.
    singles: Vec<(Filter, Bits)>,
    sets: Vec<(Filter, Bits)>,
    handed_out: Bits,
    /// One ghost may have two stand-ins, of which at least one is that of a set.
    has_overlap: bool,
    /// A question depends on more than the stand-ins keep.
    pub is_too_coarse: bool,
}

impl Interchangeable {
    pub fn new(in_focus: usize, robots: usize) -> Interchangeable {
        let borders: Vec<usize> = [0]
            .into_iter()
            .chain(IN_FOCUS[..in_focus].iter().map(|&id| lowest_id(id)))
            .chain([lowest_id(SETS)])
            .collect();
        let gaps = borders.windows(2).map(|border| id_range(border[0] + 1, border[1] - 1)).collect();
        let (singles, sets, ghosts) = (Vec::new(), Vec::new(), robots - in_focus);
        Interchangeable {
            gaps,
            ghosts,
            shift: 0,
            singles,
            sets,
            handed_out: 0,
            has_overlap: false,
            is_too_coarse: false,
        }
    }

    pub fn reset(&mut self) {
        self.singles.clear();
        self.sets.clear();
        (self.handed_out, self.has_overlap, self.is_too_coarse) = (0, false, false);
    }

    /// The lowest ghost of a gap that matches, or 0.
    pub fn lowest_in(&mut self, gap: usize, filter: &Filter, trail: &mut Trail) -> Bits {
        let (gap, filter) = (self.gaps[gap], Filter { ids: filter.ids & self.gaps[gap], ..*filter });
        if filter.ids == 0 {
            return 0;
        }
        if let Some(&(_, known)) = self.singles.iter().find(|(asked, _)| *asked == filter) {
            return known;
        }
        // The answer could be a ghost that already has a stand-in, or lie between two that do.
        self.is_too_coarse |= filter.ids & self.handed_out != 0;
        self.has_overlap |= may_repeat(&self.sets, &filter);
        let found = self.hand_out(id_bit(lowest_id(gap) + self.shift + size(self.handed_out & gap)), trail);
        self.singles.push((filter, found));
        found
    }

    /// One stand-in for all the ghosts that match, or 0 if none does.
    pub fn all(&mut self, filter: &Filter, trail: &mut Trail) -> Bits {
        if let Some(&(_, known)) = self.sets.iter().find(|(asked, _)| asked == filter) {
            return known;
        }
        let number = size(self.handed_out & SETS);
        self.note_count(filter);
        self.is_too_coarse |= number + 1 >= size(SETS);
        self.has_overlap |= may_repeat(&self.sets, filter) || may_repeat(&self.singles, filter);
        if self.is_too_coarse || self.gaps.iter().all(|gap| gap & filter.ids == 0) {
            return 0;
        }
        let found = self.hand_out(id_bit(lowest_id(SETS) + self.shift + number), trail);
        self.sets.push((*filter, found));
        found
    }

    /// A gap's stand-ins are packed, so a range that ends among them says nothing of how many IDs it holds.
    pub fn note_count(&mut self, filter: &Filter) {
        self.is_too_coarse |= self.gaps.iter().any(|gap| filter.ids & gap != 0 && gap & !filter.ids != 0);
    }

    /// A step has tested a set with a ghost in it for a member, an inclusion or equality.
    pub fn note_comparison(&mut self) {
        self.is_too_coarse |= self.has_overlap;
    }

    fn hand_out(&mut self, stand_in: Bits, trail: &mut Trail) -> Bits {
        let surely_others = match (self.has_overlap, stand_in & SETS) {
            (false, _) => self.handed_out,
            (true, 0) => self.handed_out & !SETS,
            (true, _) => 0,
        };
        let is_found = !self.is_too_coarse && size(surely_others) < self.ghosts && trail.choose(2) == 1;
        self.handed_out |= if is_found { stand_in } else { 0 };
        if is_found { stand_in } else { 0 }
    }
}

/// Whether a ghost that answered one of `earlier` may match `filter`.
fn may_repeat(earlier: &[(Filter, Bits)], filter: &Filter) -> bool {
    earlier
        .iter()
        .any(|(asked, found)| *found != 0 && asked.ids & filter.ids != 0 && asked.signals & filter.signals != 0)
}
