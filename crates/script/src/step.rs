//! `me` and `here`: a robot's memory and view during a step.
//!
//! The interpreter reads an attribute such as `here.round` with no context at hand, and the view must
//! be asked only then. So the turn is lent through a thread-local, and the two values hold nothing of it.

use super::datum::Datum;
use super::declare::{Declarations, EXPOSABLE, SHOWABLE};
use super::deferred::DeferredIds;
use super::domains::Exposed;
use super::instance::{PARAMETERS, parameter};
use super::memory::{Memory, field_bit};
use super::mistake::{Mistake, nearest};
use super::names::{ATTRIBUTES_OF_ME, FILTERS, METHODS_OF_ME, OTHER_QUESTIONS, QUESTIONS_ABOUT_ROBOTS};
use super::panics::in_checker;
use super::values::{
    Ids, WayValue, id_value, to_id, to_id_number, to_ids, to_possible_id, to_possible_ids, to_way, wrapper, wrong_type,
};
use super::{cures, domains};
use crate::model::{Flag, Params, View, Who};
use crate::ring::{Id, IdSet, narrow};
use itertools::Itertools;
use starlark::environment::{Methods, MethodsBuilder};
use starlark::eval::Arguments;
use starlark::starlark_module;
use starlark::values::none::NoneType;
use starlark::values::{Heap, StarlarkValue, Value, starlark_value};

pub(super) struct Turn<'a, 'v> {
    pub declared: &'static Declarations,
    pub has_numbered_ids: bool,
    pub params: &'a Params,
    pub memory: &'a mut Memory,
    pub view: &'a mut View<'v>,
    /// As bits, the fields that this step has set.
    pub written: u64,
}

/// Hides the view's lifetime, of which the thread-local has no room for a second.
trait Lend {
    fn lend(&mut self, borrower: &mut dyn FnMut(&mut Turn<'_, '_>));
}

impl Lend for Turn<'_, '_> {
    fn lend(&mut self, borrower: &mut dyn FnMut(&mut Turn<'_, '_>)) {
        borrower(self);
    }
}

scoped_tls_hkt::scoped_thread_local!(static mut TURN: for<'a> &'a mut (dyn Lend + 'a));

impl Turn<'_, '_> {
    /// Runs `step`, in which [`Me`] and [`Here`] stand for this turn.
    pub fn during<T>(&mut self, step: impl FnOnce() -> T) -> T {
        TURN.set(self, step)
    }
}

/// `me` and `here` cannot outlive their step: its heap is dropped, and no field can hold them.
pub(super) fn in_turn<T>(work: impl FnOnce(&mut Turn<'_, '_>) -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    in_checker(|| TURN.with(|turn| turn.lend(&mut |turn| result = work.take().map(|work| work(turn)))));
    result.expect("a turn is lent exactly once")
}

fn check_use(object: &str, name: &str, is_method: bool, is_called: bool) -> Result<(), Mistake> {
    match (is_method, is_called) {
        (true, false) => {
            Err(Mistake::new(format!("`{name}` must be called")).cure(format!("write `{object}.{name}()`")))
        }
        (false, true) => {
            Err(Mistake::new(format!("`{name}` is not a function")).cure(format!("write `{object}.{name}`")))
        }
        _ => Ok(()),
    }
}

pub(super) fn names_of_here() -> impl Iterator<Item = &'static str> {
    ["round"].into_iter().chain(PARAMETERS).chain(QUESTIONS_ABOUT_ROBOTS).chain(OTHER_QUESTIONS)
}

fn names_of_me(declared: &Declarations) -> impl Iterator<Item = &'static str> {
    declared.field_names().chain(ATTRIBUTES_OF_ME).chain(METHODS_OF_ME)
}

pub(super) fn check_attribute_of_me(declared: &Declarations, name: &str, is_called: bool) -> Result<(), Mistake> {
    if names_of_me(declared).any(|known| known == name) {
        return check_use("me", name, METHODS_OF_ME.contains(&name), is_called);
    }
    Err(no_field(declared, name))
}

fn no_field(declared: &Declarations, name: &str) -> Mistake {
    Mistake::new(format!("`me` has no field `{name}`")).cure(match nearest(name, names_of_me(declared)) {
        _ if declared.list == Some(name) => {
            "use `me.has_listed(ids)`, `me.add_to_list(ids)` and `me.clear_list()`".to_owned()
        }
        _ if names_of_here().any(|known| known == name) => format!("did you mean `here.{name}`?"),
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("declare it with its first value, as in `memory({name} = None)`"),
    })
}

pub(super) fn check_attribute_of_here(declared: &Declarations, name: &str, is_called: bool) -> Result<(), Mistake> {
    if names_of_here().any(|known| known == name) {
        let is_method = QUESTIONS_ABOUT_ROBOTS.contains(&name) || OTHER_QUESTIONS.contains(&name);
        return check_use("here", name, is_method, is_called);
    }
    let message = format!("`here` has no question `{name}`");
    Err(match names_of_me(declared).any(|known| known == name) {
        true => Mistake::new(message).cure(format!("did you mean `me.{name}`?")),
        false => Mistake::unknown(message, name, names_of_here()),
    })
}

wrapper!(Me(()), "me");
wrapper!(Here(()), "here");

starlark::methods_static!(ME = methods_of_me);
starlark::methods_static!(HERE = methods_of_here);

#[starlark_value(type = "me")]
impl<'v> StarlarkValue<'v> for Me {
    fn get_methods() -> Option<&'static Methods> {
        Some(ME.methods())
    }

    fn get_attr(&self, name: &str, heap: Heap<'v>) -> Option<Value<'v>> {
        in_turn(|turn| match name {
            "id" => Some(id_value(turn.view.me(), heap)),
            _ => {
                let index = turn.declared.field(name)?;
                turn.view.note_fields_read(field_bit(index) & !turn.written);
                Some(turn.memory.get(&turn.declared.fields, index).value(heap))
            }
        })
    }

    fn set_attr(&self, name: &str, value: Value<'v>) -> starlark::Result<()> {
        Ok(in_turn(|Turn { declared, memory, written, .. }| {
            let index = declared.field(name).ok_or_else(|| match names_of_me(declared).any(|known| known == name) {
                true => Mistake::new(format!("a robot cannot change `me.{name}`")),
                false => no_field(declared, name),
            })?;
            let datum = Datum::of(value)?;
            let expected = match datum {
                Datum::Way(_) | Datum::None if declared.heading == Some(index) => None,
                _ if declared.heading == Some(index) => Some("a way or None"),
                Datum::Truth(_) => None,
                _ => declared.flags.contains(&index).then_some("True or False"),
            };
            if let Some(expected) = expected {
                return Err(wrong_type(&format!("the exposed field `{name}`"), expected, value).cure(EXPOSABLE));
            }
            if declared.exposed_value(name).is_some_and(|exposed| exposed.shown(&datum, false).is_none()) {
                return Err(Mistake::new(format!("the exposed field `{name}` cannot show {datum:?}")).cure(SHOWABLE));
            }
            memory.set(&declared.fields, index, datum);
            *written |= field_bit(index);
            Ok(())
        })?)
    }

    fn dir_attr(&self) -> Vec<String> {
        in_turn(|turn| names_of_me(turn.declared).map(str::to_owned).collect())
    }
}

fn with_list<T>(work: impl FnOnce(&mut View<'_>) -> T) -> starlark::Result<T> {
    let undeclared = || Mistake::new("this robot has no list").cure("declare one, as in `exposes_list(\"suspects\")`");
    Ok(in_turn(|turn| turn.declared.list.map(|_| work(turn.view))).ok_or_else(undeclared)?)
}

#[starlark_module]
fn methods_of_me(builder: &mut MethodsBuilder) {
    fn reset_sense(#[starlark(this)] _this: &Me) -> starlark::Result<NoneType> {
        in_turn(|turn| turn.view.reset_sense());
        Ok(NoneType)
    }

    fn has_listed<'v>(#[starlark(this)] _this: &Me, ids: Value<'v>) -> starlark::Result<bool> {
        let ids = to_possible_ids("the argument of `has_listed`", ids)?;
        with_list(|view| ids.is_some_and(|ids| view.has_listed(&ids)))
    }

    fn add_to_list<'v>(#[starlark(this)] _this: &Me, ids: Value<'v>) -> starlark::Result<NoneType> {
        let ids = to_ids("the argument of `add_to_list`", ids)?;
        with_list(|view| view.add_to_list(&ids)).map(|()| NoneType)
    }

    fn clear_list(#[starlark(this)] _this: &Me) -> starlark::Result<NoneType> {
        with_list(|view| view.clear_list()).map(|()| NoneType)
    }
}

#[starlark_value(type = "here")]
impl<'v> StarlarkValue<'v> for Here {
    fn get_methods() -> Option<&'static Methods> {
        Some(HERE.methods())
    }

    fn get_attr(&self, name: &str, heap: Heap<'v>) -> Option<Value<'v>> {
        let number =
            in_turn(|turn| if name == "round" { Some(turn.view.round()) } else { parameter(turn.params, name) });
        Some(heap.alloc(number?))
    }

    fn dir_attr(&self) -> Vec<String> {
        names_of_here().map(str::to_owned).collect()
    }
}

/// A keyword that narrows a question.
#[derive(Clone, Copy)]
pub(super) enum Filter<'a> {
    Id,
    Above,
    UpTo,
    Arrived,
    Flag(Flag),
    Heading,
    List,
    Value(&'a Exposed),
}

pub(super) fn filter<'a>(declared: &'a Declarations, name: &str) -> Result<Filter<'a>, Mistake> {
    if let Some(exposed) = declared.exposed_value(name) {
        return Ok(Filter::Value(exposed));
    }
    let is_named = |index: usize| declared.fields[index].name == name;
    if let Some((flag, _)) = declared.flags().find(|&(_, index)| is_named(index)) {
        return Ok(Filter::Flag(flag));
    }
    match name {
        "id" => Ok(Filter::Id),
        "above" => Ok(Filter::Above),
        "up_to" => Ok(Filter::UpTo),
        "arrived" => Ok(Filter::Arrived),
        _ if declared.heading.is_some_and(is_named) => Ok(Filter::Heading),
        _ if declared.list == Some(name) => Ok(Filter::List),
        _ if declared.field(name).is_some() => {
            let mistake = Mistake::new(format!("the field `{name}` is not exposed, so no other robot can read it"));
            Err(mistake.cure(format!("add `exposes(\"{name}\")`; a Byzantine robot can then lie in it")))
        }
        _ => {
            let message = format!("a question cannot ask for `{name}`");
            Err(Mistake::unknown(message, name, declared.exposed_names().chain(FILTERS)))
        }
    }
}

/// A field whose values a robot can read, and not only ask for.
fn readable<'v>(declared: &Declarations, name: Value<'v>) -> Result<&'v str, Mistake> {
    let name = name.unpack_str().ok_or_else(|| wrong_type("the field to read", "its name in quotes", name))?;
    match filter(declared, name)? {
        Filter::Value(_) => Ok(name),
        _ => Err(Mistake::new(format!("`{name}` has no declared values to read"))
            .cure(format!("ask for it, as in `here.count(id = i, {name} = ...)`"))),
    }
}

fn numbered(turn: &Turn<'_, '_>, what: &str, value: Value<'_>) -> Result<usize, Mistake> {
    match turn.has_numbered_ids {
        true => to_id_number(what, value),
        false => Err(Mistake::new(format!("{what} needs IDs that are numbers")).cure(cures::ORDERED_IDS)),
    }
}

/// Puts `question` to the view, about the robots that the keywords describe.
pub(super) fn ask<'v, T>(
    keywords: &Arguments<'v, '_>,
    heap: Heap<'v>,
    question: impl FnOnce(&mut View<'_>, Who<'_>) -> T,
) -> starlark::Result<T> {
    keywords.no_positional_args(heap).map_err(|_| {
        Mistake::new("a question takes only keywords").cure("write, for example, `here.count(settled = True)`")
    })?;
    ask_by_keywords(keywords, question)
}

fn ask_by_keywords<T>(
    keywords: &Arguments<'_, '_>,
    question: impl FnOnce(&mut View<'_>, Who<'_>) -> T,
) -> starlark::Result<T> {
    let keywords = keywords.names_map()?;
    Ok(in_turn(|turn| {
        let (mut who, mut listed, mut values) = (Who::anyone(), None::<IdSet>, Vec::new());
        for (name, value) in keywords {
            match filter(turn.declared, name.as_str())? {
                Filter::Id if turn.has_numbered_ids => {
                    let number = to_id_number("`id`", value)?;
                    who = who.numbered(number..=number);
                }
                Filter::Id => who = who.with_id(to_id("`id`", value)?),
                Filter::Above if value.is_none() => {}
                Filter::Above if turn.has_numbered_ids => {
                    who = who.numbered(to_id_number("`above`", value)? + 1..=usize::MAX)
                }
                Filter::Above => who = who.above(to_id("`above`", value)?),
                Filter::UpTo => who = who.numbered(1..=numbered(turn, "`up_to`", value)?),
                Filter::Arrived => who = who.arrived_going(to_way("`arrived`", value)?),
                Filter::Heading if value.is_none() => who = who.without_heading(),
                Filter::Heading => who = who.heading(to_way("a heading in a question", value)?),
                Filter::List => match to_possible_ids("a list in a question", value)? {
                    Some(ids) => listed = Some(ids),
                    // No list holds this number, so no robot fits.
                    None => who = who.numbered(0..=0),
                },
                Filter::Value(exposed) => {
                    let wrong = || wrong_type(&format!("`{}`", name.as_str()), "one of its values", value);
                    let shown = exposed.shown(&Datum::of(value)?, turn.has_numbered_ids).ok_or_else(wrong)?;
                    values.push((name.as_str(), shown));
                }
                Filter::Flag(flag) => {
                    let wrong = || wrong_type(&format!("`{}`", name.as_str()), "True or False", value);
                    who = who.showing(flag, value.unpack_bool().ok_or_else(wrong)?);
                }
            }
        }
        let who = who.showing_values(&values);
        Ok::<T, Mistake>(question(turn.view, listed.as_ref().map_or(who, |ids| who.listing_all(ids))))
    })?)
}

fn id_or_none(id: Option<Id>, heap: Heap<'_>) -> Value<'_> {
    id.map_or(Value::new_none(), |id| id_value(id, heap))
}

#[starlark_module]
fn methods_of_here(builder: &mut MethodsBuilder) {
    fn count<'v>(#[starlark(this)] _this: &Here, args: &Arguments<'v, '_>, heap: Heap<'v>) -> starlark::Result<i32> {
        ask(args, heap, |view, who| narrow::<i32, _>(view.count(who)))
    }

    fn lowest<'v>(
        #[starlark(this)] _this: &Here,
        args: &Arguments<'v, '_>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        ask(args, heap, |view, who| id_or_none(view.lowest(who), heap))
    }

    fn all<'v>(
        #[starlark(this)] _this: &Here,
        args: &Arguments<'v, '_>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        ask(args, heap, |view, who| match view.all_deferred(who) {
            Some(ids) => heap.alloc(DeferredIds(ids.into())),
            None => heap.alloc(Ids(view.all(who))),
        })
    }

    fn pick<'v>(
        #[starlark(this)] _this: &Here,
        args: &Arguments<'v, '_>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        ask(args, heap, |view, who| id_or_none(view.pick(who), heap))
    }

    fn values<'v>(
        #[starlark(this)] _this: &Here,
        args: &Arguments<'v, '_>,
        heap: Heap<'v>,
    ) -> starlark::Result<Vec<Value<'v>>> {
        let name = args.positions(heap)?.exactly_one().map_err(|_| {
            Mistake::new("`values` takes the name of one field").cure("write, for example, `here.values(\"offset\")`")
        })?;
        let name = in_turn(|turn| readable(turn.declared, name))?;
        let values = ask_by_keywords(args, |view, who| view.values(name, who))?;
        Ok(values.iter().map(|value| domains::read(value, heap)).collect())
    }

    fn shown_by<'v>(
        #[starlark(this)] _this: &Here,
        robot: Value<'v>,
        field: Value<'v>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        let robot = to_possible_id("the first argument of `shown_by`", robot)?;
        let shown = in_turn(|turn| readable(turn.declared, field).map(|name| turn.view.shown_by(robot?, name)))?;
        Ok(shown.map_or(Value::new_none(), |shown| domains::read(&shown, heap)))
    }

    fn is_open<'v>(#[starlark(this)] _this: &Here, way: Value<'v>) -> starlark::Result<bool> {
        let way = to_way("the argument of `is_open`", way)?;
        Ok(in_turn(|turn| turn.view.is_open(way)))
    }

    fn find<'v>(#[starlark(this)] _this: &Here, number: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        let found = in_turn(|turn| numbered(turn, "`find`", number).map(|number| turn.view.find(number)))?;
        Ok(id_or_none(found, heap))
    }

    fn rank(#[starlark(this)] _this: &Here) -> starlark::Result<i32> {
        Ok(narrow(in_turn(|turn| turn.view.rank())))
    }

    fn lower_port(#[starlark(this)] _this: &Here) -> starlark::Result<WayValue> {
        Ok(WayValue(in_turn(|turn| turn.view.lower_port())))
    }

    fn pick_way(#[starlark(this)] _this: &Here) -> starlark::Result<WayValue> {
        Ok(WayValue(in_turn(|turn| turn.view.pick_way())))
    }
}
