//! What robots may show in the fields that have declared values.
//!
//! A value is known by its index in the declaration, and a set of them by its two ends. So a long range costs nothing.

use serde::{Deserialize, Serialize};

/// For each field, the indices from the first number up to, but not including, the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Values(pub [(u32, u32); Values::FIELDS]);

/// The index that one robot shows in each field. It is 0 in a field that is not declared.
pub type Shows = [u32; Values::FIELDS];

impl Default for Values {
    fn default() -> Values {
        Values::EVERY
    }
}

impl Values {
    pub const FIELDS: usize = 4;
    pub const EVERY: Values = Values([(0, u32::MAX); Values::FIELDS]);
    pub const NONE: Values = Values([(u32::MAX, 0); Values::FIELDS]);

    pub fn only(shows: Shows) -> Values {
        Values(shows.map(|index| (index, index.saturating_add(1))))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().any(|(start, end)| start >= end)
    }

    pub fn is_within(&self, other: &Values) -> bool {
        self.meet(other) == *self
    }

    #[must_use]
    pub fn meet(&self, other: &Values) -> Values {
        Values(std::array::from_fn(|it| (self.0[it].0.max(other.0[it].0), self.0[it].1.min(other.0[it].1))))
    }

    /// The narrowest ranges that hold both.
    #[must_use]
    pub fn join(&self, other: &Values) -> Values {
        Values(std::array::from_fn(|it| (self.0[it].0.min(other.0[it].0), self.0[it].1.max(other.0[it].1))))
    }

    /// Those of them that are in `range` in this field.
    #[must_use]
    pub fn with(mut self, field: usize, range: (u32, u32)) -> Values {
        self.0[field] = (self.0[field].0.max(range.0), self.0[field].1.min(range.1));
        self
    }

    /// Parts that hold all of them which lie outside `other`.
    pub fn outside(self, other: Values) -> impl Iterator<Item = Values> {
        let sides =
            move |field: usize| [(0, other.0[field].0), (other.0[field].1, u32::MAX)].map(|it| self.with(field, it));
        (0..Values::FIELDS).flat_map(sides).filter(|part| !part.is_empty())
    }
}
