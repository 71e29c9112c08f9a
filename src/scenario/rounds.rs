//! The `rounds` of a scenario: what the adversary does.

use super::json::Json;
use crate::model::Flag;
use crate::ring::Move;
use crate::simulate::{Deed, Lie, Placement, RoundScript, Script};
use std::collections::BTreeSet;

/// `script` has its instance and robots already.
pub(super) fn read(field: Json<'_>, script: &Script) -> Result<Vec<RoundScript>, String> {
    let (items, last) = (field.list("`rounds`")?, script.instance.last_round);
    if let Some(extra) = items.get(last) {
        let (name, count) = (script.instance.about.name, items.len());
        return Err(extra.error(format_args!("too many rounds: {count} are listed, but {name} ends with round {last}")));
    }
    items.into_iter().zip(1..).map(|(item, number)| round(item, number, script)).collect()
}

fn round(item: Json<'_>, number: usize, script: &Script) -> Result<RoundScript, String> {
    let what = format!("round {number}");
    let fields = item.fields(&what, &["byzantine", "choices"])?;
    let mut round = RoundScript::default();
    for (robot, value) in by_robot(fields.optional("byzantine"), &format!("`byzantine` of {what}"), script)? {
        let who = format!("robot {} in {what}", robot.label);
        if !robot.byzantine {
            return Err(value.error(format_args!("{who} is honest: only a Byzantine robot can be given a move or lie")));
        }
        round.deeds.insert(robot.id, deed(value, &who, script)?);
    }
    for (robot, value) in by_robot(fields.optional("choices"), &format!("`choices` of {what}"), script)? {
        let choices = if value.is_list() { value.list("a choice")? } else { vec![value] };
        let choices = choices.into_iter().map(|choice| choice.integer("a choice")).collect::<Result<_, _>>()?;
        round.choices.insert(robot.id, choices);
    }
    Ok(round)
}

/// The entries of an object whose keys are IDs.
fn by_robot<'a>(field: Option<Json<'a>>, what: &str, script: &Script) -> Result<Vec<(Placement, Json<'a>)>, String> {
    let mut seen: BTreeSet<u64> = BTreeSet::new();
    let entry = |(key, value): (Json<'a>, Json<'a>)| {
        let label = key.string("a key")?.trim().parse::<u64>();
        let label = label.map_err(|_| key.mismatch(&format!("a key in {what}"), "a robot's ID"))?;
        if !seen.insert(label) {
            return Err(key.error(format_args!("duplicate robot {label} in {what}")));
        }
        let robot =
            labelled(script, label).ok_or_else(|| key.error(format_args!("{what}: no robot has ID {label}")))?;
        Ok((robot, value))
    };
    field.map_or(Ok(Vec::new()), |field| field.entries(what))?.into_iter().map(entry).collect()
}

fn labelled(script: &Script, label: u64) -> Option<Placement> {
    script.robots.binary_search_by_key(&label, |robot| robot.label).ok().map(|index| script.robots[index])
}

fn deed(value: Json<'_>, who: &str, script: &Script) -> Result<Deed, String> {
    let what = format!("the entry for {who}");
    let fields = value.fields(&what, &["shows", "move"])?;
    let mut deed = Deed::default();
    if let Some(step) = fields.optional("move") {
        let sign = step.integer("`move`")?;
        let jump = || step.error(format_args!("{who} cannot jump by {sign} nodes: a move is 1, -1 or 0"));
        deed.step = Move::from_sign(sign).ok_or_else(jump)?;
    }
    if let Some(shows) = fields.optional("shows") {
        deed.lie = lie(shows, script)?;
    }
    Ok(deed)
}

fn lie(shows: Json<'_>, script: &Script) -> Result<Lie, String> {
    let exposure = &script.instance.about.exposure;
    let names: Vec<&str> = exposure.flags.into_iter().chain([exposure.heading, exposure.list]).flatten().collect();
    if names.is_empty() && !shows.entries("`shows`")?.is_empty() {
        return Err(shows.mismatch(&format!("{} exposes nothing, so `shows`", script.instance.about.name), "empty"));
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
    if let Some((value, what)) = field(exposure.heading) {
        lie.heading = Move::from_sign(value.integer(&what)?).ok_or_else(|| value.mismatch(&what, "1, -1 or 0"))?;
    }
    if let Some((value, what)) = field(exposure.list) {
        for item in value.list(&what)? {
            // No program can ask about an ID that belongs to no robot.
            lie.list.extend(labelled(script, item.natural("a listed ID")?).map(|robot| robot.id));
        }
    }
    Ok(lie)
}
