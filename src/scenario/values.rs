//! An exposed value in the `shows` of a scenario.

use super::cast::Cast;
use super::json::Json;
use crate::model::{Domain, Value, ValueField};
use crate::ring::narrow;
use crate::simulate::Schedule;
use serde_json::json;

/// Its index in the field's domain.
pub(super) fn read(item: Json<'_>, field: &ValueField, cast: &mut Cast<'_>) -> Result<u32, String> {
    let what = format!("`{}`", field.name);
    let value = match &field.domain {
        _ if item.is_null() => Some(Value::None),
        Domain::Ids(None) if !cast.instance.switches.fake_ids => {
            let label = item.natural(&what)?;
            let robot = cast.robot(label).ok_or_else(|| item.error(format_args!("{what}: no robot has ID {label}")))?;
            Some(Value::Id(robot.id))
        }
        Domain::Ids(_) => return Ok(narrow(cast.any_id(item, &what)?.number())),
        Domain::Numbers(_) => Some(Value::Number(item.integer(&what)?)),
        Domain::Listed(_) => {
            let plain = item.integer("").map(Value::Number).or_else(|_| item.boolean("").map(Value::Truth));
            plain.or_else(|_| item.string("").map(|text| Value::Text(text.into()))).ok()
        }
    };
    value.and_then(|it| field.domain.index_of(&it)).ok_or_else(|| item.mismatch(&what, &field.domain.to_string()))
}

pub(super) fn write(index: u32, field: &ValueField, schedule: &Schedule) -> serde_json::Value {
    match field.domain.value(index) {
        Value::Number(number) => json!(number),
        Value::Id(id) => json!(schedule.label(id)),
        Value::Truth(truth) => json!(truth),
        Value::Text(text) => json!(*text),
        _ => json!(null),
    }
}
