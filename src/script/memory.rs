//! A robot's memory, held outside the interpreter so that it can be hashed and kept.

use super::declare::Declarations;
use super::mistake::Mistake;
use super::values::{Ids, OrderedId, WayValue, checked_text, way_name, wrapper, wrong_type};
use super::{guards, limits};
use crate::ring::{Id, IdSet, Way};
use itertools::Itertools;
use starlark::values::tuple::{AllocTuple, TupleRef};
use starlark::values::{Heap, StarlarkValue, Value, starlark_value};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// What a field can hold.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Datum {
    None,
    Truth(bool),
    Number(i64),
    Text(Arc<str>),
    Way(Way),
    Id(Id),
    Ids(IdSet),
    Tuple(Arc<[Datum]>),
}

pub(super) struct Field {
    pub name: &'static str,
    pub initial: Datum,
}

/// The fields that differ from their initial values, in order of declaration.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Memory(Vec<Entry>);

#[derive(Clone)]
struct Entry {
    index: usize,
    name: &'static str,
    datum: Datum,
}

impl PartialEq for Entry {
    fn eq(&self, other: &Entry) -> bool {
        self.index == other.index && self.datum == other.datum
    }
}

impl Eq for Entry {}

impl Hash for Entry {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.index, &self.datum).hash(hasher);
    }
}

/// Fields beyond the 64th have no bit, and are always kept.
pub(super) fn field_bit(index: usize) -> u64 {
    if index < 64 { 1 << index } else { 0 }
}

impl Memory {
    pub(super) fn keep_only(memory: &mut dyn std::any::Any, fields: u64) {
        let Memory(entries) = memory.downcast_mut().expect("a script has this memory");
        entries.retain(|entry| field_bit(entry.index) & !fields == 0);
    }

    pub(super) fn get<'a>(&'a self, fields: &'a [Field], index: usize) -> &'a Datum {
        self.0.iter().find(|entry| entry.index == index).map_or(&fields[index].initial, |entry| &entry.datum)
    }

    pub(super) fn set(&mut self, fields: &[Field], index: usize, datum: Datum) {
        match (self.0.binary_search_by_key(&index, |entry| entry.index), datum == fields[index].initial) {
            (Ok(position), true) => drop(self.0.remove(position)),
            (Ok(position), false) => self.0[position].datum = datum,
            (Err(_), true) => {}
            (Err(position), false) => self.0.insert(position, Entry { index, name: fields[index].name, datum }),
        }
    }

    pub(super) fn describe(&self) -> String {
        if self.0.is_empty() {
            return "as at the start".to_owned();
        }
        self.0.iter().map(|entry| format!("{} = {:?}", entry.name, entry.datum)).join(", ")
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries =
            self.0.iter().format_with(", ", |entry, put| put(&format_args!("{}: {:?}", entry.name, entry.datum)));
        write!(out, "{{{entries}}}")
    }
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
            Datum::Tuple(items) => {
                write!(out, "({:?}{})", items.iter().format(", "), if items.len() == 1 { "," } else { "" })
            }
        }
    }
}

impl Datum {
    pub fn of(value: Value<'_>) -> Result<Datum, Mistake> {
        Datum::within(value, &mut { limits::FIELD_SIZE })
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
            Datum::Number(guards::integer(value)?)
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
            Datum::Tuple(items) => heap.alloc(AllocTuple(items.iter().map(|item| item.value(heap)))),
        }
    }
}

wrapper!(
    /// A memory as lemmas and `describe` read it.
    Remembered((&'static Declarations, Memory)),
    "memory"
);

#[starlark_value(type = "memory")]
impl<'v> StarlarkValue<'v> for Remembered {
    fn get_attr(&self, name: &str, heap: Heap<'v>) -> Option<Value<'v>> {
        let (declared, memory) = &self.0;
        Some(memory.get(&declared.fields, declared.field(name)?).value(heap))
    }

    fn dir_attr(&self) -> Vec<String> {
        self.0.0.field_names().map(str::to_owned).collect()
    }

    fn equals(&self, other: Value<'v>) -> starlark::Result<bool> {
        Ok(Remembered::from_value(other).is_some_and(|other| other.0.1 == self.0.1))
    }
}
