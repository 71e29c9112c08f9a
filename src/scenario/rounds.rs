//! The `rounds` of a scenario: what the adversary does.

use super::cast::Cast;
use super::json::{Fields, Json};
use super::values;
use crate::model::{Flag, IdSpace, Value};
use crate::program::Instance;
use crate::ring::{Id, Move};
use crate::simulate::{Deed, Lie, Placement, RoundSchedule};
use std::collections::BTreeSet;

/// A robot under its label, with what the file says of it.
type Entry<'a> = (u64, Placement, Json<'a>);

pub(super) fn read(field: Json<'_>, cast: &mut Cast<'_>) -> Result<Vec<RoundSchedule>, String> {
    let (items, last) = (field.list("`rounds`")?, cast.instance.last_round);
    if let Some(extra) = items.get(last) {
        let (name, count) = (cast.instance.about.name, items.len());
        return Err(extra.error(format_args!("too many rounds: {count} are listed, but {name} ends with round {last}")));
    }
    let mut gone: BTreeSet<Id> = BTreeSet::new();
    let rounds = items.into_iter().zip(1..).map(|(item, number)| round(item, number, cast, &mut gone));
    let rounds: Vec<RoundSchedule> = rounds.collect::<Result<_, _>>()?;
    // The ranks are known only once every faked ID has been met.
    if cast.rank() { read(field, cast) } else { Ok(rounds) }
}

fn round(item: Json<'_>, number: usize, cast: &mut Cast<'_>, gone: &mut BTreeSet<Id>) -> Result<RoundSchedule, String> {
    let what = format!("round {number}");
    let fields = item.fields(&what, &["byzantine", "choices", "crashed", "vanished", "missing_edge"])?;
    let mut round = RoundSchedule::default();
    if let Some(crashed) = switched(&fields, "crashed", "crash", cast.instance.switches.crash)? {
        round.removed = crashed.one_or_list().into_iter().map(|it| crash(it, cast, gone)).collect::<Result<_, _>>()?;
    }
    let vanished = switched(&fields, "vanished", "vanish", cast.instance.switches.vanish)?;
    for item in vanished.into_iter().flat_map(Json::one_or_list) {
        round.removed.insert(vanish(item, cast, gone)?);
    }
    let edge = switched(&fields, "missing_edge", "dynamic", cast.instance.switches.dynamic)?;
    round.missing_edge = edge.map(|edge| missing_edge(edge, cast.instance.n())).transpose()?;
    for (label, robot, value) in by_robot(fields.optional("byzantine"), &format!("`byzantine` of {what}"), cast)? {
        let who = format!("robot {label} in {what}");
        if robot.byzantine && gone.contains(&robot.id) {
            return Err(value.error(format_args!("{who} has vanished, and can neither move nor lie")));
        }
        if !robot.byzantine {
            return Err(value.error(format_args!("{who} is honest: only a Byzantine robot can be given a move or lie")));
        }
        round.deeds.insert(robot.id, deed(value, &who, cast)?);
    }
    for (_, robot, value) in by_robot(fields.optional("choices"), &format!("`choices` of {what}"), cast)? {
        let choices = value.one_or_list().into_iter().map(|choice| choice.integer("a choice"));
        round.choices.insert(robot.id, choices.collect::<Result<_, _>>()?);
    }
    Ok(round)
}

/// A field that only a switch allows.
fn switched<'a>(fields: &Fields<'a>, name: &str, switch: &str, is_on: bool) -> Result<Option<Json<'a>>, String> {
    match fields.optional(name) {
        Some(field) if !is_on => {
            Err(field.error(format_args!("`{name}` needs \"switches\": {{\"{switch}\": true}} in the scenario")))
        }
        field => Ok(field),
    }
}

fn crash(item: Json<'_>, cast: &Cast<'_>, gone: &mut BTreeSet<Id>) -> Result<Id, String> {
    let label: u64 = item.natural("a crashed robot's ID")?;
    let robot = cast.robot(label).ok_or_else(|| item.error(format_args!("`crashed`: no robot has ID {label}")))?;
    if !gone.insert(robot.id) {
        return Err(item.error(format_args!("robot {label} crashes twice: a crash is for good")));
    }
    if cast.is_trusted(robot.id) {
        return Err(item.error(format_args!("robot {label} is trusted, so it cannot crash")));
    }
    if gone.len() > cast.instance.faulty() {
        return Err(item.error(format_args!("robot {label} makes more crashes than {}", cast.fault_bound())));
    }
    Ok(robot.id)
}

fn vanish(item: Json<'_>, cast: &Cast<'_>, gone: &mut BTreeSet<Id>) -> Result<Id, String> {
    let label: u64 = item.natural("a vanished robot's ID")?;
    match cast.robot(label) {
        None => Err(item.error(format_args!("`vanished`: no robot has ID {label}"))),
        Some(robot) if !robot.byzantine => Err(item.error(format_args!("robot {label} is honest, and cannot vanish"))),
        Some(robot) if gone.insert(robot.id) => Ok(robot.id),
        Some(_) => Err(item.error(format_args!("robot {label} vanishes twice: that is for good"))),
    }
}

/// The file names an edge by its two ends, in either order.
fn missing_edge(field: Json<'_>, n: usize) -> Result<usize, String> {
    let ends = field.one_or_list().into_iter().map(|end| end.natural("a node of `missing_edge`"));
    match ends.collect::<Result<Vec<usize>, _>>()?[..] {
        [from, to] if from < n && (from + 1) % n == to => Ok(from),
        [to, from] if from < n && (from + 1) % n == to => Ok(from),
        _ => {
            Err(field.mismatch("`missing_edge`", &format!("two neighbouring nodes, such as [0, 1] or [{}, 0]", n - 1)))
        }
    }
}

/// The entries of an object whose keys are IDs.
fn by_robot<'a>(field: Option<Json<'a>>, what: &str, cast: &Cast<'_>) -> Result<Vec<Entry<'a>>, String> {
    let mut seen: BTreeSet<u64> = BTreeSet::new();
    let entry = |(key, value): (Json<'a>, Json<'a>)| {
        let label = key.string("a key")?.trim().parse::<u64>();
        let label = label.map_err(|_| key.mismatch(&format!("a key in {what}"), "a robot's ID"))?;
        if !seen.insert(label) {
            return Err(key.error(format_args!("duplicate robot {label} in {what}")));
        }
        let robot = cast.robot(label).ok_or_else(|| key.error(format_args!("{what}: no robot has ID {label}")))?;
        Ok((label, robot, value))
    };
    field.map_or(Ok(Vec::new()), |field| field.entries(what))?.into_iter().map(entry).collect()
}

fn deed(value: Json<'_>, who: &str, cast: &mut Cast<'_>) -> Result<Deed, String> {
    let what = format!("the entry for {who}");
    let fields = value.fields(&what, &["shows", "move", "as", "to"])?;
    let mut deed = Deed::default();
    if let Some(step) = fields.optional("move") {
        let sign = step.integer("`move`")?;
        let jump = || step.error(format_args!("{who} cannot jump by {sign} nodes: a move is 1, -1 or 0"));
        deed.step = Move::from_sign(sign).ok_or_else(jump)?;
    }
    deed.lie = lie(&fields, cast)?;
    let readers = switched(&fields, "to", "equivocate", cast.instance.switches.equivocate)?;
    for (label, reader, value) in by_robot(readers, &format!("`to` of {who}"), cast)? {
        if reader.byzantine {
            return Err(value.error(format_args!("robot {label} is Byzantine: only an honest robot reads")));
        }
        let what = format!("what robot {label} is shown by {who}");
        deed.lies_to.insert(reader.id, lie(&value.fields(&what, &["shows", "as"])?, cast)?);
    }
    Ok(deed)
}

fn lie(fields: &Fields<'_>, cast: &mut Cast<'_>) -> Result<Lie, String> {
    let lie = fields.optional("shows").map_or(Ok(Lie::default()), |field| shows(field, cast))?;
    let id = switched(fields, "as", "fake_ids", cast.instance.switches.fake_ids)?;
    Ok(Lie { id: id.map(|id| cast.any_id(id, "`as`")).transpose()?, ..lie })
}

fn shows(shows: Json<'_>, cast: &mut Cast<'_>) -> Result<Lie, String> {
    let instance = cast.instance;
    let exposure = &instance.about.exposure;
    let names = exposure.flags.into_iter().chain([exposure.heading, exposure.list]).flatten();
    let names: Vec<&str> = names.chain(exposure.values.iter().map(|field| field.name)).collect();
    if names.is_empty() && !shows.entries("`shows`")?.is_empty() {
        return Err(shows.mismatch(&format!("{} exposes nothing, so `shows`", instance.about.name), "empty"));
    }
    let fields = shows.fields("`shows`", &names)?;
    let field = |name: Option<&str>| name.and_then(|name| Some((fields.optional(name)?, format!("`{name}`"))));
    let mut lie = Lie::default();
    for flag in Flag::ALL {
        if let Some((value, what)) = field(exposure.flags[flag as usize])
            && value.boolean(&what)?
        {
            lie.flags |= flag.bit();
        }
    }
    for (number, field) in exposure.values.iter().enumerate() {
        // Where None is not among the values, `null` counts as left out, as it does elsewhere.
        let is_given = |item: &Json<'_>| !item.is_null() || field.domain.index_of(&Value::None).is_some();
        if let Some(item) = fields.nullable(field.name).filter(is_given) {
            lie.values.set(number, values::read(item, field, cast)?);
        }
    }
    if let Some((value, what)) = field(exposure.heading) {
        lie.heading = Move::from_sign(value.integer(&what)?).ok_or_else(|| value.mismatch(&what, "1, -1 or 0"))?;
    }
    if let Some((value, what)) = field(exposure.list) {
        for item in value.list(&what)? {
            if instance.about.ids != IdSpace::Ordered {
                // A script can name every ID up to the limit, whether or not a robot has it, and no other.
                let number = usize::try_from(item.natural::<u64>("a listed ID")?).ok();
                lie.list.extend(number.filter(|it| (1..=Instance::MAX_SIZE).contains(it)).map(Id::new));
            } else if instance.switches.fake_ids {
                lie.list.insert(cast.any_id(item, "a listed ID")?);
            } else {
                // Where only the order of IDs matters, no program can ask about one that belongs to no robot.
                lie.list.extend(cast.robot(item.natural("a listed ID")?).map(|robot| robot.id));
            }
        }
    }
    Ok(lie)
}
