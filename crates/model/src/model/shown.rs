//! The part of a robot's memory that others can read.

use super::Value;
use crate::ring::{Dir, Indices, Move, Signal, Way};

/// One of the two yes/no fields that an algorithm may expose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flag {
    /// The first flag.
    First,
    /// The second flag.
    Second,
}

impl Flag {
    #[doc(hidden)]
    pub const ALL: [Flag; 2] = [Flag::First, Flag::Second];

    #[doc(hidden)]
    pub fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// What an honest robot exposes of its memory: flags, a heading and values. Its list of IDs is kept
/// through the [`View`](super::View).
///
/// Each field in use must be declared in [`About`](super::About), because that tells the checker
/// what a Byzantine robot can lie about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Shown {
    #[doc(hidden)]
    pub flags: u8,
    #[doc(hidden)]
    pub heading: Option<Way>,
    #[doc(hidden)]
    pub named: Vec<(&'static str, Value)>,
    /// The same values as the engines know them, once a machine has looked them up.
    #[doc(hidden)]
    pub values: Indices,
}

impl Shown {
    /// No flag, no heading, no ID, and the first number of each range.
    pub fn nothing() -> Shown {
        Shown::default()
    }

    /// Sets or clears a flag.
    pub fn flag(mut self, flag: Flag, raised: bool) -> Shown {
        self.flags = if raised { self.flags | flag.bit() } else { self.flags & !flag.bit() };
        self
    }

    /// Points at a port. Each reader sees it relative to its own sense.
    pub fn heading(mut self, way: Way) -> Shown {
        self.heading = Some(way);
        self
    }

    /// Shows `value` in the field `name`. It is the algorithm's fault if its declaration does not allow that value.
    pub fn value(mut self, name: &'static str, value: impl Into<Value>) -> Shown {
        self.named.push((name, value.into()));
        self
    }

    /// What readers see of an honest robot that shows this.
    #[inline]
    #[doc(hidden)]
    pub fn signal(&self, sense: Dir, entry: Move) -> Signal {
        let heading = self.heading.map_or(Move::Stay, |way| way.global(sense).into());
        Signal { entry, heading, flags: self.flags }
    }
}
