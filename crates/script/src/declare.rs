//! What a script says at its top level.

use super::datum::{Datum, Field};
use super::domains::{self, Exposed, Source};
use super::mistake::Mistake;
use super::names::{ATTRIBUTES_OF_ME, FILTERS, METHODS_OF_ME};
use super::values::lasting_text;
use crate::model::{Aim, Domain, Flag, IdSpace, OptionSpec};
use itertools::Itertools;
use starlark::codemap::FileSpan;
use starlark::collections::SmallMap;
use starlark::environment::GlobalsBuilder;
use starlark::eval::Evaluator;
use starlark::starlark_module;
use starlark::values::Value;
use starlark::values::list_or_tuple::UnpackListOrTuple;
use starlark::values::none::NoneType;
use starlark::values::tuple::UnpackTuple;
use starlark::values::typing::StarlarkCallable;

/// What all the files of a script declare together: a function that is loaded needs its file's fields and options.
#[derive(Default)]
pub(super) struct Declarations {
    pub fields: Vec<Field>,
    /// The fields that are exposed as the first and second flag, by index.
    pub flags: Vec<usize>,
    pub heading: Option<usize>,
    pub list: Option<&'static str>,
    pub values: Vec<Exposed>,
    pub options: Vec<OptionSpec>,
}

/// What a file says of itself. Only a variant of it inherits that.
#[derive(Default)]
pub(super) struct Header {
    pub title: Option<(&'static str, &'static str)>,
    pub ids: Option<IdSpace>,
    pub starts_gathered: Option<bool>,
    pub aim: Option<Aim>,
    /// The fields whose domains it gives as functions.
    pub domains: Vec<(&'static str, Option<FileSpan>)>,
    /// As written.
    pub base: Option<(String, Option<FileSpan>)>,
    /// The names of phases. The module holds each function under its [`replacement_slot`].
    pub replacements: Vec<(&'static str, Option<FileSpan>)>,
}

#[derive(Default)]
pub(super) struct Draft {
    pub declared: Declarations,
    pub header: Header,
}

scoped_tls_hkt::scoped_thread_local!(pub(super) static mut DRAFT: Draft);

pub(super) fn replacement_slot(index: usize) -> String {
    format!("__replacement_{index}")
}

impl Declarations {
    #[inline]
    pub fn field(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    pub fn field_names(&self) -> impl Iterator<Item = &'static str> + '_ {
        self.fields.iter().map(|field| field.name)
    }

    pub fn flags(&self) -> impl Iterator<Item = (Flag, usize)> + '_ {
        Flag::ALL.into_iter().zip(self.flags.iter().copied())
    }

    pub fn exposed_fields(&self) -> impl Iterator<Item = usize> + '_ {
        self.flags.iter().chain(&self.heading).copied().chain(self.values.iter().map(|value| value.field))
    }

    pub fn exposed_names(&self) -> impl Iterator<Item = &'static str> + '_ {
        self.exposed_fields().map(|index| self.fields[index].name).chain(self.list)
    }

    /// The field of this name, if it is exposed with a domain.
    pub fn exposed_value(&self, name: &str) -> Option<&Exposed> {
        self.values.iter().find(|value| self.fields[value.field].name == name)
    }

    fn add_field(&mut self, name: &str, initial: Datum) -> Result<(), Mistake> {
        if ATTRIBUTES_OF_ME.contains(&name) || METHODS_OF_ME.contains(&name) || self.list == Some(name) {
            return Err(taken(name));
        }
        match self.field(name).map(|index| &self.fields[index].initial) {
            None => self.fields.push(Field { name: lasting_text(name)?, initial }),
            Some(earlier) if *earlier == initial => {}
            Some(earlier) => {
                let mistake =
                    Mistake::new(format!("the field `{name}` is already declared, and starts as {earlier:?}"));
                return Err(mistake.cure("a script has the fields of every script that it loads: choose another name"));
            }
        }
        Ok(())
    }

    fn exposable(&self, name: &str) -> Result<usize, Mistake> {
        let index = self.field(name).ok_or_else(|| {
            let message = format!("`{name}` is not a field that an earlier `memory(...)` declares");
            Mistake::unknown(message, name, self.field_names())
        })?;
        if FILTERS.contains(&name) { Err(taken(name)) } else { Ok(index) }
    }

    fn expose_values(&mut self, name: &str, source: Source) -> Result<&'static str, Mistake> {
        let exposed = Exposed { field: self.exposable(name)?, source };
        let Field { name, ref initial } = self.fields[exposed.field];
        if self.exposed_names().any(|earlier| earlier == name) {
            return Err(Mistake::new(format!("`{name}` is already exposed")).cure("declare its values once"));
        }
        if exposed.shown(initial, false).is_none() {
            return Err(Mistake::new(format!("`{name}` starts as {initial:?}, which it cannot show")).cure(SHOWABLE));
        }
        self.values.push(exposed);
        Ok(name)
    }

    fn expose(&mut self, name: &str) -> Result<(), Mistake> {
        let index = self.exposable(name)?;
        match self.fields[index].initial {
            _ if self.exposed_names().any(|exposed| exposed == name) => {}
            Datum::Truth(_) if self.flags.len() < Flag::ALL.len() => self.flags.push(index),
            Datum::Truth(_) => {
                let truths = Domain::Listed([false, true].map(crate::model::Value::Truth).into());
                self.values.push(Exposed { field: index, source: Source::Fixed(truths) });
            }
            Datum::Way(_) | Datum::None if self.heading.is_none() => self.heading = Some(index),
            _ => return Err(Mistake::new(format!("`{name}` cannot be exposed by its name alone")).cure(EXPOSABLE)),
        }
        Ok(())
    }
}

pub(super) const EXPOSABLE: &str = "a name alone exposes fields that are True or False, and one that is a way or \
    None; give any other its values, as in `exposes(offset = lambda n: range(n), chief = ID)`";
pub(super) const SHOWABLE: &str =
    "a field with declared values holds None, True, False, a whole number, a text or an ID";

fn taken(name: &str) -> Mistake {
    Mistake::new(format!("the name `{name}` already has a meaning")).cure("choose another name")
}

fn declare(what: &str, change: impl FnOnce(&mut Draft) -> Result<(), Mistake>) -> starlark::Result<NoneType> {
    if !DRAFT.is_set() {
        let mistake = Mistake::new(format!("`{what}` declares something, so it cannot be called from a callback"));
        return Err(mistake.cure("move it to the top level of the file").into());
    }
    DRAFT.with(change)?;
    Ok(NoneType)
}

fn one_of<T: Copy>(what: &str, typed: Option<&str>, known: &[(&str, T)]) -> Result<Option<T>, Mistake> {
    let find = |typed: &str| {
        let found = known.iter().find(|(name, _)| *name == typed).map(|&(_, value)| value);
        let names = known.iter().map(|(name, _)| format!("\"{name}\"")).join(", ");
        found.ok_or_else(|| {
            Mistake::new(format!("`{what}` cannot be \"{typed}\"")).cure(format!("it is one of {names}"))
        })
    };
    typed.map(find).transpose()
}

/// A name that users type on a command line.
pub(super) fn word(text: &str) -> Result<&'static str, Mistake> {
    if text.is_empty() || text.contains(|char: char| char.is_whitespace() || char == '=') {
        let mistake = Mistake::new(format!("\"{text}\" cannot be a name"));
        return Err(mistake.cure("write one word without `=`, such as \"my-name\""));
    }
    lasting_text(text)
}

/// Names are typed in any letter case.
pub(super) fn check_distinct<'a>(kind: &str, names: impl Iterator<Item = &'a str>) -> Result<(), Mistake> {
    let repeated = names.duplicates_by(|name| name.to_ascii_lowercase()).next();
    repeated.map_or(Ok(()), |name| {
        Err(Mistake::new(format!("there is already {kind} `{name}`")).cure("choose another name"))
    })
}

fn once<T>(what: &str, slot: &mut Option<T>, value: T) -> Result<(), Mistake> {
    let repeated = || Mistake::new(format!("a file can call `{what}` only once")).cure("remove one of the calls");
    slot.replace(value).map_or(Ok(()), |_| Err(repeated()))
}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    fn about(
        name: &str,
        #[starlark(default = "")] summary: &str,
        #[starlark(require = named)] ids: Option<&str>,
        #[starlark(require = named)] start: Option<&str>,
        #[starlark(require = named)] goal: Option<&str>,
    ) -> starlark::Result<NoneType> {
        declare("about", |Draft { header, .. }| {
            let spaces = [("ordered", IdSpace::Ordered), ("1..n", IdSpace::OneToN), ("1..U", IdSpace::UpToBound)];
            header.ids = one_of("ids", ids, &spaces)?;
            header.starts_gathered = one_of("start", start, &[("anywhere", false), ("gathered", true)])?;
            header.aim = one_of("goal", goal, &Aim::ALL.map(|aim| (aim.name(), aim)))?;
            once("about", &mut header.title, (word(name)?, lasting_text(summary)?))
        })
    }

    fn memory<'v>(#[starlark(kwargs)] fields: SmallMap<&'v str, Value<'v>>) -> starlark::Result<NoneType> {
        declare("memory", |draft| {
            fields.into_iter().try_for_each(|(name, initial)| draft.declared.add_field(name, Datum::of(initial)?))
        })
    }

    fn exposes<'v>(
        #[starlark(args)] fields: UnpackTuple<&'v str>,
        #[starlark(kwargs)] domains: SmallMap<&'v str, Value<'v>>,
        eval: &mut Evaluator<'v, '_, '_>,
    ) -> starlark::Result<NoneType> {
        declare("exposes", |Draft { declared, header }| {
            fields.items.into_iter().try_for_each(|name| declared.expose(name))?;
            for (name, domain) in domains {
                let source = Source::of(name, domain, eval.heap())?;
                let is_function = source == Source::Function;
                let name = declared.expose_values(name, source)?;
                if is_function {
                    eval.module().set(&domains::slot(name), domain);
                    header.domains.push((name, eval.call_stack_top_location()));
                }
            }
            Ok(())
        })
    }

    fn exposes_list(name: &str) -> starlark::Result<NoneType> {
        declare("exposes_list", |Draft { declared, .. }| {
            if FILTERS.contains(&name) || declared.field(name).is_some() {
                return Err(taken(name));
            }
            match declared.list.replace(word(name)?) {
                Some(earlier) if earlier != name => {
                    Err(Mistake::new(format!("a robot already exposes the list `{earlier}`"))
                        .cure("it can have only one"))
                }
                _ => Ok(()),
            }
        })
    }

    fn option<'v>(
        name: &str,
        values: UnpackListOrTuple<&'v str>,
        #[starlark(default = "")] meaning: &str,
    ) -> starlark::Result<NoneType> {
        declare("option", |Draft { declared, .. }| {
            let values: Vec<&'static str> = values.items.into_iter().map(word).try_collect()?;
            if values.is_empty() {
                return Err(Mistake::new("an option needs a value").cure("list its values, the default first"));
            }
            check_distinct("a value", values.iter().copied())?;
            declared.options.push(OptionSpec {
                name: word(name)?,
                values: values.leak(),
                meaning: lasting_text(meaning)?,
            });
            check_distinct("an option", declared.options.iter().map(|option| option.name))
        })
    }

    fn variant_of<'v>(script: &str, eval: &mut Evaluator<'v, '_, '_>) -> starlark::Result<NoneType> {
        let base = (script.to_owned(), eval.call_stack_top_location());
        declare("variant_of", |draft| once("variant_of", &mut draft.header.base, base))
    }

    fn replace_phase<'v>(
        name: &str,
        step: StarlarkCallable<'v>,
        eval: &mut Evaluator<'v, '_, '_>,
    ) -> starlark::Result<NoneType> {
        declare("replace_phase", |Draft { header, .. }| {
            eval.module().set(&replacement_slot(header.replacements.len()), step.0);
            header.replacements.push((lasting_text(name)?, eval.call_stack_top_location()));
            check_distinct("a replacement for", header.replacements.iter().map(|&(name, _)| name))
        })
    }
}
