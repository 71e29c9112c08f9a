//! From the text of a scenario to a valid script: the instance and the initial configuration.

use super::cast::Cast;
use super::json::{Fields, Json};
use super::{FORMATS, rounds};
use crate::files;
use crate::model::IdSpace;
use crate::program::{Catalog, Instance, Request, Switches};
use crate::ring::Dir;
use crate::simulate::Script;
use std::path::Path;

/// `violation` describes the run for people, and is never read.
const FIELDS: [&str; 11] =
    ["format", "algorithm", "n", "f", "id_bound", "options", "switches", "ports", "robots", "rounds", "violation"];

pub(crate) fn read(path: &Path, catalog: &Catalog) -> Result<Script, String> {
    parse(&files::read_text(path)?, &path.display().to_string(), catalog)
}

/// `origin` names the text in error messages.
pub(crate) fn parse(text: &str, origin: &str, catalog: &Catalog) -> Result<Script, String> {
    let root = Json::parse(text, origin)?;
    check_format(root)?;
    let fields = root.fields("a scenario", &FIELDS)?;
    fields.required("format")?;
    let instance = instance(&fields, catalog)?;
    let ports = ports(fields.required("ports")?, instance.n())?;
    let mut cast = Cast::read(fields.required("robots")?, &instance)?;
    let rounds = fields.optional("rounds").map_or(Ok(Vec::new()), |list| rounds::read(list, &mut cast))?;
    let (robots, labels) = cast.finish();
    let mut script = Script { instance, ports, robots, rounds, labels };
    script.tidy();
    Ok(script)
}

/// The free text that a valid scenario gives as its `description`.
pub(crate) fn description(text: &str) -> Option<String> {
    Json::parse(text, "").ok()?.fields("", &FIELDS).ok()?.optional("description")?.string("").ok()
}

/// Comes before all other checks, because another version may have other fields.
fn check_format(root: Json<'_>) -> Result<(), String> {
    for (key, value) in root.entries("a scenario")? {
        if key.string("a key")?.trim().eq_ignore_ascii_case("format") {
            let format: String = value.string("`format`")?.trim().chars().take(60).collect();
            if !FORMATS.iter().any(|known| format.eq_ignore_ascii_case(known)) {
                let (format, known) = (format.escape_debug(), FORMATS.join(" and "));
                return Err(value.error(format_args!("unknown format version `{format}`: this program reads {known}")));
            }
        }
    }
    Ok(())
}

/// Adds one field at a time to a valid request, so that an error points at the field that caused it.
fn instance(fields: &Fields<'_>, catalog: &Catalog) -> Result<Instance, String> {
    let (algorithm, n, f) = (fields.required("algorithm")?, fields.required("n")?, fields.required("f")?);
    let mut request = Request { algorithm: algorithm.string("`algorithm`")?, ..Request::default() };
    let ids = catalog.find_named(&request.algorithm).map_err(|cause| algorithm.error(cause))?.about().ids;
    let check = |request: &Request, field: Json<'_>| catalog.instance(request).map_err(|cause| field.error(cause));

    request.n = n.natural("`n`")?;
    request.id_bound = (ids == IdSpace::UpToBound).then_some(request.n);
    check(&request, n)?;
    if let Some(field) = fields.optional("switches") {
        request.switches = switches(field)?;
        check(&request, field)?;
    }
    let id_bound =
        if ids == IdSpace::UpToBound { Some(fields.required("id_bound")?) } else { fields.optional("id_bound") };
    if let Some(id_bound) = id_bound {
        request.id_bound = Some(id_bound.natural("`id_bound`")?);
        check(&request, id_bound)?;
    }
    request.f = Some(f.natural("`f`")?);
    let mut instance = check(&request, f)?;
    for (key, value) in fields.optional("options").map_or(Ok(Vec::new()), |options| options.entries("`options`"))? {
        let name = key.string("a key")?.trim().to_lowercase();
        if request.options.iter().any(|(earlier, _)| *earlier == name) {
            return Err(key.error(format_args!("duplicate option `{name}`")));
        }
        request.options.push((name, value.string("an option's value")?));
        instance = check(&request, key)?;
    }
    Ok(instance)
}

fn switches(field: Json<'_>) -> Result<Switches, String> {
    let fields = field.fields("`switches`", &["equivocate", "fake_ids", "crash", "k", "faulty"])?;
    let is_on = |name: &str| fields.optional(name).map_or(Ok(false), |value| value.boolean(&format!("`{name}`")));
    let count = |name: &str| fields.optional(name).map(|value| value.natural(&format!("`{name}`"))).transpose();
    let (equivocate, fake_ids, crash) = (is_on("equivocate")?, is_on("fake_ids")?, is_on("crash")?);
    Ok(Switches { equivocate, fake_ids, crash, k: count("k")?, faulty: count("faulty")? })
}

fn ports(field: Json<'_>, n: usize) -> Result<Vec<Dir>, String> {
    let port = |sign: char| match sign {
        '+' => Ok(Dir::Plus),
        '-' => Ok(Dir::Minus),
        _ => Err(field.error(format_args!("`ports` may hold only + and -, not {sign:?}"))),
    };
    let text = field.string("`ports`")?;
    let ports: Vec<Dir> = text.chars().filter(|sign| !sign.is_whitespace()).map(port).collect::<Result<_, _>>()?;
    if ports.len() != n {
        return Err(field.error(format_args!("`ports` has {} signs, but needs one for each of {n} nodes", ports.len())));
    }
    Ok(ports)
}
