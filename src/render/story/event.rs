//! One line of a story.

use crate::ring::Id;
use crate::simulate::Denial;
use std::ops::RangeInclusive;

pub(in crate::render) struct Event {
    pub rounds: RangeInclusive<usize>,
    pub kind: Kind,
    /// Where a picture points: a node after some round.
    pub spot: Option<Spot>,
    pub text: String,
    /// The robots that it is about, which a picture labels.
    pub robots: Vec<Id>,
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
    Vanishing,
    Edge,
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
    /// All that its text says, wherever on the ring it happens. Acts with one gist are told once.
    pub gist: String,
    /// The round and the node of each time that it begins, in order. The event tells the first.
    pub times: Vec<(usize, usize)>,
}

impl Act {
    pub fn new(event: Event, node: usize, denials: Vec<Denial>, gist: &str) -> Act {
        let gist = format!("{gist} {:?} {}", event.robots, event.rounds.end() - event.rounds.start());
        Act { times: vec![(event.round(), node)], event, denials, covers: Vec::new(), gist }
    }
}

impl Event {
    pub fn at(round: usize, kind: Kind, spot: Option<Spot>, text: String) -> Event {
        Event { rounds: round..=round, kind, spot, text, robots: Vec::new() }
    }

    /// On the node where `round` began.
    pub(super) fn on(round: usize, node: usize, kind: Kind, text: String) -> Event {
        Event::at(round, kind, Some(Spot { after_round: round - 1, node }), text)
    }

    pub(super) fn about(self, robots: impl IntoIterator<Item = Id>) -> Event {
        Event { robots: robots.into_iter().collect(), ..self }
    }

    /// The round after which a picture shows it.
    pub fn after_round(&self) -> usize {
        self.spot.map_or(self.round(), |spot| spot.after_round)
    }

    /// The round at which the story tells it.
    pub fn round(&self) -> usize {
        *if self.kind == Kind::Groups { self.rounds.end() } else { self.rounds.start() }
    }
}
