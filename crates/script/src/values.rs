//! Ways, IDs and sets of IDs as Starlark values, and texts on their way out of a script.

use super::deferred::{DIFFERENCE, DeferredIds, INTERSECTION};
use super::mistake::Mistake;
use super::{cures, limits};
use crate::model::IdSpace;
use crate::ring::{Id, IdSet, Way, narrow};
use rustc_hash::FxHashSet;
use starlark::collections::StarlarkHasher;
use starlark::environment::GlobalsBuilder;
use starlark::starlark_module;
use starlark::values::tuple::UnpackTuple;
use starlark::values::{Heap, StarlarkValue, UnpackValue, Value, ValueError, starlark_value};
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::fmt;
use std::hash::Hash;

/// Declares a Starlark value that wraps plain Rust data. It prints as `$shown`, if that is given.
macro_rules! wrapper {
    ($(#[$doc:meta])* $name:ident($inner:ty) $(, $shown:literal)?) => {
        $(#[$doc])*
        #[derive(starlark::any::ProvidesStaticType, starlark::values::NoSerialize, allocative::Allocative)]
        #[allocative(skip)]
        pub(super) struct $name(pub $inner);

        starlark::starlark_simple_value!($name);
        const _: () = assert!(align_of::<$name>() <= 8, "the interpreter's heap aligns to 8 bytes");

        impl std::fmt::Debug for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, out)
            }
        }

        $(impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.write_str($shown)
            }
        })?
    };
}
pub(super) use wrapper;

wrapper!(WayValue(Way));
wrapper!(
    /// An ID of which only the order matters. A numbered one is a plain int.
    OrderedId(Id)
);
wrapper!(Ids(IdSet));

scoped_tls_hkt::scoped_thread_local!(
    /// Set while a callback runs.
    pub(super) static ID_SPACE: IdSpace
);

thread_local! {
    /// Whether an [`OrderedId`] has been printed, which gives away its number.
    pub(super) static HAS_PRINTED_ID: Cell<bool> = const { Cell::new(false) };
    static TEXTS: RefCell<FxHashSet<&'static str>> = RefCell::default();
}

fn ids_are_numbers() -> bool {
    ID_SPACE.is_set() && ID_SPACE.with(|&ids| ids != IdSpace::Ordered)
}

pub(super) fn wrong_type(what: &str, expected: &str, value: Value<'_>) -> Mistake {
    let found = match (value.unpack_i32(), value.unpack_bool()) {
        _ if value.is_none() => "None".to_owned(),
        (None, None) => format!("a value of type `{}`", value.get_type()),
        _ => value.to_repr(),
    };
    Mistake::new(format!("{what} must be {expected}, not {found}"))
}

pub(super) fn id_value(id: Id, heap: Heap<'_>) -> Value<'_> {
    if ids_are_numbers() { heap.alloc(id.number()) } else { heap.alloc(OrderedId(id)) }
}

pub(super) fn to_id(what: &str, value: Value<'_>) -> Result<Id, Mistake> {
    match (OrderedId::from_value(value), value.unpack_i32()) {
        (Some(id), _) => Ok(id.0),
        (_, Some(_)) if ID_SPACE.is_set() && !ids_are_numbers() => {
            Err(wrong_type(what, "an ID", value).cure(cures::ORDERED_IDS))
        }
        (_, Some(number @ 1..=limits::HIGHEST_ID)) if ids_are_numbers() => Ok(Id::new(narrow(number))),
        (_, Some(_)) if ids_are_numbers() => {
            Err(wrong_type(what, "an ID", value).cure(format!("an ID is a number from 1 to {}", limits::HIGHEST_ID)))
        }
        _ => Err(wrong_type(what, "an ID", value)
            .cure("IDs come from `me.id` and from questions, which give None if no robot fits")),
    }
}

/// A script may ask about any number, as about `me.id - 1` when it is robot 1.
fn is_number_of_no_robot(value: Value<'_>) -> bool {
    let may_be_id = || value.unpack_i32().is_some_and(|number| (1..=limits::HIGHEST_ID).contains(&number));
    ids_are_numbers() && value.get_type() == "int" && !may_be_id()
}

/// `None` for a number that is no robot's ID.
pub(super) fn to_possible_id(what: &str, value: Value<'_>) -> Result<Option<Id>, Mistake> {
    (!is_number_of_no_robot(value)).then(|| to_id(what, value)).transpose()
}

/// Like [`to_ids`], and `None` for a number that is no robot's ID.
pub(super) fn to_possible_ids(what: &str, value: Value<'_>) -> Result<Option<IdSet>, Mistake> {
    (!is_number_of_no_robot(value)).then(|| to_ids(what, value)).transpose()
}

/// A number to compare IDs with. All below 1 compare alike, and so do all that are huge.
pub(super) fn to_id_number(what: &str, value: Value<'_>) -> Result<usize, Mistake> {
    match value.unpack_i32() {
        Some(number) => Ok(narrow(number.max(0))),
        None if value.get_type() != "int" => Err(wrong_type(what, "a whole number", value)),
        None => Ok(if integer(value)? < 0 { 0 } else { narrow(i32::MAX) }),
    }
}

/// One ID stands for the set of it.
pub(super) fn to_ids(what: &str, value: Value<'_>) -> Result<IdSet, Mistake> {
    Ids::from_value(value).map_or_else(|| Ok([to_id(what, value)?].into_iter().collect()), |ids| Ok(ids.0.clone()))
}

pub(super) fn to_way(what: &str, value: Value<'_>) -> Result<Way, Mistake> {
    let way = WayValue::from_value(value).map(|way| way.0);
    way.ok_or_else(|| wrong_type(what, "a way", value).cure("a way is CLOCKWISE or COUNTERCLOCKWISE"))
}

pub(super) fn integer(value: Value<'_>) -> Result<i64, Mistake> {
    let number = i64::unpack_value(value).ok().flatten();
    number.ok_or_else(|| {
        let mistake = Mistake::new("this number is larger than the limit of 64 bits");
        mistake.cure("look for a value that grows in a loop, or from round to round")
    })
}

pub(super) fn to_count(what: &str, value: Value<'_>) -> Result<usize, Mistake> {
    let count = value.unpack_i32().and_then(|number| usize::try_from(number).ok());
    count.ok_or_else(|| {
        let mistake = wrong_type(what, "a whole number from 0 to 2^31 - 1", value);
        if value.get_type() == "float" { mistake.cure("`//` divides and rounds down") } else { mistake }
    })
}

/// Text that goes into reports and traces is one short line.
pub(super) fn checked_text(text: &str) -> Result<&str, Mistake> {
    if text.chars().any(char::is_control) {
        let mistake = Mistake::new("this text holds a line break or another control character");
        Err(mistake.cure(format!("keep it to one line; {}", super::cures::BACKSLASHES)))
    } else if text.chars().count() > limits::TEXT_LENGTH {
        Err(Mistake::new(format!("this text is longer than the limit of {} characters", limits::TEXT_LENGTH)))
    } else {
        Ok(text)
    }
}

/// The model holds names for good, so each distinct one is leaked once on a thread.
pub(super) fn lasting_text(text: &str) -> Result<&'static str, Mistake> {
    TEXTS.with_borrow_mut(|texts| {
        if let Some(&known) = texts.get(text) {
            return Ok(known);
        }
        let lasting: &'static str = checked_text(text)?.to_owned().leak();
        texts.insert(lasting);
        Ok(lasting)
    })
}

pub(super) fn way_name(way: Way) -> &'static str {
    match way {
        Way::Clockwise => "CLOCKWISE",
        Way::CounterClockwise => "COUNTERCLOCKWISE",
    }
}

impl fmt::Display for WayValue {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(way_name(self.0))
    }
}

#[starlark_value(type = "way")]
impl<'v> StarlarkValue<'v> for WayValue {
    fn equals(&self, other: Value<'v>) -> starlark::Result<bool> {
        Ok(WayValue::from_value(other).is_some_and(|other| other.0 == self.0))
    }

    fn write_hash(&self, hasher: &mut StarlarkHasher) -> starlark::Result<()> {
        self.0.hash(hasher);
        Ok(())
    }
}

impl fmt::Display for OrderedId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        HAS_PRINTED_ID.set(true);
        write!(out, "{}", self.0)
    }
}

#[starlark_value(type = "ID")]
impl<'v> StarlarkValue<'v> for OrderedId {
    fn equals(&self, other: Value<'v>) -> starlark::Result<bool> {
        Ok(OrderedId::from_value(other).is_some_and(|other| other.0 == self.0))
    }

    fn compare(&self, other: Value<'v>) -> starlark::Result<Ordering> {
        OrderedId::from_value(other)
            .map_or_else(|| ValueError::unsupported_with(self, "compare", other), |it| Ok(self.0.cmp(&it.0)))
    }

    fn write_hash(&self, hasher: &mut StarlarkHasher) -> starlark::Result<()> {
        self.0.hash(hasher);
        Ok(())
    }
}

impl fmt::Display for Ids {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        HAS_PRINTED_ID.set(HAS_PRINTED_ID.get() || !ids_are_numbers());
        write!(out, "{:?}", self.0)
    }
}

impl Ids {
    fn filtered<'v>(&self, other: Value<'v>, keeps_shared: bool, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        if DeferredIds::from_value(other).is_some() {
            let operator = if keeps_shared { INTERSECTION } else { DIFFERENCE };
            return Ok(heap.alloc(DeferredIds::of(&self.0)?.combine(other, operator)?));
        }
        let other = to_possible_ids("the right side", other)?.unwrap_or_default();
        Ok(heap.alloc(Ids(self.0.iter().filter(|&id| other.contains(id) == keeps_shared).collect())))
    }
}

#[starlark_value(type = "ids")]
impl<'v> StarlarkValue<'v> for Ids {
    fn equals(&self, other: Value<'v>) -> starlark::Result<bool> {
        if DeferredIds::from_value(other).is_some() {
            return DeferredIds::of(&self.0)?.equals(other);
        }
        Ok(Ids::from_value(other).is_some_and(|other| other.0 == self.0))
    }

    fn write_hash(&self, hasher: &mut StarlarkHasher) -> starlark::Result<()> {
        self.0.hash(hasher);
        Ok(())
    }

    fn to_bool(&self) -> bool {
        !self.0.is_empty()
    }

    fn length(&self) -> starlark::Result<i32> {
        Ok(narrow(self.0.len()))
    }

    fn is_in(&self, item: Value<'v>) -> starlark::Result<bool> {
        Ok(!item.is_none() && to_possible_id("the left side of `in`", item)?.is_some_and(|id| self.0.contains(id)))
    }

    fn iterate_collect(&self, heap: Heap<'v>) -> starlark::Result<Vec<Value<'v>>> {
        Ok(self.0.iter().map(|id| id_value(id, heap)).collect())
    }

    fn bit_or(&self, other: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        if DeferredIds::from_value(other).is_some() {
            return DeferredIds::of(&self.0)?.bit_or(other, heap);
        }
        let mut union = self.0.clone();
        union.unite(&to_ids("the right side", other)?);
        Ok(heap.alloc(Ids(union)))
    }

    fn bit_and(&self, other: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        self.filtered(other, true, heap)
    }

    fn sub(&self, other: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        self.filtered(other, false, heap)
    }
}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    const CLOCKWISE: WayValue = WayValue(Way::Clockwise);
    const COUNTERCLOCKWISE: WayValue = WayValue(Way::CounterClockwise);

    fn opposite<'v>(way: Value<'v>) -> starlark::Result<WayValue> {
        Ok(WayValue(to_way("the argument of `opposite`", way)?.opposite()))
    }

    fn ids<'v>(#[starlark(args)] members: UnpackTuple<Value<'v>>) -> starlark::Result<Ids> {
        let members = members.items.into_iter().map(|member| to_id("each argument of `ids`", member));
        Ok(Ids(members.collect::<Result<_, _>>()?))
    }
}
