//! The functions that [`instrument`](super::instrument) puts in the place of a script's comparisons. They refuse
//! those that would quietly be false.

use super::cures;
use super::mistake::Mistake;
use super::ticks::refund_call;
use super::uncounted::{Uncounted, Usage, counted, counter};
use super::unread::unread;
use super::values::{OrderedId, WayValue};
use starlark::environment::GlobalsBuilder;
use starlark::starlark_module;
use starlark::values::dict::DictRef;
use starlark::values::list::ListRef;
use starlark::values::tuple::TupleRef;
use starlark::values::{Heap, Value};

pub(super) const OPERATORS: [(&str, &str); 4] =
    [("==", "__equal"), ("!=", "__unequal"), ("in", "__within"), ("not in", "__outside")];

fn items<'v>(value: Value<'v>) -> Option<&'v [Value<'v>]> {
    TupleRef::from_value(value).map(TupleRef::content).or_else(|| ListRef::from_value(value).map(ListRef::content))
}

/// Values of these types are never equal, so an author who compares them has something else in mind.
fn comparable<'v>(left: Value<'v>, right: Value<'v>) -> Result<(), Mistake> {
    for (first, second) in [(left, right), (right, left)] {
        let is_number = || matches!(second.get_type(), "int" | "range");
        let cure = if OrderedId::from_value(first).is_some() && is_number() {
            cures::ORDERED_IDS
        } else if first.unpack_bool().is_some() && is_number() {
            "True and False are not numbers here: write `int(x)`, or test `x` itself"
        } else if WayValue::from_value(first).is_some() && (is_number() || second.unpack_str().is_some()) {
            "compare a way with CLOCKWISE or COUNTERCLOCKWISE"
        } else {
            continue;
        };
        let message =
            format!("a value of type `{}` never equals one of type `{}`", first.get_type(), second.get_type());
        return Err(Mistake::new(message).cure(cure));
    }
    Ok(())
}

#[inline]
fn equal<'v>(left: Value<'v>, right: Value<'v>) -> starlark::Result<bool> {
    if left.is_none() || right.is_none() && Uncounted::from_value(left).is_none() {
        return Ok(left.ptr_eq(right));
    }
    if let (Some(left), Some(right)) = (left.unpack_i32(), right.unpack_i32()) {
        return Ok(left == right);
    }
    if let (Some(left), Some(right)) = (left.unpack_str(), right.unpack_str()) {
        return Ok(left == right);
    }
    comparable(left, right)?;
    left.equals(right)
}

fn within<'v>(item: Value<'v>, collection: Value<'v>) -> starlark::Result<bool> {
    if collection.get_type() == "range" {
        comparable(item, collection)?;
    } else if let Some(entries) = DictRef::from_value(collection) {
        entries.keys().take(1).try_for_each(|key| comparable(item, key))?;
    } else if let Some(items) = items(collection) {
        items.iter().take(1).try_for_each(|&first| comparable(item, first))?;
    }
    collection.is_in(item)
}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    fn __unread<'v>(#[starlark(require = pos)] object: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        refund_call();
        Ok(unread(object, heap))
    }

    fn __counter<'v>(#[starlark(require = pos)] object: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        refund_call();
        Ok(counter(object, Usage::Compared, heap))
    }

    fn __stored<'v>(#[starlark(require = pos)] object: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        refund_call();
        Ok(counter(object, Usage::Stored, heap))
    }

    /// `other` is what the script calls None, which it may have defined anew.
    fn __finder<'v>(
        #[starlark(require = pos)] other: Value<'v>,
        #[starlark(require = pos)] object: Value<'v>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        refund_call();
        Ok(if other.is_none() { counter(object, Usage::Compared, heap) } else { object })
    }

    fn __counted<'v>(#[starlark(require = pos)] value: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        refund_call();
        Ok(counted(value, heap))
    }

    fn __equal<'v>(
        #[starlark(require = pos)] left: Value<'v>,
        #[starlark(require = pos)] right: Value<'v>,
    ) -> starlark::Result<bool> {
        refund_call();
        equal(left, right)
    }

    fn __unequal<'v>(
        #[starlark(require = pos)] left: Value<'v>,
        #[starlark(require = pos)] right: Value<'v>,
    ) -> starlark::Result<bool> {
        refund_call();
        Ok(!equal(left, right)?)
    }

    fn __within<'v>(
        #[starlark(require = pos)] item: Value<'v>,
        #[starlark(require = pos)] collection: Value<'v>,
    ) -> starlark::Result<bool> {
        refund_call();
        within(item, collection)
    }

    fn __outside<'v>(
        #[starlark(require = pos)] item: Value<'v>,
        #[starlark(require = pos)] collection: Value<'v>,
    ) -> starlark::Result<bool> {
        refund_call();
        Ok(!within(item, collection)?)
    }
}
