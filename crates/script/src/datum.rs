//! What a field of a memory can hold.

use super::deferred::DeferredIds;
use super::limits;
use super::mistake::Mistake;
use super::values::{Ids, OrderedId, WayValue, checked_text, integer, way_name, wrong_type};
use crate::ring::{Deferred, Id, IdSet, Way};
use itertools::Itertools;
use starlark::values::tuple::{AllocTuple, TupleRef};
use starlark::values::{Heap, Value};
use std::fmt;
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Datum {
    None,
    Truth(bool),
    Number(i64),
    Text(Arc<str>),
    Way(Way),
    Id(Id),
    Ids(IdSet),
    /// Between two steps it is always [`Deferred::KEPT`], and in one field at most.
    Deferred(Box<Deferred>),
    Tuple(Arc<[Datum]>),
}

pub(super) struct Field {
    pub name: &'static str,
    pub initial: Datum,
}

impl fmt::Debug for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Datum::None => out.write_str("None"),
            Datum::Truth(truth) => out.write_str(if *truth { "True" } else { "False" }),
            Datum::Number(number) => number.fmt(out),
            Datum::Text(text) => text.fmt(out),
            Datum::Way(way) => out.write_str(way_name(*way)),
            Datum::Id(id) => id.fmt(out),
            Datum::Ids(ids) => ids.fmt(out),
            Datum::Deferred(_) => out.write_str("some IDs"),
            Datum::Tuple(items) => {
                write!(out, "({:?}{})", items.iter().format(", "), if items.len() == 1 { "," } else { "" })
            }
        }
    }
}

impl Datum {
    pub fn of(value: Value<'_>) -> Result<Datum, Mistake> {
        match DeferredIds::from_value(value) {
            Some(ids) => Ok(Datum::Deferred(ids.0.clone())),
            None => Datum::within(value, &mut { limits::FIELD_SIZE }),
        }
    }

    fn within(value: Value<'_>, room: &mut usize) -> Result<Datum, Mistake> {
        let mut take = |size: usize| {
            *room = room.checked_sub(size).ok_or_else(|| {
                let message =
                    format!("a field is larger than the limit of {} items and characters", limits::FIELD_SIZE);
                Mistake::new(message).cure("look for a value that grows from round to round")
            })?;
            Ok(())
        };
        Ok(if value.is_none() {
            Datum::None
        } else if let Some(truth) = value.unpack_bool() {
            Datum::Truth(truth)
        } else if value.get_type() == "int" {
            Datum::Number(integer(value)?)
        } else if let Some(text) = value.unpack_str() {
            take(text.chars().count())?;
            Datum::Text(checked_text(text)?.into())
        } else if let Some(way) = WayValue::from_value(value) {
            Datum::Way(way.0)
        } else if let Some(id) = OrderedId::from_value(value) {
            Datum::Id(id.0)
        } else if let Some(ids) = Ids::from_value(value) {
            Datum::Ids(ids.0.clone())
        } else if let Some(items) = TupleRef::from_value(value) {
            take(items.len())?;
            Datum::Tuple(items.iter().map(|item| Datum::within(item, room)).try_collect()?)
        } else {
            let kinds = "None, True, False, a whole number, a text, a way, an ID, a set of IDs or a tuple of these";
            let mistake = wrong_type("a field", kinds, value);
            return Err(match value.get_type() {
                "float" => mistake.cure("`//` divides and rounds down"),
                "list" => mistake.cure("write a tuple: `()` is empty, and `me.seen += (x,)` adds to it"),
                _ => mistake,
            });
        })
    }

    pub fn value<'v>(&self, heap: Heap<'v>) -> Value<'v> {
        match self {
            Datum::None => Value::new_none(),
            Datum::Truth(truth) => Value::new_bool(*truth),
            Datum::Number(number) => heap.alloc(*number),
            Datum::Text(text) => heap.alloc(&**text),
            Datum::Way(way) => heap.alloc(WayValue(*way)),
            Datum::Id(id) => heap.alloc(OrderedId(*id)),
            Datum::Ids(ids) => heap.alloc(Ids(ids.clone())),
            Datum::Deferred(ids) => heap.alloc(DeferredIds(ids.clone())),
            Datum::Tuple(items) => heap.alloc(AllocTuple(items.iter().map(|item| item.value(heap)))),
        }
    }
}
