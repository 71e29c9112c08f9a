//! Suite files: which instances a regression check runs. `docs/regress.md` describes the format.

use crate::program::{Catalog, Instance};
use crate::study::document::{Document, Value};
use crate::study::series::Series;
use crate::study::source::Source;

const FORMAT: &str = "ringcheck-suite/1";
const FIELDS: [&str; 3] = ["format", "check", "threshold"];
const CASE_FIELDS: [&str; 5] = ["algorithm", "n", "f", "id-bound", "options"];

pub(super) struct Suite {
    /// Each gives a verdict and, if it holds, the worst-case number of rounds.
    pub checks: Vec<Instance>,
    /// Each has one f and consecutive n, and is never empty.
    pub thresholds: Vec<Vec<Instance>>,
}

impl Suite {
    pub fn read(source: &Source, catalog: &Catalog) -> Result<Suite, String> {
        let document = Document::parse(source)?;
        let fields = document.fields(FORMAT, &FIELDS)?;
        let cases = |name: &str| {
            let tables = fields.optional(name).map_or(Vec::new(), Value::items);
            tables.into_iter().map(|table| case(table, catalog, name == "threshold")).collect::<Result<Vec<_>, _>>()
        };
        let suite = Suite { checks: cases("check")?.concat(), thresholds: cases("threshold")? };
        if suite.checks.is_empty() && suite.thresholds.is_empty() {
            return Err(format!("{}: the suite has no [[check]] and no [[threshold]]", source.origin));
        }
        Ok(suite)
    }
}

fn case(table: Value<'_>, catalog: &Catalog, has_fixed_f: bool) -> Result<Vec<Instance>, String> {
    let fields = table.fields(&CASE_FIELDS)?;
    let series = Series::new(catalog, fields.required("algorithm")?, &fields)?;
    if has_fixed_f {
        fields.required("f")?.natural()?;
    }
    match series.sizes()? {
        (first, Some(last)) => series.instances(first..=last),
        (_, None) => Err(fields.required("n")?.error("a range in a suite needs an end, as in \"3..6\"")),
    }
}
