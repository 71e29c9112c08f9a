//! What the robots on one node have found out about each other's [lists](super::lists) in this round.

use super::Kept;
use crate::base::Looks;

/// A robot on the node. Two ghosts may be one robot, unless one reader has found both.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Found {
    /// With this index in the order of IDs.
    Guest(usize),
    Ghost {
        serial: usize,
        gap: usize,
    },
}

/// A set of robots on the node, in terms that mean the same to every reader.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Members {
    pub(super) looks: Looks,
    pub(super) guests: u64,
    pub(super) ghosts: u128,
}

/// A search for the next robot: above whom it begins, and the looks and the list that it asks for.
pub(super) type Search = (Option<Found>, Looks, Members);

/// What has been decided in this round.
#[derive(Default)]
pub struct Findings {
    /// Each with its result.
    pub(super) searches: Vec<(Search, Option<Found>)>,
    /// Whom the current reader has found.
    pub(super) found: Vec<usize>,
    /// For a guest and a set, whether its list holds the set.
    pub(super) answers: Vec<(usize, Members, bool)>,
    /// The guests that have changed their lists, with what was known of the old ones. All others still read those.
    pub(super) old: Vec<(usize, Kept)>,
}

impl Members {
    pub(super) fn or(self, other: Members) -> Members {
        let (guests, ghosts) = (self.guests | other.guests, self.ghosts | other.ghosts);
        Members { looks: self.looks | other.looks, guests, ghosts }
    }

    pub(super) fn is_within(self, other: Members) -> bool {
        self.or(other) == other
    }
}

impl Findings {
    /// Whom the current reader has found after `place` others.
    pub(super) fn robot(&self, place: usize) -> Option<Found> {
        self.searches[*self.found.get(place)?].1
    }

    /// The sets that the list of `guest` is known to hold, or known not to.
    pub(super) fn sets(&self, guest: usize, is_held: bool) -> impl Iterator<Item = Members> {
        self.answers.iter().filter(move |it| (it.0, it.2) == (guest, is_held)).map(|it| it.1)
    }
}
