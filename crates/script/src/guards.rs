//! The functions that [`instrument`](super::instrument) puts around a script's operations. They hold
//! the limits on sizes, and refuse comparisons that would quietly be false.

use super::mistake::Mistake;
use super::unread::{Unread, unread};
use super::values::{OrderedId, WayValue, integer, too_large};
use super::{cures, limits};
use crate::ring::narrow;
use starlark::codemap::FileSpan;
use starlark::environment::GlobalsBuilder;
use starlark::eval::Evaluator;
use starlark::starlark_module;
use starlark::values::dict::DictRef;
use starlark::values::list::ListRef;
use starlark::values::tuple::TupleRef;
use starlark::values::{Heap, Value};
use std::cell::Cell;

pub(super) const OPERATORS: [(&str, &str); 9] = [
    ("+", "__add"),
    ("*", "__multiply"),
    ("%", "__remainder"),
    ("<<", "__shift"),
    ("|", "__union"),
    ("==", "__equal"),
    ("!=", "__unequal"),
    ("in", "__within"),
    ("not in", "__outside"),
];

/// What a script has of Starlark's standard library. None of it reads or writes anything.
pub(super) const BUILT_INS: [&str; 26] = [
    "None",
    "True",
    "False",
    "abs",
    "all",
    "any",
    "bool",
    "dict",
    "enumerate",
    "fail",
    "float",
    "getattr",
    "hasattr",
    "int",
    "len",
    "list",
    "max",
    "min",
    "range",
    "repr",
    "reversed",
    "sorted",
    "str",
    "tuple",
    "type",
    "zip",
];

/// The methods whose result can be as large as their object times their argument.
pub(super) const GROWING_METHODS: [&str; 3] = ["format", "join", "replace"];

thread_local! {
    /// What is left of [`limits::TOTAL_SIZE`].
    static ALLOWANCE: Cell<usize> = const { Cell::new(0) };
    static LONG_LOOP: Cell<Option<FileSpan>> = const { Cell::new(None) };
}

/// Before each callback.
pub(super) fn reset() {
    ALLOWANCE.set(limits::TOTAL_SIZE);
    LONG_LOOP.take();
}

/// The last long loop that the callback began. The interpreter gives no place when a limit of its own is passed.
pub(super) fn long_loop() -> Option<FileSpan> {
    LONG_LOOP.take()
}

fn too_many_items() -> Mistake {
    too_large(format!("this value is larger than the limit of {} items and characters", limits::VALUE_SIZE))
}

#[inline]
fn measure(value: Value<'_>) -> Result<usize, Mistake> {
    if value.unpack_i32().is_some() {
        return Ok(0);
    }
    let mut size = 0;
    add_size(value, 0, &mut size)?;
    let left = ALLOWANCE.get().checked_sub(size).ok_or_else(|| {
        too_large(format!("this handles more than the limit of {} items and characters in all", limits::TOTAL_SIZE))
    })?;
    ALLOWANCE.set(left);
    Ok(size)
}

fn items<'v>(value: Value<'v>) -> Option<&'v [Value<'v>]> {
    TupleRef::from_value(value).map(TupleRef::content).or_else(|| ListRef::from_value(value).map(ListRef::content))
}

fn add_size(value: Value<'_>, depth: usize, size: &mut usize) -> Result<(), Mistake> {
    if depth > limits::NESTING {
        return Err(too_large(format!("values nest deeper than the limit of {}", limits::NESTING)));
    }
    *size += usize::from(depth > 0);
    if let Some(items) = items(value) {
        items.iter().try_for_each(|&item| add_size(item, depth + 1, size))?;
    } else if let Some(entries) = DictRef::from_value(value) {
        entries.iter().flat_map(<[Value<'_>; 2]>::from).try_for_each(|item| add_size(item, depth + 1, size))?;
    } else {
        match value.get_type() {
            "int" => drop(integer(value)?),
            "string" | "bytes" | "range" => *size += value.length().map_or(usize::MAX / 2, narrow),
            _ => {}
        }
    }
    if *size > limits::VALUE_SIZE { Err(too_many_items()) } else { Ok(()) }
}

fn measure_both<'v>(left: Value<'v>, right: Value<'v>) -> Result<(), Mistake> {
    measure(left).and_then(|_| measure(right)).map(drop)
}

/// A list or a text times a number repeats it.
fn measure_product<'v>(left: Value<'v>, right: Value<'v>) -> Result<(), Mistake> {
    for (repeated, times) in [(left, right), (right, left)] {
        let size = i64::try_from(measure(repeated)?).unwrap_or(i64::MAX);
        if size > 0
            && integer(times).is_ok_and(|times| size.saturating_mul(times) > narrow::<i64, _>(limits::VALUE_SIZE))
        {
            return Err(too_many_items());
        }
    }
    Ok(())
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
    if left.is_none() || right.is_none() {
        return Ok(left.ptr_eq(right));
    }
    if let (Some(left), Some(right)) = (left.unpack_i32(), right.unpack_i32()) {
        return Ok(left == right);
    }
    if let (Some(left), Some(right)) = (left.unpack_str(), right.unpack_str()) {
        return Ok(left == right);
    }
    comparable(left, right)?;
    if Unread::from_value(left).is_none() {
        measure_both(left, right)?;
    }
    left.equals(right)
}

fn within<'v>(item: Value<'v>, collection: Value<'v>) -> starlark::Result<bool> {
    measure(item)?;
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
    fn __measured<'v>(#[starlark(require = pos)] value: Value<'v>) -> starlark::Result<Value<'v>> {
        measure(value)?;
        Ok(value)
    }

    fn __looped<'v>(items: Value<'v>, eval: &mut Evaluator<'v, '_, '_>) -> starlark::Result<Value<'v>> {
        if items.get_type() == "range"
            && !items.length().is_ok_and(|turns| narrow::<usize, _>(turns) <= limits::VALUE_SIZE)
        {
            LONG_LOOP.set(eval.call_stack_top_location());
        }
        Ok(items)
    }

    fn __operand<'v>(target: Value<'v>, operand: Value<'v>) -> starlark::Result<Value<'v>> {
        measure_both(target, operand)?;
        Ok(operand)
    }

    fn __factor<'v>(target: Value<'v>, factor: Value<'v>) -> starlark::Result<Value<'v>> {
        measure_product(target, factor)?;
        Ok(factor)
    }

    fn __add<'v>(left: Value<'v>, right: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        measure_both(left, right)?;
        left.add(right, heap)
    }

    fn __multiply<'v>(left: Value<'v>, right: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        measure_product(left, right)?;
        left.mul(right, heap)
    }

    fn __remainder<'v>(left: Value<'v>, right: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        measure_both(left, right)?;
        left.percent(right, heap)
    }

    fn __shift<'v>(left: Value<'v>, right: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        measure_both(left, right)?;
        left.left_shift(right, heap)
    }

    fn __union<'v>(left: Value<'v>, right: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        measure_both(left, right)?;
        left.bit_or(right, heap)
    }

    fn __unread<'v>(object: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        Ok(unread(object, heap))
    }

    fn __equal<'v>(left: Value<'v>, right: Value<'v>) -> starlark::Result<bool> {
        equal(left, right)
    }

    fn __unequal<'v>(left: Value<'v>, right: Value<'v>) -> starlark::Result<bool> {
        Ok(!equal(left, right)?)
    }

    fn __within<'v>(item: Value<'v>, collection: Value<'v>) -> starlark::Result<bool> {
        within(item, collection)
    }

    fn __outside<'v>(item: Value<'v>, collection: Value<'v>) -> starlark::Result<bool> {
        Ok(!within(item, collection)?)
    }

    /// Python has it, and Starlark does not. True counts as 1.
    fn sum<'v>(#[starlark(require = pos)] terms: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        measure(terms)?;
        let number = |term: Value<'v>| term.unpack_bool().map_or(term, |truth| heap.alloc(i32::from(truth)));
        terms.iterate(heap)?.try_fold(heap.alloc(0), |total, term| total.add(number(term), heap))
    }
}
