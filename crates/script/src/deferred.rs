//! A [deferred](crate::ring::Deferred) set of IDs as a Starlark value. To a script it is like any other set.
//!
//! Only a search for a proof defers sets. Where a formula cannot follow the script, the step fails. No proof can then
//! rest on that run of it, and the search tries again with listed sets.

use super::mistake::Mistake;
use super::step::in_turn;
use super::values::{Ids, id_value, to_ids, to_possible_id, to_possible_ids, wrapper};
use crate::ring::{Bits, Deferred, IdSet, Oracle, narrow};
use starlark::collections::StarlarkHasher;
use starlark::values::{Heap, StarlarkValue, Value, starlark_value};
use std::fmt;
use std::hash::Hash;

pub(super) const UNSUPPORTED: &str = "the step needs a set of IDs to be listed";

pub(super) const UNION: fn(Bits, Bits) -> Bits = |left, right| left | right;
pub(super) const INTERSECTION: fn(Bits, Bits) -> Bits = |left, right| left & right;
pub(super) const DIFFERENCE: fn(Bits, Bits) -> Bits = |left, right| left & !right;

// The interpreter's heap cannot align a `Bits`.
wrapper!(DeferredIds(Box<Deferred>));

/// The failure is also noted in the view, for the callers that cannot return it.
fn with_oracle<T>(work: impl FnOnce(&mut dyn Oracle) -> Option<T>) -> Result<T, Mistake> {
    in_turn(|turn| {
        work(turn.view.oracle()).ok_or_else(|| {
            turn.view.misuse = Some(UNSUPPORTED.into());
            Mistake::new(UNSUPPORTED)
        })
    })
}

impl DeferredIds {
    pub fn of(ids: &IdSet) -> Result<DeferredIds, Mistake> {
        with_oracle(|_| ids.bits().map(Deferred::listed).map(Box::new).map(DeferredIds))
    }

    fn list(&self) -> Result<IdSet, Mistake> {
        with_oracle(|oracle| self.0.list(oracle).map(IdSet::from_bits))
    }

    /// A part of it that holds its lowest member, or its highest.
    pub fn with_extreme(&self, is_highest: bool) -> Result<IdSet, Mistake> {
        with_oracle(|oracle| self.0.with_extreme(oracle, is_highest).map(IdSet::from_bits))
    }

    pub fn size(&self) -> Result<usize, Mistake> {
        with_oracle(|oracle| self.0.size(oracle))
    }

    /// `other` is a set of either kind, or one ID.
    pub fn combine(&self, other: Value<'_>, operator: fn(Bits, Bits) -> Bits) -> Result<DeferredIds, Mistake> {
        let other = match DeferredIds::from_value(other) {
            Some(other) => *other.0,
            // As with listed sets, a number that is no ID can be taken away, but not added.
            None if operator(0, 1) == 1 => *DeferredIds::of(&to_ids("the right side", other)?)?.0,
            None => *DeferredIds::of(&to_possible_ids("the right side", other)?.unwrap_or_default())?.0,
        };
        with_oracle(|_| self.0.combine(other, operator).map(Box::new).map(DeferredIds))
    }
}

impl fmt::Display for DeferredIds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Ids(self.list().unwrap_or_default()).fmt(out)
    }
}

#[starlark_value(type = "ids")]
impl<'v> StarlarkValue<'v> for DeferredIds {
    fn equals(&self, other: Value<'v>) -> starlark::Result<bool> {
        let is_set = DeferredIds::from_value(other).is_some() || Ids::from_value(other).is_some();
        Ok(is_set && self.combine(other, |left, right| left ^ right)?.size()? == 0)
    }

    fn write_hash(&self, hasher: &mut StarlarkHasher) -> starlark::Result<()> {
        self.list()?.hash(hasher);
        Ok(())
    }

    fn to_bool(&self) -> bool {
        self.size().is_ok_and(|size| size > 0)
    }

    fn length(&self) -> starlark::Result<i32> {
        Ok(narrow(self.size()?))
    }

    fn is_in(&self, item: Value<'v>) -> starlark::Result<bool> {
        let may_be_member = !item.is_none() && to_possible_id("the left side of `in`", item)?.is_some();
        Ok(may_be_member && self.combine(item, INTERSECTION)?.size()? > 0)
    }

    fn iterate_collect(&self, heap: Heap<'v>) -> starlark::Result<Vec<Value<'v>>> {
        Ok(self.list()?.iter().map(|id| id_value(id, heap)).collect())
    }

    fn bit_or(&self, other: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        Ok(heap.alloc(self.combine(other, UNION)?))
    }

    fn bit_and(&self, other: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        Ok(heap.alloc(self.combine(other, INTERSECTION)?))
    }

    fn sub(&self, other: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        Ok(heap.alloc(self.combine(other, DIFFERENCE)?))
    }
}
