//! The subject of a question.

use super::{Flag, Value};
use crate::ring::{Id, IdSet, Way};
use std::ops::RangeInclusive;

/// Which robots on the node a question is about. It covers the asking robot too, if it fits.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Who<'a> {
    #[doc(hidden)]
    pub low: usize,
    #[doc(hidden)]
    pub high: usize,
    #[doc(hidden)]
    pub by_number: bool,
    #[doc(hidden)]
    pub flags_asked: u8,
    #[doc(hidden)]
    pub flags_wanted: u8,
    #[doc(hidden)]
    pub heading: Option<Option<Way>>,
    #[doc(hidden)]
    pub arrived: Option<Way>,
    #[doc(hidden)]
    pub listing: Option<&'a IdSet>,
    #[doc(hidden)]
    pub values: &'a [(&'a str, Value)],
}

impl<'a> Who<'a> {
    /// Every visible robot on the node.
    #[inline]
    pub fn anyone() -> Who<'a> {
        Who {
            low: 1,
            high: usize::MAX,
            by_number: false,
            flags_asked: 0,
            flags_wanted: 0,
            heading: None,
            arrived: None,
            listing: None,
            values: &[],
        }
    }

    /// Only those whose ID lies in `ids`. The algorithm must declare numbered IDs.
    #[inline]
    pub fn numbered(mut self, ids: RangeInclusive<usize>) -> Who<'a> {
        self.by_number = true;
        self.between(*ids.start(), *ids.end())
    }

    /// Only robot `id`.
    #[inline]
    pub fn with_id(self, id: Id) -> Who<'a> {
        self.between(id.number(), id.number())
    }

    /// Only those with an ID above `id`.
    #[inline]
    pub fn above(self, id: Id) -> Who<'a> {
        self.between(id.number() + 1, usize::MAX)
    }

    /// Only those that show `flag` raised, or only those that show it lowered.
    #[inline]
    pub fn showing(mut self, flag: Flag, raised: bool) -> Who<'a> {
        self.flags_asked |= flag.bit();
        self.flags_wanted = (self.flags_wanted & !flag.bit()) | if raised { flag.bit() } else { 0 };
        self
    }

    /// Only those that show a heading, pointing this way.
    #[inline]
    pub fn heading(mut self, way: Way) -> Who<'a> {
        self.heading = Some(Some(way));
        self
    }

    /// Only those that show no heading.
    #[inline]
    pub fn without_heading(mut self) -> Who<'a> {
        self.heading = Some(None);
        self
    }

    /// Only those that entered the node in the last round, travelling this way.
    #[inline]
    pub fn arrived_going(mut self, way: Way) -> Who<'a> {
        self.arrived = Some(way);
        self
    }

    /// Only those whose exposed list holds every one of `ids`.
    #[inline]
    pub fn listing_all(mut self, ids: &'a IdSet) -> Who<'a> {
        self.listing = Some(ids);
        self
    }

    /// Only those that show each of these values, in the field of its name. It replaces an earlier call.
    #[inline]
    pub fn showing_values(mut self, values: &'a [(&'a str, Value)]) -> Who<'a> {
        self.values = values;
        self
    }

    #[inline]
    fn between(mut self, low: usize, high: usize) -> Who<'a> {
        self.low = self.low.max(low);
        self.high = self.high.min(high);
        self
    }

    /// The subject in words, for traces.
    #[doc(hidden)]
    pub fn describe(&self, exposure: &super::Exposure) -> String {
        let id = |number: usize| if self.by_number { number.to_string() } else { Id::new(number).to_string() };
        let mut parts: Vec<String> = Vec::new();
        match (self.low, self.high) {
            (1, usize::MAX) => {}
            (low, usize::MAX) => parts.push(format!("with an ID above {}", id(low - 1))),
            (low, high) if low == high => parts.push(format!("with ID {}", id(low))),
            (low, high) => parts.push(format!("with an ID in {low}..{high}")),
        }
        for flag in Flag::ALL.into_iter().filter(|flag| self.flags_asked & flag.bit() != 0) {
            let not = if self.flags_wanted & flag.bit() == 0 { "not " } else { "" };
            parts.push(format!("{not}showing {}", exposure.flags[flag as usize].unwrap_or("a flag")));
        }
        parts.extend(self.values.iter().map(|(name, value)| format!("showing {name} = {value}")));
        parts.extend(self.heading.map(|way| format!("heading {}", way.map_or("nowhere", Way::name))));
        parts.extend(self.arrived.map(|way| format!("arriving {}", way.name())));
        let listed = self.listing.filter(|ids| !ids.is_empty());
        parts.extend(listed.map(|ids| format!("with {ids:?} among its {}", exposure.list.unwrap_or("list"))));
        if parts.is_empty() { "here".to_owned() } else { format!("here {}", parts.join(", ")) }
    }
}
