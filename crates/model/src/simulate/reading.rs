//! What a robot asked and was told in a round, as data from which a story makes its own words.

use crate::ring::{Dir, Id, IdSet, Pattern};

/// The robots that a question is about: a [`Pattern`] that owns its list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Topic {
    pub low: usize,
    pub high: usize,
    pub signals: u64,
    pub listing: IdSet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    Rank(usize),
    Count(Topic, usize),
    /// The lowest IDs that fit, as many as the robot asked for.
    Found(Topic, Vec<Id>),
}

/// The adversary's answer to an arbitrary choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pick {
    Id(Id),
    Dir(Dir),
    /// The true ID of one of several robots that show the ID which is followed.
    Leader(Id),
}

impl Topic {
    pub(super) fn of(pattern: &Pattern<'_>) -> Topic {
        let &Pattern { low, high, signals, listing, .. } = pattern;
        Topic { low, high, signals, listing: listing.cloned().unwrap_or_default() }
    }
}

impl Reading {
    pub fn asks_the_same_as(&self, other: &Reading) -> bool {
        match (self, other) {
            (Reading::Rank(_), Reading::Rank(_)) => true,
            (Reading::Count(a, _), Reading::Count(b, _)) | (Reading::Found(a, _), Reading::Found(b, _)) => a == b,
            _ => false,
        }
    }

    /// Adds the answer to a `lowest`. One that asks for the next ID up continues the reading before it.
    pub(super) fn push_found(readings: &mut Vec<Reading>, topic: Topic, found: Option<Id>) {
        if let Some(Reading::Found(earlier, ids)) = readings.last_mut()
            && ids.last().is_some_and(|last| topic == Topic { low: last.number() + 1, ..earlier.clone() })
        {
            ids.extend(found);
        } else {
            readings.push(Reading::Found(topic, found.into_iter().collect()));
        }
    }
}
