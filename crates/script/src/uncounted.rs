//! A count on the left of a comparison, as in `2 * here.count(offset = 3) > here.n`, and `here.lowest(...) == None`.
//!
//! The view is asked only for the comparison's result. A vote that asks so about each of 16 numbers can then come out in
//! a few hundred ways, where its exact counts could in 300 million. A count of exposed values may also wait in a local
//! variable, and is then counted wherever that is read for anything else.

use super::step::{Here, ask, in_turn};
use super::values::wrapper;
use crate::model::{Value as Shown, View, Who};
use starlark::environment::{Methods, MethodsBuilder};
use starlark::eval::Arguments;
use starlark::starlark_module;
use starlark::values::float::UnpackFloat;
use starlark::values::{Heap, StarlarkValue, UnpackValue, Value, ValueError, starlark_value};
use std::cmp::Ordering;

wrapper!(
    /// It takes the place of `here`, and has only `count` and `lowest`.
    Counter(Usage),
    "here"
);

/// What becomes of a [`Counter`]'s answer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Usage {
    Compared,
    Stored,
}

wrapper!(Uncounted(Question), "number");

#[derive(Clone)]
pub(super) struct Question {
    /// It names no direction, so it means the same after the right side has reset the robot's sense.
    who: Who<'static>,
    values: Vec<(String, Shown)>,
    factor: u16,
}

/// What takes the place of `object`.
pub(super) fn counter<'v>(object: Value<'v>, usage: Usage, heap: Heap<'v>) -> Value<'v> {
    if Here::from_value(object).is_some() { heap.alloc(Counter(usage)) } else { object }
}

/// `value` as the whole number that it stands for, if it is an uncounted one.
pub(super) fn counted<'v>(value: Value<'v>, heap: Heap<'v>) -> Value<'v> {
    Uncounted::from_value(value).map_or(value, |count| heap.alloc(count.0.read()))
}

starlark::methods_static!(COUNTER = methods_of_counter);

#[starlark_value(type = "here")]
impl<'v> StarlarkValue<'v> for Counter {
    fn get_methods() -> Option<&'static Methods> {
        Some(COUNTER.methods())
    }
}

#[starlark_module]
fn methods_of_counter(builder: &mut MethodsBuilder) {
    fn count<'v>(
        #[starlark(this)] this: &Counter,
        args: &Arguments<'v, '_>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        ask(args, heap, |view, who| {
            let is_read_at_once = this.0 == Usage::Stored && who.values.is_empty();
            if is_read_at_once || who.listing.is_some() || who.heading.is_some() || who.arrived.is_some() {
                return heap.alloc(view.count(who));
            }
            let values = who.values.iter().map(|(name, value)| ((*name).to_owned(), value.clone())).collect();
            heap.alloc(Uncounted(Question { who: Who { values: &[], listing: None, ..who }, values, factor: 1 }))
        })
    }

    /// Its answer is compared with None, so True can stand for any ID.
    fn lowest<'v>(
        #[starlark(this)] _this: &Counter,
        args: &Arguments<'v, '_>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        ask(args, heap, |view, who| if view.has_any(who) { Value::new_bool(true) } else { Value::new_none() })
    }
}

// The author wrote a whole number, and messages must speak of one.
#[starlark_value(type = "int")]
impl<'v> StarlarkValue<'v> for Uncounted {
    fn mul(&self, factor: Value<'v>, heap: Heap<'v>) -> Option<starlark::Result<Value<'v>>> {
        let small = factor.unpack_i32().and_then(|it| u16::try_from(it).ok()?.checked_mul(self.0.factor));
        Some(match small {
            Some(factor @ 1..) => Ok(heap.alloc(Uncounted(Question { factor, ..self.0.clone() }))),
            _ => heap.alloc(self.0.read()).mul(factor, heap),
        })
    }

    fn rmul(&self, factor: Value<'v>, heap: Heap<'v>) -> Option<starlark::Result<Value<'v>>> {
        self.mul(factor, heap)
    }

    fn equals(&self, other: Value<'v>) -> starlark::Result<bool> {
        Ok(self.0.compare(other) == Some(Ordering::Equal))
    }

    fn compare(&self, other: Value<'v>) -> starlark::Result<Ordering> {
        self.0.compare(other).map_or_else(|| ValueError::unsupported_with(self, "compare", other), Ok)
    }
}

impl Question {
    /// `None` if `other` is no number. The count is asked for all the same, as the question may be a mistake.
    fn compare(&self, other: Value<'_>) -> Option<Ordering> {
        let (number, factor) = (UnpackFloat::unpack_value(other).ok().flatten(), f64::from(self.factor));
        match number {
            Some(UnpackFloat(number)) if (0.0..=f64::from(u16::MAX)).contains(&number) => {
                let whole = (number / factor).floor();
                #[expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "it is whole and small")]
                let order = self.put(|view, who| view.compare_count(who, whole as usize));
                Some(order.then((whole * factor).partial_cmp(&number)?))
            }
            _ => Some((self.read() as f64).partial_cmp(&number?.0).unwrap_or(Ordering::Less)),
        }
    }

    fn read(&self) -> usize {
        usize::from(self.factor) * self.put(|view, who| view.count(who))
    }

    fn put<T>(&self, question: impl FnOnce(&mut View<'_>, Who<'_>) -> T) -> T {
        let values: Vec<(&str, Shown)> = self.values.iter().map(|(name, value)| (&name[..], value.clone())).collect();
        in_turn(|turn| question(turn.view, self.who.showing_values(&values)))
    }
}
