//! What `exposes(field = ...)` says that a field may show.

use super::datum::Datum;
use super::limits;
use super::mistake::Mistake;
use super::values::{integer, wrapper, wrong_type};
use crate::model::{Domain, Value as Shown};
use crate::ring::{Id, narrow};
use itertools::Itertools;
use starlark::environment::GlobalsBuilder;
use starlark::starlark_module;
use starlark::values::list_or_tuple::UnpackListOrTuple;
use starlark::values::range::Range;
use starlark::values::{Heap, StarlarkValue, UnpackValue, Value, ValueLike, starlark_value};

pub(super) const CURE: &str = "give `ID`, a range, a list of None, True, False, whole numbers and texts, or a \
    function of n, f, k and U that returns a range or a list";

/// A field that is exposed with a domain.
pub(super) struct Exposed {
    /// Its index among the fields of the memory.
    pub field: usize,
    pub source: Source,
}

#[derive(PartialEq)]
pub(super) enum Source {
    Ids,
    Fixed(Domain),
    /// The module of the file that declares it holds the function under its [`slot`].
    Function,
}

pub(super) fn slot(field: &str) -> String {
    format!("__domain_of_{field}")
}

wrapper!(AnyId(()), "ID");

#[starlark_value(type = "domain")]
impl<'v> StarlarkValue<'v> for AnyId {}

impl Source {
    pub fn of<'v>(name: &str, value: Value<'v>, heap: Heap<'v>) -> Result<Source, Mistake> {
        match () {
            () if AnyId::from_value(value).is_some() => Ok(Source::Ids),
            () if value.parameters_spec().is_some() => Ok(Source::Function),
            () => domain(name, value, heap).map(Source::Fixed),
        }
    }
}

impl Exposed {
    /// `datum` as others read it in this field. `None` if no domain could have it.
    pub fn shown(&self, datum: &Datum, has_numbered_ids: bool) -> Option<Shown> {
        let is_id = has_numbered_ids && self.source == Source::Ids;
        match *datum {
            Datum::Number(id) if is_id && (1..=limits::HIGHEST_ID.into()).contains(&id) => {
                Some(Shown::Id(Id::new(narrow(id))))
            }
            Datum::Id(id) => Some(Shown::Id(id)),
            _ => plain(datum),
        }
    }
}

fn plain(datum: &Datum) -> Option<Shown> {
    match datum {
        Datum::None => Some(Shown::None),
        Datum::Truth(truth) => Some(Shown::Truth(*truth)),
        Datum::Number(number) => Some(Shown::Number(*number)),
        Datum::Text(text) => Some(Shown::Text(text.clone())),
        Datum::Way(_) | Datum::Id(_) | Datum::Ids(_) | Datum::Deferred(_) | Datum::Tuple(_) => None,
    }
}

/// What a robot has read, as a value of its script.
pub(super) fn read<'v>(shown: &Shown, heap: Heap<'v>) -> Value<'v> {
    match shown {
        Shown::Number(number) => heap.alloc(*number),
        Shown::Id(id) => super::values::id_value(*id, heap),
        Shown::Truth(truth) => Value::new_bool(*truth),
        Shown::Text(text) => heap.alloc(&**text),
        _ => Value::new_none(),
    }
}

/// The domain of the field `name`, from a range or a list.
pub(super) fn domain<'v>(name: &str, value: Value<'v>, heap: Heap<'v>) -> Result<Domain, Mistake> {
    let wrong = |what: &str, expected: &str, value| wrong_type(&format!("{what} `{name}`"), expected, value).cure(CURE);
    let no_list = || wrong("the values of", "a range or a list", value);
    let items = if value.downcast_ref::<Range>().is_some() {
        let length = value.length().map_err(|_| no_list())?;
        let item = |index: i32| value.at(heap.alloc(index), heap).map_err(|_| no_list());
        // A long range is never listed, so that its size costs nothing.
        if length > 0 {
            let (first, last) = (integer(item(0)?)?, integer(item(length - 1)?)?);
            if last - first + 1 == i64::from(length) {
                return Ok(Domain::Numbers(first..last + 1));
            }
        }
        (0..length).take(limits::LISTED_VALUES + 1).map(item).try_collect()?
    } else {
        UnpackListOrTuple::<Value<'v>>::unpack_value(value).ok().flatten().ok_or_else(no_list)?.items
    };
    if !(1..=limits::LISTED_VALUES).contains(&items.len()) {
        let message = format!("`{name}` must have from 1 to {} values", limits::LISTED_VALUES);
        return Err(Mistake::new(message).cure("a range with the step 1 may be longer"));
    }
    let item = |item: Value<'v>| {
        let shown = Datum::of(item).ok().and_then(|datum| plain(&datum));
        shown.ok_or_else(|| wrong("each value of", "None, True, False, a whole number or a text", item))
    };
    Ok(Domain::Listed(items.into_iter().map(item).process_results(|values| values.unique().collect())?))
}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    const ID: AnyId = AnyId(());
}
