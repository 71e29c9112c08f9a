//! Claim files. `docs/claims.md` describes the format.

use super::parts::{Batch, Claim, Outcome, Test, Trial};
use crate::catalog::Catalog;
use crate::files::printable;
use crate::model::Bound;
use crate::program::{Goal, Instance, find_name};
use crate::study::input::{Document, Fields, INSTANCE_FIELDS, Series, Source, Value, quantity};

const FORMAT: &str = "ringcheck-claim/1";
const FIELDS: [&str; 10] = [
    "format",
    "source",
    "statement",
    "algorithm",
    "properties",
    "lemma",
    "at-most",
    "at-least",
    "memory-bits",
    "instances",
];
const BATCH_FIELDS: [&str; 3] = ["max-n", "outcome", "extreme"];

/// `max_n` cuts every range short, and is the end of every open one.
pub(super) fn read_claim(
    source: &Source,
    catalog: &Catalog,
    max_n: Option<usize>,
    note: &mut dyn FnMut(String),
) -> Result<Claim, String> {
    let document = Document::parse(source)?;
    let claim = document.fields(FORMAT, &FIELDS)?;
    let (tables, mut algorithm, mut batches) = (claim.required("instances")?, None, Vec::new());
    for table in tables.items() {
        let fields = table.fields(&[&INSTANCE_FIELDS[..], &BATCH_FIELDS].concat())?;
        let series = Series::new(catalog, claim.required("algorithm")?, &fields)?;
        batches.push(batch(&claim, &fields, &series, max_n)?);
        algorithm = Some(series.algorithm.to_owned());
    }
    if let Some(list) = claim.optional("properties").filter(|list| list.items().is_empty()) {
        note(format!("note: {}", list.error("`properties` is empty, so all are checked")));
    }
    Ok(Claim {
        name: one_line(source.stem()),
        origin: source.origin.clone(),
        source: one_line(&claim.optional("source").map_or(Ok(String::new()), Value::prose)?),
        statement: one_line(&claim.required("statement")?.prose()?),
        algorithm: algorithm.ok_or_else(|| tables.error("the claim has no instances"))?,
        batches,
    })
}

fn batch(claim: &Fields<'_>, fields: &Fields<'_>, series: &Series<'_>, max_n: Option<usize>) -> Result<Batch, String> {
    let (first, last) = series.sizes()?;
    let last = match (last, fields.optional("max-n")) {
        (Some(last), None) => max_n.map_or(last, |max_n| max_n.min(last)),
        (None, Some(default)) => max_n.unwrap_or(default.natural()?),
        (None, None) => {
            return Err(fields.required("n")?.error("an open range needs `max-n`, where it ends by default"));
        }
        (Some(_), Some(field)) => return Err(field.error("`max-n` goes with an open range, such as n = \"3..\"")),
    };
    let recorded = fields.optional("outcome").map_or(Ok(Outcome::Verified), outcome)?;
    let trial = |instance: Instance| {
        let test = test(claim, &instance)?;
        let recorded_extreme = fields.optional("extreme").map(|field| match &test {
            Test::Goal(Goal::Lemma(_, lemma)) if lemma.bound != Bound::True => quantity(field, &instance),
            _ => Err(field.error("`extreme` goes with a lemma that bounds a quantity")),
        });
        Ok::<Trial, String>(Trial { recorded_extreme: recorded_extreme.transpose()?, instance, test, recorded })
    };
    // A table that is not run is checked for mistakes all the same.
    let first = trial(series.instance(first)?)?.instance;
    let trials = series.instances(first.n()..=last)?.into_iter().map(trial).collect::<Result<_, _>>()?;
    Ok(Batch { reading: series.reading(&first), recorded, first, trials })
}

fn outcome(field: Value<'_>) -> Result<Outcome, String> {
    let recordable = [Outcome::Verified, Outcome::Refuted, Outcome::Vacuous];
    find_name("outcome", field.text()?, recordable.map(|it| (it.name(), it))).map_err(|cause| field.error(cause))
}

fn test(claim: &Fields<'_>, instance: &Instance) -> Result<Test, String> {
    let bound = claim.at_most_one(&["at-most", "at-least"])?;
    match (claim.at_most_one(&["properties", "lemma", "memory-bits"])?, bound) {
        (Some(("lemma", lemma)), _) => {
            let name = lemma.text()?;
            instance.find_lemma(name).map_err(|cause| lemma.error(cause))?;
            let (field, bound) = match bound {
                Some(("at-most", field)) => (field, Some(Bound::AtMost(quantity(field, instance)?.as_f64()))),
                Some((_, field)) => (field, Some(Bound::AtLeast(quantity(field, instance)?.as_f64()))),
                None => (lemma, None),
            };
            Goal::lemma(instance, name, bound).map(Test::Goal).map_err(|cause| field.error(cause))
        }
        (_, Some((name, field))) => Err(field.error(format!("`{name}` goes with `lemma`"))),
        (Some(("memory-bits", field)), None) => quantity(field, instance).map(Test::MemoryBits),
        (Some((_, field)), None) => {
            let names = field.items().into_iter().map(|item| item.text().map(str::to_owned));
            Goal::properties(instance, &names.collect::<Result<Vec<_>, _>>()?)
                .map(Test::Goal)
                .map_err(|cause| field.error(cause))
        }
        (None, None) => Ok(Test::Goal(Goal::of(instance))),
    }
}

/// A statement may be wrapped over several lines.
fn one_line(text: &str) -> String {
    let words = text.split(|char: char| char.is_whitespace() || char.is_control()).filter(|word| !word.is_empty());
    printable(&words.collect::<Vec<_>>().join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::input::embedded;

    #[test]
    fn no_damaged_claim_causes_a_panic() {
        let (catalog, mut rng) = (crate::algorithms::catalog(), fastrand::Rng::with_seed(4));
        let pieces = [
            "\"",
            "[",
            "]]",
            "{",
            "=",
            "\n",
            ".",
            "..",
            "-",
            "0",
            "64",
            "99999999999999999999",
            "1e999",
            "nan",
            "(",
            "^",
            "/0",
            "é",
            "\0",
            "\\",
            "\\f",
            "“",
            "k = 2\n",
            "faulty = \"k\"\n",
            "true",
            "[[instances]]\n",
            "extreme = 1\n",
            "id-bound = 70\n",
            "f = \"n\"\n",
            "lemma = []\n",
        ];
        let originals = Source::built_in(embedded::CLAIMS).unwrap();
        let (mut accepted, mut refused) = (0, 0);
        for _ in 0..4000 {
            let mut text: Vec<char> = rng.choice(&originals).unwrap().text.chars().collect();
            for _ in 0..rng.usize(1..4) {
                let start = rng.usize(..text.len());
                let end = text.len().min(start + rng.usize(..4));
                text.splice(start..end, rng.choice(pieces).unwrap().chars());
            }
            let source = Source { origin: "c.toml".into(), text: text.into_iter().collect(), ..Source::default() };
            match read_claim(&source, &catalog, rng.bool().then(|| rng.usize(3..=64)), &mut drop) {
                Ok(_) => accepted += 1,
                Err(error) => {
                    assert!(error.starts_with("c.toml, line "), "{error}");
                    refused += 1;
                }
            }
        }
        assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
    }
}
