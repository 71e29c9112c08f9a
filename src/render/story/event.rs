//! One line of a story.

use crate::simulate::Denial;
use std::ops::RangeInclusive;

pub(in crate::render) struct Event {
    pub rounds: RangeInclusive<usize>,
    pub kind: Kind,
    /// Where a picture points: a node after some round.
    pub spot: Option<Spot>,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render) struct Spot {
    pub after_round: usize,
    pub node: usize,
}

/// In the order in which the events of one round are told.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::render) enum Kind {
    Crash,
    Move,
    Lie,
    Choice,
    Senses,
    Groups,
    Lemma,
    Violation,
    Holds,
}

/// Something that the adversary did, which the story may tell.
pub(super) struct Act {
    pub event: Event,
    /// What undoes it.
    pub denials: Vec<Denial>,
    /// The choices that its text tells as well, and which so need no line of their own.
    pub covers: Vec<Denial>,
    /// Acts with one gist in consecutive rounds are told as one.
    pub gist: String,
}

impl Event {
    pub fn at(round: usize, kind: Kind, spot: Option<Spot>, text: String) -> Event {
        Event { rounds: round..=round, kind, spot, text }
    }

    /// On the node where `round` began.
    pub(super) fn on(round: usize, node: usize, kind: Kind, text: String) -> Event {
        Event::at(round, kind, Some(Spot { after_round: round - 1, node }), text)
    }

    /// The round at which the story tells it.
    pub fn round(&self) -> usize {
        *if self.kind == Kind::Groups { self.rounds.end() } else { self.rounds.start() }
    }
}
