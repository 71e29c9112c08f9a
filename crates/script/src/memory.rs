//! A robot's memory, held outside the interpreter so that it can be hashed and kept.

use super::datum::{Datum, Field};
use super::declare::Declarations;
use super::values::wrapper;
use crate::ring::{Deferred, Oracle};
use itertools::Itertools;
use starlark::values::{Heap, StarlarkValue, Value, starlark_value};
use std::fmt;
use std::hash::{Hash, Hasher};

/// The fields that differ from their initial values, in order of declaration.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Memory(Vec<Entry>);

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

    pub(super) fn has_deferred_set(&self) -> bool {
        self.0.iter().any(|entry| matches!(entry.datum, Datum::Deferred(_)))
    }

    /// After a step, hands its set to an oracle that defers sets. `None` if that cannot be done.
    pub(super) fn defer_set(&mut self, had_one: bool, oracle: &mut dyn Oracle) -> Option<()> {
        let formula = |datum: &Datum| match datum {
            Datum::Deferred(ids) => Some(**ids),
            Datum::Ids(ids) => ids.bits().filter(|&ids| ids != 0).map(Deferred::listed),
            _ => None,
        };
        let mut sets = self.0.iter_mut().filter_map(|entry| Some((formula(&entry.datum)?, entry))).peekable();
        if (sets.peek().is_none() && !had_one) || !oracle.defers_sets() {
            return Some(());
        }
        let Some((set, entry)) = sets.at_most_one().ok()? else { return Deferred::listed(0).keep(oracle) };
        entry.datum = Datum::Deferred(Deferred::KEPT.into());
        set.keep(oracle)
    }

    pub(super) fn describe(&self, fields: &[Field]) -> String {
        if fields.is_empty() {
            return "no fields".to_owned();
        }
        fields.iter().enumerate().map(|(index, it)| format!("{} = {:?}", it.name, self.get(fields, index))).join(", ")
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries =
            self.0.iter().format_with(", ", |entry, put| put(&format_args!("{}: {:?}", entry.name, entry.datum)));
        write!(out, "{{{entries}}}")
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
