//! From the text of a scenario to a valid run.

use super::cast::Cast;
use super::embedded::Embedded;
use super::json::{Fields, Json, with_lookalike};
use super::{FORMATS, question, rounds};
use crate::catalog::Catalog;
use crate::program::{Goal, Instance, Program};
use crate::ring::Dir;
use crate::simulate::Schedule;
use std::sync::Arc;

const FIELDS: [&str; 13] = [
    "format",
    "algorithm",
    "n",
    "f",
    "id_bound",
    "options",
    "switches",
    "lemma",
    "ports",
    "robots",
    "rounds",
    "violation",
    "script",
];

/// A run, with what its file says about it.
pub(crate) struct Scenario {
    pub schedule: Schedule,
    /// What to judge in place of the properties.
    pub lemma: Option<Goal>,
    /// The name in `violation`. It is for people, and decides nothing.
    pub noted: Option<String>,
    pub description: Option<String>,
    /// The script that it holds, if that is what runs.
    pub embedded: Option<Embedded>,
}

/// The run alone.
pub(crate) fn parse(text: &str, origin: &str, catalog: &Catalog) -> Result<Schedule, String> {
    Ok(Scenario::parse(text, origin, catalog, None)?.schedule)
}

impl Scenario {
    /// `origin` names the text in error messages. `instead` replaces its algorithm. No file is read.
    pub fn parse(
        text: &str,
        origin: &str,
        catalog: &Catalog,
        instead: Option<Arc<dyn Program>>,
    ) -> Result<Scenario, String> {
        let root = Json::parse(text, origin)?;
        check_format(root)?;
        let fields = root.fields("a scenario", &FIELDS)?;
        fields.required("format")?;
        let (program, embedded) = instead.map_or_else(|| program(&fields, catalog), |program| Ok((program, None)))?;
        let instance = question::instance(&fields, &program)?;
        let lemma = fields.optional("lemma").map(|field| question::lemma(field, &instance)).transpose()?;
        let ports = ports(fields.required("ports")?, &instance)?;
        let mut cast = Cast::read(fields.required("robots")?, &instance)?;
        let rounds = fields.optional("rounds").map_or(Ok(Vec::new()), |list| rounds::read(list, &mut cast))?;
        let (robots, labels) = cast.finish();
        let mut schedule = Schedule { instance, ports, robots, rounds, labels };
        schedule.tidy();
        let description = fields.optional("description").and_then(Json::prose);
        Ok(Scenario { schedule, lemma, noted: noted(&fields), description, embedded })
    }
}

fn noted(fields: &Fields<'_>) -> Option<String> {
    let violation = fields.optional("violation")?.fields("", &["property", "round", "value"]).ok()?;
    violation.optional("property")?.string("").ok()
}

/// A scenario may come from a stranger, so a path in it is never followed.
fn program(fields: &Fields<'_>, catalog: &Catalog) -> Result<(Arc<dyn Program>, Option<Embedded>), String> {
    let algorithm = fields.required("algorithm")?;
    let name = algorithm.string("`algorithm`")?;
    let find = |catalog: &Catalog| catalog.find_named(&name).map_err(|it| algorithm.error(with_lookalike(it, &name)));
    match fields.optional("script") {
        Some(field) => {
            let embedded = Embedded::read(field)?;
            let own = Catalog::of_source(embedded.source.clone());
            let own = own.map_err(|cause| field.error(format_args!("in the script that this file holds: {cause}")))?;
            Ok((find(&own)?, Some(embedded)))
        }
        None if name.to_lowercase().ends_with(".star") => {
            let name = name.escape_debug();
            Err(algorithm.error(format_args!("a scenario does not open other files: add --with {name} to the command")))
        }
        None => Ok((find(catalog)?, None)),
    }
}

/// Comes before all other checks, because another version may have other fields.
fn check_format(root: Json<'_>) -> Result<(), String> {
    for (key, value) in root.entries("a scenario")? {
        if key.string("a key")?.trim().eq_ignore_ascii_case("format") {
            let format: String = value.string("`format`")?.trim().chars().take(60).collect();
            if !FORMATS.iter().any(|known| format.eq_ignore_ascii_case(known)) {
                let (format, known) = (format.escape_debug(), FORMATS.join(", "));
                return Err(value.error(format_args!("unknown format version `{format}`: this program reads {known}")));
            }
        }
    }
    Ok(())
}

fn ports(field: Json<'_>, instance: &Instance) -> Result<Vec<Dir>, String> {
    let port = |sign: char| match sign {
        '+' => Ok(Dir::Plus),
        '-' => Ok(Dir::Minus),
        _ => {
            Err(field.error(with_lookalike(format!("`ports` may hold only + and -, not {sign:?}"), &sign.to_string())))
        }
    };
    let text = field.string("`ports`")?;
    let ports: Vec<Dir> = text.chars().filter(|sign| !sign.is_whitespace()).map(port).collect::<Result<_, _>>()?;
    if instance.switches.oriented && ports.windows(2).any(|pair| pair[0] != pair[1]) {
        return Err(field.error("under `oriented`, `ports` must hold only + or only -"));
    }
    let n = instance.n();
    if ports.len() != n {
        return Err(field.error(format_args!("`ports` has {} signs, but needs one for each of {n} nodes", ports.len())));
    }
    Ok(ports)
}
