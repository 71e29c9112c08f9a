//! Instances over a range of n, as claim files and suites list them.

use super::document::{Fields, Value};
use crate::catalog::Catalog;
use crate::model::IdSpace;
use crate::program::{Instance, Request, Trusted};
use crate::question::Question;
use crate::study::formula::{Number, evaluate};
use crate::study::naming::reading;
use std::ops::RangeInclusive;

pub(in crate::study) const INSTANCE_FIELDS: [&str; 13] = [
    "n",
    "f",
    "id-bound",
    "options",
    "k",
    "faulty",
    "equivocate",
    "fake-ids",
    "crash",
    "vanish",
    "oriented",
    "dynamic",
    "trusted",
];

/// The fields that name an instance, but for n.
pub(in crate::study) struct Series<'a> {
    catalog: Catalog,
    /// The algorithm's name, or a script's path as the file spells it: two scripts may share a name.
    pub algorithm: &'a str,
    has_id_bound: bool,
    fields: &'a Fields<'a>,
}

impl<'a> Series<'a> {
    pub fn new(catalog: &Catalog, algorithm: Value<'a>, fields: &'a Fields<'a>) -> Result<Series<'a>, String> {
        let (catalog, typed) = (catalog.relative_to(algorithm.folder()), algorithm.text()?);
        let about = catalog.find(typed).map_err(|cause| algorithm.error(cause))?.about();
        let algorithm = if about.source().is_some() { typed } else { about.name };
        Ok(Series { catalog, algorithm, has_id_bound: about.ids == IdSpace::UpToBound, fields })
    }

    /// What all instances of the series have in common.
    pub fn reading(&self, instance: &Instance) -> String {
        reading(self.algorithm, instance)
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
            _ => Err(field.expected("a number such as 21, or a range such as \"3..6\"")),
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
        let toggles = request.switches.toggles().map(|(name, _)| name);
        for name in ["k", "f", "faulty", "id-bound", "trusted"].into_iter().chain(toggles) {
            let Some(field) = self.fields.optional(name) else { continue };
            let (k, f, switches) = (("k", instance.k()), ("f", instance.f()), &mut request.switches);
            match name {
                "k" => switches.k = Some(count(field, n, &[])?),
                "f" => request.f = Some(count(field, n, &[k])?),
                "faulty" => switches.faulty = Some(count(field, n, &[k, f])?),
                "id-bound" => request.id_bound = Some(count(field, n, &[k, f])?),
                "trusted" => {
                    for item in field.items() {
                        let robot = Trusted::only(count(item, n, &[k, f])?).map_err(|cause| item.error(cause))?;
                        switches.trusted = switches.trusted.and(robot);
                    }
                }
                _ => {
                    let is_on = field.truth()?;
                    switches.toggles().into_iter().filter(|it| it.0 == name).for_each(|it| *it.1 = is_on);
                }
            }
            instance = check(&request, field)?;
        }
        for option in self.fields.optional("options").map_or(Ok(Vec::new()), Value::entries)? {
            request.options.push((option.key.to_owned(), option.word()?.to_owned()));
            instance = check(&request, option)?;
        }
        Ok(instance)
    }
}

/// A formula in n and `others` that must be whole.
fn count(field: Value<'_>, n: usize, others: &[(&str, usize)]) -> Result<usize, String> {
    let value = evaluate(field.numeral()?, &[&[("n", n)], others].concat()).map_err(|cause| field.error(cause))?;
    let cause = || format!("`{}` is {value} at n = {n}, and must be a whole number of robots or IDs", field.key);
    value.as_count().ok_or_else(|| field.error(cause()))
}

/// A formula in the instance's figures.
pub(in crate::study) fn quantity(field: Value<'_>, instance: &Instance) -> Result<Number, String> {
    let (id_bound, faulty) = (instance.params.id_bound(), instance.faulty());
    let variables =
        [("n", instance.n()), ("f", instance.f()), ("U", id_bound), ("k", instance.k()), ("faulty", faulty)];
    evaluate(field.numeral()?, &variables).map_err(|cause| field.error(cause))
}
