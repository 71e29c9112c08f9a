//! `here.round` or `me.id` on the left of a comparison. The view is asked only for the comparison's result, so
//! the engines can reuse a step for every round and every ID that gives the same.

use super::step::{Here, Me, in_turn};
use super::values::wrapper;
use starlark::values::float::UnpackFloat;
use starlark::values::{Heap, StarlarkValue, UnpackValue, Value, ValueError, starlark_value};
use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub(super) enum Number {
    Round,
    Id,
}

wrapper!(
    /// It takes the place of `here` or `me`, and is its own attribute.
    Unread(Number),
    "number"
);

/// What takes the place of `object`. An ID of which only the order matters is no number.
pub(super) fn unread<'v>(object: Value<'v>, heap: Heap<'v>) -> Value<'v> {
    match () {
        () if Here::from_value(object).is_some() => heap.alloc(Unread(Number::Round)),
        () if Me::from_value(object).is_some() && in_turn(|turn| turn.has_numbered_ids) => {
            heap.alloc(Unread(Number::Id))
        }
        () => object,
    }
}

// The author wrote a whole number, and messages must speak of one.
#[starlark_value(type = "int")]
impl<'v> StarlarkValue<'v> for Unread {
    fn get_attr(&self, name: &str, heap: Heap<'v>) -> Option<Value<'v>> {
        matches!((self.0, name), (Number::Round, "round") | (Number::Id, "id")).then(|| heap.alloc(Unread(self.0)))
    }

    fn equals(&self, other: Value<'v>) -> starlark::Result<bool> {
        Ok(self.0.compare(other) == Some(Ordering::Equal))
    }

    fn compare(&self, other: Value<'v>) -> starlark::Result<Ordering> {
        self.0.compare(other).map_or_else(|| ValueError::unsupported_with(self, "compare", other), Ok)
    }
}

impl Number {
    /// `None` if `other` is no number.
    fn compare(self, other: Value<'_>) -> Option<Ordering> {
        let Some(number) = other.unpack_i32() else {
            let number = UnpackFloat::unpack_value(other).ok()??.0;
            return Some((self.read() as f64).partial_cmp(&number).unwrap_or(Ordering::Less));
        };
        let number = usize::try_from(number).unwrap_or(0);
        Some(match () {
            () if !self.is_at_most(number) => Ordering::Greater,
            () if self.is_at_most(number.saturating_sub(1)) => Ordering::Less,
            () => Ordering::Equal,
        })
    }

    fn is_at_most(self, limit: usize) -> bool {
        in_turn(|turn| match self {
            Number::Round => turn.view.round_in(1..=limit),
            Number::Id => turn.view.my_id_in(1..=limit),
        })
    }

    fn read(self) -> usize {
        in_turn(|turn| match self {
            Number::Round => turn.view.round(),
            Number::Id => turn.view.me().number(),
        })
    }
}
