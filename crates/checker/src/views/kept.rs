//! What a view knows of the set of IDs that a robot keeps, if the automaton defers sets.
//!
//! That is enough to count: if a robot moves only when it meets a new ID, then after five moves it keeps five IDs, and
//! there are so many fewer left to meet. It is also enough to know that a robot is new to another.

use super::reading::Node;
use super::{Kept, Role};
use crate::automaton::{Keeping, Whom};
use crate::base::Interval;
use crate::ring::{narrow, size};

impl Kept {
    const EMPTY: Kept = Kept { least: 0, range: Interval(u8::MAX, 0), may_hold_own: false, may_hold_partner: false };

    fn widened(self, ids: Interval) -> Interval {
        Interval(self.range.0.min(ids.0), self.range.1.max(ids.1))
    }
}

impl Node<'_> {
    /// Whether `whom` covers the reader itself, and how many of its partners.
    fn fitting_partners(&mut self, reader: usize, whom: Whom) -> (bool, u8) {
        let (whom, mut partners) = (self.on_the_ring(reader, whom), 0);
        for guest in (0..self.guests.len()).filter(|&guest| guest != reader) {
            partners += u8::from(self.guests[guest].robot.role < Role::Witness && self.fits(guest, whom));
        }
        (self.fits(reader, whom), partners)
    }

    /// The possible sizes of the reader's set.
    pub(super) fn kept_sizes(&self, reader: usize) -> Interval {
        let kept = self.guests[reader].robot.kept;
        Interval(kept.least, narrow(size(kept.range.bits()).min(self.setting.k)))
    }

    /// How many of the robots that `whom` covers may be new to the reader.
    pub(super) fn unkept_counts(&mut self, reader: usize, whom: Whom) -> Option<Interval> {
        let (fits_itself, partners) = self.fitting_partners(reader, whom);
        let robot = self.guests[reader].robot;
        let (kept, range) = (robot.kept, robot.kept.widened(whom.ids));
        let least = u8::from(fits_itself && !kept.may_hold_own) + if kept.may_hold_partner { 0 } else { partners };
        // The kept IDs and the new ones are those of distinct robots in `range`.
        let is_left_out = !fits_itself && !kept.may_hold_own;
        let ids = size(range.bits()) - usize::from(is_left_out && robot.ids.is_within(range));
        let robots = self.setting.k - usize::from(is_left_out);
        Some(Interval(least, narrow(ids.min(robots).checked_sub(kept.least.into())?)))
    }

    /// Changes the reader's set, once it has asked all its questions.
    pub(super) fn keep(&mut self, reader: usize, keeping: Keeping) {
        if self.setting.has_lists {
            self.keep_old_list(reader);
        }
        let (old, whom, new_robots) = match keeping {
            Keeping::Same => return,
            Keeping::List(names) => return self.add_to_list(reader, self.guests[reader].robot.kept, names),
            Keeping::ListOnly(names) => return self.add_to_list(reader, Kept::EMPTY_LIST, names),
            Keeping::Forget => return self.guests[reader].robot.kept = Kept::UNKNOWN,
            Keeping::Add(whom) => (self.guests[reader].robot.kept, whom, self.known_unkept(whom)),
            Keeping::Replace(whom) => (Kept::EMPTY, whom, self.known_fitting(reader, whom)),
        };
        let (fits_itself, partners) = self.fitting_partners(reader, whom);
        self.guests[reader].robot.kept = Kept {
            least: old.least.saturating_add(new_robots),
            range: old.widened(whom.ids),
            may_hold_own: old.may_hold_own || fits_itself,
            may_hold_partner: old.may_hold_partner || partners > 0,
        };
    }

    /// At least so many robots that `whom` covers are new, by the reader's answers.
    fn known_unkept(&self, whom: Whom) -> u8 {
        let is_within = |asked: &Whom| asked.ids.is_within(whom.ids) && Whom { ids: whom.ids, ..*asked } == whom;
        self.unkept.iter().filter(|(asked, _)| is_within(asked)).map(|&(_, least)| least).max().unwrap_or(0)
    }

    fn known_fitting(&mut self, reader: usize, whom: Whom) -> u8 {
        let (guests, ghosts) = self.fitting(reader, whom);
        u8::try_from(guests + self.ghosts.size_of(ghosts).0).unwrap_or(u8::MAX)
    }
}
