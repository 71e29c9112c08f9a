//! From a script to the text of a scenario, with one robot and one round to a line.

use super::{FORMATS, embedded, values};
use crate::model::{Bound, Flag};
use crate::program::{Breach, Goal};
use crate::ring::{Dir, Move};
use crate::simulate::{Deed, Lie, Placement, RoundSchedule, Schedule};
use itertools::Itertools;
use serde_json::{Map, Value, json};

/// The same script always gives the same bytes. `breach` is noted for people, and its lemma is
/// stored if it has another bound than its own.
pub(crate) fn to_json(schedule: &Schedule, breach: Option<&Breach>) -> String {
    let has_own_bound = |breach: &Breach| {
        schedule.instance.lemmas().iter().any(|lemma| (lemma.name, Some(lemma.bound)) == (breach.name, breach.bound))
    };
    write(schedule, breach, breach.filter(|breach| !has_own_bound(breach)).and_then(lemma))
}

/// Like [`to_json`], but `replay` finds it violated without being told the lemma.
pub(crate) fn to_failing_json(schedule: &Schedule, breach: &Breach) -> String {
    match schedule.breach(&Goal::of(&schedule.instance)) {
        Ok(Some(_)) => to_json(schedule, Some(breach)),
        _ => write(schedule, Some(breach), lemma(breach)),
    }
}

fn write(schedule: &Schedule, breach: Option<&Breach>, lemma: Option<Value>) -> String {
    let (instance, embedded) = (&schedule.instance, embedded::write(&schedule.instance.about));
    let format = FORMATS[(instance.format_version() - 1).max(usize::from(lemma.is_some() || embedded.is_some()))];
    let mut head = json!({"format": format, "algorithm": instance.about.name, "n": instance.n(), "f": instance.f()});
    if let Some(bound) = instance.explicit_id_bound() {
        head["id_bound"] = bound.into();
    }
    if !instance.params.options().is_empty() {
        head["options"] = instance.params.options().iter().copied().collect();
    }
    if !instance.switches.is_papers_model() {
        head["switches"] = json!(instance.switches);
    }
    if let Some(lemma) = lemma {
        head["lemma"] = lemma;
    }
    if let Some(breach) = breach {
        head["violation"] = json!({"property": breach.name, "round": breach.round});
        if let Some(value) = breach.value {
            head["violation"]["value"] = value.into();
        }
    }
    head["ports"] =
        schedule.ports.iter().map(|&port| if port == Dir::Plus { '+' } else { '-' }).collect::<String>().into();

    let mut lines: Vec<String> = head.as_object().into_iter().flatten().map(entry).collect();
    lines.push(tall_list("robots", schedule.robots.iter().map(|it| robot(it, schedule))));
    lines.push(tall_list("rounds", schedule.rounds.iter().map(|orders| round(orders, schedule))));
    lines.extend(embedded);
    format!("{{\n  {}\n}}\n", lines.join(",\n  "))
}

fn lemma(breach: &Breach) -> Option<Value> {
    let (key, limit) = match breach.bound? {
        Bound::AtMost(limit) => ("at_most", limit),
        Bound::AtLeast(limit) => ("at_least", limit),
        _ => return Some(json!({"name": breach.name})),
    };
    #[expect(clippy::cast_possible_truncation, reason = "it saturates, and no quantity is near the ends of an i64")]
    let limit = if limit.fract() == 0.0 || limit.is_infinite() { json!(limit as i64) } else { json!(limit) };
    Some(json!({"name": breach.name, key: limit}))
}

fn robot(robot: &Placement, schedule: &Schedule) -> Value {
    let mut value = json!({"id": schedule.label(robot.id), "node": robot.node});
    if robot.byzantine {
        value["byzantine"] = true.into();
    }
    value
}

fn round(round: &RoundSchedule, schedule: &Schedule) -> Value {
    let deeds = round.deeds.iter().map(|(&id, it)| (schedule.label(id).to_string(), deed(it, schedule)));
    let choices = round.choices.iter().map(|(&id, choices)| {
        (schedule.label(id).to_string(), if let [only] = choices[..] { json!(only) } else { json!(choices) })
    });
    let removed: Value = round.removed.iter().map(|&id| schedule.label(id)).collect();
    without_defaults([
        (if schedule.instance.switches.crash { "crashed" } else { "vanished" }, removed),
        ("missing_edge", json!(round.missing_edge.map(|edge| [edge, (edge + 1) % schedule.ports.len()]))),
        ("byzantine", without_defaults(deeds)),
        ("choices", without_defaults(choices)),
    ])
}

fn deed(deed: &Deed, schedule: &Schedule) -> Value {
    let lie = |lie: &Lie| [("as", json!(lie.id.map(|id| schedule.label(id)))), ("shows", shows(lie, schedule))];
    // An empty entry stays: its reader is shown nothing, while others are.
    let readers = deed.lies_to.iter().map(|(&id, it)| (schedule.label(id).to_string(), without_defaults(lie(it))));
    without_defaults(lie(&deed.lie).into_iter().chain([("to", readers.collect()), ("move", sign(deed.step))]))
}

fn shows(lie: &Lie, schedule: &Schedule) -> Value {
    let exposure = &schedule.instance.about.exposure;
    let flags = Flag::ALL.map(|flag| (exposure.flags[flag as usize], json!(lie.flags & flag.bit() != 0)));
    let list: Value = lie.list.iter().map(|id| schedule.label(id)).collect();
    let fields = flags.into_iter().chain([(exposure.heading, sign(lie.heading)), (exposure.list, list)]);
    let mut shows = without_defaults(fields.filter_map(|(name, value)| Some((name?, value))));
    // The default of such a field is its first value, so `false` and `null` can be news.
    for (field, index) in lie.values.changed().map(|(field, index)| (&exposure.values[field], index)) {
        shows[field.name] = values::write(index, field, schedule);
    }
    shows
}

fn sign(step: Move) -> Value {
    if step == Move::Stay { Value::Null } else { step.sign().into() }
}

fn without_defaults<K: Into<String>>(fields: impl IntoIterator<Item = (K, Value)>) -> Value {
    let is_default = |value: &Value| match value {
        Value::Null | Value::Bool(false) => true,
        Value::Array(items) => items.is_empty(),
        Value::Object(fields) => Map::is_empty(fields),
        _ => false,
    };
    fields.into_iter().filter(|(_, value)| !is_default(value)).collect()
}

fn tall_list(name: &str, items: impl Iterator<Item = Value>) -> String {
    let items = items.map(|item| format!("\n    {}", inline(&item))).join(",");
    format!("\"{name}\": [{items}{}]", if items.is_empty() { "" } else { "\n  " })
}

fn entry((key, value): (&String, &Value)) -> String {
    format!("{}: {}", json!(key), inline(value))
}

/// One line, with a space after each comma and colon.
fn inline(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(inline).join(", ")),
        Value::Object(fields) => format!("{{{}}}", fields.iter().map(entry).join(", ")),
        _ => value.to_string(),
    }
}
