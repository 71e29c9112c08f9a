//! The part of a robot's memory that others can read.

use super::{IdSet, Way};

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
    pub(crate) const ALL: [Flag; 2] = [Flag::First, Flag::Second];

    pub(crate) fn bit(self) -> u8 {
        1 << self as u8
    }
}

/// What an honest robot exposes: flags, a heading and a list of IDs.
///
/// Each field in use must be declared in [`About`](super::About), because that tells the checker
/// what a Byzantine robot can lie about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Shown {
    pub(crate) flags: u8,
    pub(crate) heading: Option<Way>,
    pub(crate) list: IdSet,
}

impl Shown {
    /// No flag, no heading and an empty list.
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

    /// Exposes a list of IDs.
    pub fn list(mut self, ids: IdSet) -> Shown {
        self.list = ids;
        self
    }
}
