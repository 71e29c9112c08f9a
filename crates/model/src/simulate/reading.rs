//! What a robot asked and was told in a round, as data from which a story makes its own words.

use crate::ring::{Demand, Dir, Id, IdSet, Pattern};

/// The robots that a question is about: a [`Pattern`] that owns its list.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Topic {
    pub low: usize,
    pub high: usize,
    pub signals: u64,
    pub listing: IdSet,
    pub demands: Vec<Demand>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    Rank(usize),
    Count(Topic, usize),
    /// The lowest IDs that fit, as many as the robot asked for.
    Found(Topic, Vec<Id>),
    /// The least index that those who fit show in a field.
    Value(Topic, usize, Option<u32>),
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
    pub fn of(pattern: &Pattern<'_>) -> Topic {
        let &Pattern { low, high, signals, listing, ref demands } = pattern;
        Topic { low, high, signals, listing: listing.cloned().unwrap_or_default(), demands: demands.clone() }
    }
}

impl Reading {
    /// The robots that it is about, unless those are fixed.
    pub fn topic(&self) -> Option<&Topic> {
        match self {
            Reading::Count(topic, _) | Reading::Found(topic, _) | Reading::Value(topic, ..) => Some(topic),
            Reading::Rank(_) => None,
        }
    }

    pub fn asks_the_same_as(&self, other: &Reading) -> bool {
        match (self, other) {
            (Reading::Rank(_), Reading::Rank(_)) => true,
            (Reading::Count(a, _), Reading::Count(b, _)) | (Reading::Found(a, _), Reading::Found(b, _)) => a == b,
            (Reading::Value(a, field, _), Reading::Value(b, other, _)) => (a, field) == (b, other),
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
