//! Instances over a range of n, as claim files and suites list them.

use super::document::{Fields, Value};
use super::formula;
use crate::model::IdSpace;
use crate::program::{Catalog, Instance, Request};
use crate::question::Question;
use itertools::Itertools;
use std::ops::RangeInclusive;

/// The fields that name an instance, but for n.
pub(super) struct Series<'a> {
    catalog: &'a Catalog,
    algorithm: &'a str,
    has_id_bound: bool,
    fields: &'a Fields<'a>,
}

impl<'a> Series<'a> {
    pub fn new(catalog: &'a Catalog, algorithm: Value<'a>, fields: &'a Fields<'a>) -> Result<Series<'a>, String> {
        let about = catalog.find(algorithm.text()?).map_err(|cause| algorithm.error(cause))?.about();
        Ok(Series { catalog, algorithm: about.name, has_id_bound: about.ids == IdSpace::UpToBound, fields })
    }

    /// The first n and, unless the range is open, the last.
    pub fn sizes(&self) -> Result<(usize, Option<usize>), String> {
        let field = self.fields.required("n")?;
        let text = field.numeral()?;
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let last = last.trim_start_matches('=').trim();
        match (first.trim().parse(), last.parse()) {
            (Ok(first), _) if last.is_empty() => Ok((first, None)),
            (Ok(first), Ok(last)) if first <= last => Ok((first, Some(last))),
            (Ok(_), Ok(_)) => Err(field.error("the range is empty: its start is above its end")),
            _ => Err(field.error("`n` must be a number such as 21, or a range such as \"3..6\"")),
        }
    }

    pub fn instances(&self, sizes: RangeInclusive<usize>) -> Result<Vec<Instance>, String> {
        sizes.map(|n| self.instance(n)).collect()
    }

    /// Adds one field at a time to a valid request, so that an error points at the field that caused it.
    pub fn instance(&self, n: usize) -> Result<Instance, String> {
        let check = |request: &Request, field: Value<'_>| {
            let instance = Question::check_size("n", n).and_then(|()| self.catalog.instance(request));
            let instance = instance.map_err(|cause| field.error(cause))?;
            Question::check_size("U", instance.params.id_bound()).map_err(|cause| field.error(cause))?;
            Ok::<Instance, String>(instance)
        };
        let id_bound = self.has_id_bound.then_some(n);
        let mut request = Request { algorithm: self.algorithm.to_owned(), n, id_bound, ..Request::default() };
        let mut instance = check(&request, self.fields.required("n")?)?;
        if let Some(field) = self.fields.optional("f") {
            request.f = Some(whole_number(field, n)?);
            instance = check(&request, field)?;
        }
        if let Some(field) = self.fields.optional("id-bound") {
            request.id_bound = Some(whole_number(field, n)?);
            instance = check(&request, field)?;
        }
        for option in self.fields.optional("options").map_or(Ok(Vec::new()), Value::entries)? {
            request.options.push((option.key.to_owned(), option.text()?.to_owned()));
            instance = check(&request, option)?;
        }
        Ok(instance)
    }
}

fn whole_number(field: Value<'_>, n: usize) -> Result<usize, String> {
    let value = formula::evaluate(field.numeral()?, &[("n", n)]).map_err(|cause| field.error(cause))?;
    if value < 0.0 || value.fract() != 0.0 {
        return Err(field.error(format!("`{}` is {value} at n = {n}, and must be a whole number", field.key)));
    }
    Ok(value as usize)
}

/// A formula in the instance's n, f and U.
pub(super) fn quantity(field: Value<'_>, instance: &Instance) -> Result<f64, String> {
    let variables = [("n", instance.n()), ("f", instance.f()), ("U", instance.params.id_bound())];
    formula::evaluate(field.numeral()?, &variables).map_err(|cause| field.error(cause))
}

/// The algorithm, then each option that is not at its default, as `name=value`.
pub(super) fn reading(instance: &Instance) -> String {
    let chosen = instance.params.options().iter().zip(&instance.about.options);
    let changed = chosen.filter(|((_, value), spec)| spec.values.first() != Some(value));
    let options: String = changed.map(|((name, value), _)| format!(" {name}={value}")).collect();
    format!("{}{options}", instance.about.name)
}

/// The reading with n, f and, where the algorithm has one, U.
pub(super) fn title(instance: &Instance) -> String {
    let bound = instance.explicit_id_bound().map_or(String::new(), |bound| format!(" U={bound}"));
    format!("{} n={} f={}{bound}", reading(instance), instance.n(), instance.f())
}

/// A name for a file about this instance, safe on every file system.
pub(crate) fn file_stem(instance: &Instance) -> String {
    let bound = instance.explicit_id_bound().map_or(String::new(), |bound| format!("-u{bound}"));
    let reading = reading(instance).replace(|char: char| !char.is_ascii_alphanumeric(), "-");
    format!("{reading}-n{}-f{}{bound}", instance.n(), instance.f())
}

/// Numbers in short, such as `3..9, 12, 14`.
pub(crate) fn ranges(numbers: impl IntoIterator<Item = usize>) -> String {
    let runs = numbers.into_iter().sorted().dedup().map(|number| (number, number));
    let runs = runs.coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
    runs.map(|(first, last)| if first == last { first.to_string() } else { format!("{first}..{last}") }).join(", ")
}
