//! `here.round` on the left of a comparison. The view is asked only for the comparison's result, so the
//! engines can reuse a step in every round that gives the same.

use super::step::in_turn;
use super::values::wrapper;
use starlark::values::float::UnpackFloat;
use starlark::values::{Heap, StarlarkValue, UnpackValue, Value, ValueError, starlark_value};
use std::cmp::Ordering;

wrapper!(
    /// [`instrument`](super::instrument) puts it in the place of `here`, and it is its own `round`.
    UnreadRound(()),
    "round"
);

// The author wrote a whole number, and messages must speak of one.
#[starlark_value(type = "int")]
impl<'v> StarlarkValue<'v> for UnreadRound {
    fn get_attr(&self, name: &str, heap: Heap<'v>) -> Option<Value<'v>> {
        (name == "round").then(|| heap.alloc(UnreadRound(())))
    }

    fn equals(&self, other: Value<'v>) -> starlark::Result<bool> {
        Ok(compare_round(other) == Some(Ordering::Equal))
    }

    fn compare(&self, other: Value<'v>) -> starlark::Result<Ordering> {
        compare_round(other).map_or_else(|| ValueError::unsupported_with(self, "compare", other), Ok)
    }
}

/// `None` if `other` is no number.
fn compare_round(other: Value<'_>) -> Option<Ordering> {
    let Some(number) = other.unpack_i32() else {
        let number = UnpackFloat::unpack_value(other).ok()??.0;
        return Some((in_turn(|turn| turn.view.round()) as f64).partial_cmp(&number).unwrap_or(Ordering::Less));
    };
    let number = usize::try_from(number).unwrap_or(0);
    Some(in_turn(|turn| match () {
        () if !turn.view.round_in(0..=number) => Ordering::Greater,
        () if turn.view.round_is(number) => Ordering::Equal,
        () => Ordering::Less,
    }))
}
