//! From the text of a scenario to a valid script: the instance and the initial configuration.

use super::json::{Fields, Json};
use super::{FORMAT, rounds};
use crate::files;
use crate::model::IdSpace;
use crate::program::{Catalog, Instance, Request};
use crate::ring::{Dir, Id};
use crate::simulate::{Placement, Script};
use std::path::Path;

/// `violation` describes the run for people, and is never read.
const FIELDS: [&str; 10] =
    ["format", "algorithm", "n", "f", "id_bound", "options", "ports", "robots", "rounds", "violation"];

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
    let robots = robots(fields.required("robots")?, &instance)?;
    let mut script = Script { instance, ports, robots, rounds: Vec::new() };
    if let Some(list) = fields.optional("rounds") {
        script.rounds = rounds::read(list, &script)?;
    }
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
            if !format.eq_ignore_ascii_case(FORMAT) {
                let format = format.escape_debug();
                return Err(value.error(format_args!("unknown format version `{format}`: this program reads {FORMAT}")));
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

fn robots(field: Json<'_>, instance: &Instance) -> Result<Vec<Placement>, String> {
    let (items, n) = (field.list("`robots`")?, instance.n());
    if items.len() != n {
        return Err(field.error(format_args!("`robots` lists {} robots, but n = {n}", items.len())));
    }
    let mut robots: Vec<Placement> = Vec::new();
    for item in items {
        let robot = robot(item, instance)?;
        check_against_earlier(&robot, &robots, instance).map_err(|cause| item.error(cause))?;
        robots.push(robot);
    }
    robots.sort_by_key(|robot| robot.label);
    for (index, robot) in robots.iter_mut().enumerate() {
        robot.id = Id::new(if instance.about.ids == IdSpace::Ordered { index + 1 } else { robot.label as usize });
    }
    Ok(robots)
}

/// The robot's `id` is provisional, as a rank needs all the labels.
fn robot(item: Json<'_>, instance: &Instance) -> Result<Placement, String> {
    let fields = item.fields("a robot", &["id", "node", "byzantine"])?;
    let (id_field, node_field) = (fields.required("id")?, fields.required("node")?);
    let label: u64 = id_field.natural("`id`")?;
    let (name, n, highest) = (instance.about.name, instance.n(), instance.params.id_bound() as u64);
    if instance.about.ids != IdSpace::Ordered && !(1..=highest).contains(&label) {
        return Err(id_field.error(format_args!("ID {label} is out of range: {name} has IDs in 1..{highest}")));
    }
    let node = node_field.integer("`node`")?;
    let node = usize::try_from(node).ok().filter(|&node| node < n).ok_or_else(|| {
        node_field.error(format_args!("robot {label} is on node {node}, off the ring: the nodes are 0..{}", n - 1))
    })?;
    let byzantine = fields.optional("byzantine").map_or(Ok(false), |flag| flag.boolean("`byzantine`"))?;
    Ok(Placement { id: Id::new(1), label, node, byzantine })
}

fn check_against_earlier(robot: &Placement, earlier: &[Placement], instance: &Instance) -> Result<(), String> {
    let (label, f) = (robot.label, instance.f());
    if earlier.iter().any(|other| other.label == label) {
        return Err(format!("duplicate ID {label}: each robot needs its own"));
    }
    if robot.byzantine && earlier.iter().filter(|other| other.byzantine).count() == f {
        return Err(format!("robot {label} makes more Byzantine robots than f = {f}"));
    }
    match earlier.iter().find(|other| !other.byzantine) {
        Some(other) if instance.about.starts_gathered && !robot.byzantine && other.node != robot.node => Err(format!(
            "{} needs all honest robots to start on one node, but robot {} is on node {} and robot {label} on node {}",
            instance.about.name, other.label, other.node, robot.node
        )),
        _ => Ok(()),
    }
}
