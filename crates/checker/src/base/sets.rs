//! Sets of small numbers, and how a certificate writes them.

use crate::ring::{Bits, MAX_BITS, Move, Signal, bits, id_range};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::str::FromStr;

/// The numbers from the first to the second: IDs, or answers to a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Interval(pub u8, pub u8);

impl Interval {
    pub fn only(number: u8) -> Interval {
        Interval(number, number)
    }

    /// Its number, if it has just one.
    pub fn exact(self) -> Option<u8> {
        (self.0 == self.1).then_some(self.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 > self.1
    }

    #[must_use]
    pub fn meet(self, other: Interval) -> Interval {
        Interval(self.0.max(other.0), self.1.min(other.1))
    }

    pub fn is_within(self, other: Interval) -> bool {
        other.0 <= self.0 && self.1 <= other.1
    }

    /// Its parts below, inside and above `other`, as far as they are not empty.
    pub fn cut_by(self, other: Interval) -> impl Iterator<Item = Interval> {
        let below = Interval(1, other.0.saturating_sub(1));
        let above = Interval(other.1.saturating_add(1).max(other.0), u8::MAX);
        [below, other, above].into_iter().map(move |part| self.meet(part)).filter(|part| !part.is_empty())
    }

    /// As a set of IDs.
    pub fn bits(self) -> Bits {
        id_range(self.0.into(), self.1.into())
    }
}

/// A set of what can be read of a robot besides its ID, with a bit for each [`Signal::index`].
pub type Looks = u64;

/// The IDs of an exposed list, as bits. Each list is a state of its own, so more IDs would be out of reach anyway.
pub type List = u8;

/// The same looks on the mirror image of the ring.
pub fn mirrored_looks(looks: Looks) -> Looks {
    let swap = |looks: Looks, plus: Looks, minus: Looks, distance: u32| {
        looks & !(plus | minus) | (looks & plus) << distance | (looks & minus) >> distance
    };
    let looks = swap(looks, Signal::with_entry(Move::Plus), Signal::with_entry(Move::Minus), 12);
    swap(looks, Signal::with_heading(Move::Plus), Signal::with_heading(Move::Minus), 4)
}

/// A set of nodes or of IDs. It is written as the runs of its set bits, such as `0-3,7`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Set(pub Bits);

impl fmt::Display for Set {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs = bits(self.0 & !(self.0 << 1)).zip(bits(self.0 & !(self.0 >> 1)));
        let run = |(first, last): (usize, usize)| match first == last {
            true => first.to_string(),
            false => format!("{first}-{last}"),
        };
        write!(out, "{}", runs.map(run).format(","))
    }
}

impl FromStr for Set {
    type Err = String;

    fn from_str(text: &str) -> Result<Set, String> {
        let bit = |text: &str| {
            let bit = text.parse::<usize>().ok().filter(|&bit| bit < MAX_BITS);
            bit.ok_or_else(|| "a set holds numbers from 0 to 127, as in `0-3,7`".to_owned())
        };
        let mut set = 0;
        for run in text.split_terminator(',') {
            let (first, last) = run.split_once('-').unwrap_or((run, run));
            set |= id_range(bit(first)? + 1, bit(last)? + 1);
        }
        Ok(Set(set))
    }
}

impl From<Set> for String {
    fn from(set: Set) -> String {
        set.to_string()
    }
}

impl TryFrom<String> for Set {
    type Error = String;

    fn try_from(text: String) -> Result<Set, String> {
        text.parse()
    }
}
