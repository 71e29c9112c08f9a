//! Suite files: which instances a regression check runs. `docs/regress.md` describes the format.

use crate::catalog::Catalog;
use crate::program::Instance;
use crate::study::input::{Document, INSTANCE_FIELDS, Series, Source, Value};
use crate::study::naming::figures;
use itertools::Itertools;

const FORMAT: &str = "ringcheck-suite/1";
const FIELDS: [&str; 3] = ["format", "check", "threshold"];

pub(super) struct Suite {
    pub cases: Vec<Case>,
}

pub(super) struct Case {
    /// Its key in the record. Cases that ask different questions have different names.
    pub name: String,
    /// Its key in a record of release 0.1.0, where that differs. Several cases may share it.
    pub former_name: Option<String>,
    /// Its name, or a script's path as the suite spells it.
    algorithm: String,
    pub kind: Kind,
    /// One for a check. For a threshold, one f and consecutive n. Never empty.
    pub instances: Vec<Instance>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Check,
    Threshold,
}

impl Suite {
    pub fn read(source: &Source, catalog: &Catalog) -> Result<Suite, String> {
        let document = Document::parse(source)?;
        let fields = document.fields(FORMAT, &FIELDS)?;
        let mut cases: Vec<Case> = Vec::new();
        for (name, kind) in [("check", Kind::Check), ("threshold", Kind::Threshold)] {
            for table in fields.optional(name).map_or(Vec::new(), Value::items) {
                cases.extend(cases_of(table, kind, catalog)?);
            }
        }
        if cases.is_empty() {
            return Err(format!("{}: the suite has no [[check]] and no [[threshold]]", source.origin));
        }
        Ok(Suite { cases })
    }

    /// An instance of each script with this file name, and the script's path.
    pub fn scripts_named(&self, file: &str) -> impl Iterator<Item = (&str, &Instance)> {
        let algorithms = self.cases.iter().map(|case| (case.algorithm.as_str(), &case.instances[0]));
        algorithms
            .filter(move |(_, it)| it.about.source().is_some_and(|source| source.main == file))
            .unique_by(|it| it.0)
    }

    /// The first version of the record's format that suits all its instances.
    pub fn format_version(&self) -> usize {
        self.cases.iter().flat_map(|case| &case.instances).map(Instance::format_version).fold(1, usize::max)
    }
}

fn cases_of(table: Value<'_>, kind: Kind, catalog: &Catalog) -> Result<Vec<Case>, String> {
    let fields = table.fields(&[&["algorithm"], &INSTANCE_FIELDS[..]].concat())?;
    let series = Series::new(catalog, fields.required("algorithm")?, &fields)?;
    if kind == Kind::Threshold {
        fields.required("f")?.natural()?;
    }
    let (first, Some(last)) = series.sizes()? else {
        return Err(fields.required("n")?.error("a range in a suite needs an end, as in \"3..6\""));
    };
    let instances = series.instances(first..=last)?;
    Ok(match kind {
        Kind::Check => instances.into_iter().map(|instance| check(&series, instance)).collect(),
        Kind::Threshold => vec![threshold(&series, instances)],
    })
}

fn check(series: &Series<'_>, instance: Instance) -> Case {
    let figures = figures(&[&instance]).into_iter().map(|(name, values)| format!("{name}={}", values[0])).join(" ");
    let (name, algorithm) = (format!("check {} {figures}", series.reading(&instance)), series.algorithm.to_owned());
    Case { name, algorithm, former_name: None, kind: Kind::Check, instances: vec![instance] }
}

fn threshold(series: &Series<'_>, instances: Vec<Instance>) -> Case {
    let (reading, figures) = (series.reading(&instances[0]), figures(&instances.iter().collect_vec()));
    let name = |spell: fn(&str, &[usize]) -> String| {
        let figures = figures.iter().map(|(name, values)| format!("{name}={}", spell(name, values))).join(" ");
        format!("threshold {reading} {figures}")
    };
    let last_only = |name: &str, values: &[usize]| match name {
        "n" => at_each_n(name, values),
        _ => values[values.len() - 1].to_string(),
    };
    let (name, former_name) = (name(at_each_n), name(last_only));
    let former_name = (former_name != name).then_some(former_name);
    Case { name, former_name, algorithm: series.algorithm.to_owned(), kind: Kind::Threshold, instances }
}

/// The ends, if the values stay or go up by one, and otherwise all of them.
fn at_each_n(name: &str, values: &[usize]) -> String {
    let rises_by = |step: usize| values.windows(2).all(|pair| pair[0] + step == pair[1]);
    match name {
        "f" => values[0].to_string(),
        _ if rises_by(0) || rises_by(1) => format!("{}..{}", values[0], values[values.len() - 1]),
        _ => values.iter().join(","),
    }
}
