//! Claim files. `docs/claims.md` describes the format.

use super::{Batch, Claim, Outcome, Test, Trial};
use crate::model::Bound;
use crate::program::{Catalog, Goal, Instance, find_name};
use crate::study::document::{Document, Fields, Value};
use crate::study::series::{Series, quantity, reading};
use crate::study::source::Source;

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
const BATCH_FIELDS: [&str; 7] = ["n", "max-n", "f", "id-bound", "options", "outcome", "extreme"];

impl Claim {
    /// `max_n` cuts every range short, and is the end of every open one.
    pub(super) fn read(source: &Source, catalog: &Catalog, max_n: Option<usize>) -> Result<Claim, String> {
        let document = Document::parse(source)?;
        let fields = document.fields(FORMAT, &FIELDS)?;
        let tables = fields.required("instances")?;
        let batches: Vec<Batch> =
            tables.items().into_iter().map(|table| batch(&fields, table, catalog, max_n)).collect::<Result<_, _>>()?;
        Ok(Claim {
            name: one_line(source.stem()),
            source: fields.optional("source").map_or(Ok(""), Value::text).map(one_line)?,
            statement: one_line(fields.required("statement")?.text()?),
            algorithm: batches.first().ok_or_else(|| tables.error("the claim has no instances"))?.first.about.name,
            batches,
        })
    }
}

fn batch(claim: &Fields<'_>, table: Value<'_>, catalog: &Catalog, max_n: Option<usize>) -> Result<Batch, String> {
    let fields = table.fields(&BATCH_FIELDS)?;
    let series = Series::new(catalog, claim.required("algorithm")?, &fields)?;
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
    Ok(Batch { reading: reading(&first), recorded, first, trials })
}

fn outcome(field: Value<'_>) -> Result<Outcome, String> {
    let recordable = [Outcome::Verified, Outcome::Refuted, Outcome::Vacuous];
    find_name("outcome", field.text()?, recordable.map(|it| (it.name(), it))).map_err(|cause| field.error(cause))
}

fn test(claim: &Fields<'_>, instance: &Instance) -> Result<Test, String> {
    let bound = claim.at_most_one(&["at-most", "at-least"])?;
    match (claim.at_most_one(&["properties", "lemma", "memory-bits"])?, bound) {
        (Some(("lemma", lemma)), _) => {
            let bound = bound.map(|(name, field)| {
                quantity(field, instance).map(if name == "at-most" { Bound::AtMost } else { Bound::AtLeast })
            });
            Goal::lemma(instance, lemma.text()?, bound.transpose()?).map(Test::Goal).map_err(|cause| lemma.error(cause))
        }
        (_, Some((name, field))) => Err(field.error(format!("`{name}` goes with `lemma`"))),
        (Some(("memory-bits", field)), None) => quantity(field, instance).map(Test::MemoryBits),
        (Some((_, field)), None) => {
            let names = field.items().into_iter().map(|item| item.text().map(str::to_owned));
            Goal::properties(&names.collect::<Result<Vec<_>, _>>()?).map(Test::Goal).map_err(|cause| field.error(cause))
        }
        (None, None) => Ok(Test::Goal(Goal::all_properties())),
    }
}

/// Text from a file must not break the table or drive the terminal.
fn one_line(text: &str) -> String {
    let words = text.split(|char: char| char.is_whitespace() || char.is_control()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::source::embedded;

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
            let source = Source { name: "c.toml".into(), origin: "c.toml".into(), text: text.into_iter().collect() };
            match Claim::read(&source, &catalog, rng.bool().then(|| rng.usize(3..=64))) {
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
