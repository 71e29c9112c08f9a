//! A frozen script: one file with the text of a script and of all that it loads, which no edit or link can change.

use crate::files::{read_text, shown};
use crate::model::Source;
use serde::Deserialize;
use serde_json::{Value, json};
use std::path::Path;

const FORMAT: &str = "ringcheck-script/1";

pub(crate) fn is_frozen(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("frozen"))
}

pub(crate) fn freeze(source: &Source) -> String {
    format!("{:#}\n", json!({"format": FORMAT, "script": source}))
}

pub(super) fn read(path: &Path) -> Result<Source, String> {
    let damaged = |error: serde_json::Error| format!("{} is not as `freeze` wrote it: {error}", shown(path));
    let file: Value = serde_json::from_str(&read_text(path)?).map_err(damaged)?;
    match file.get("format") {
        Some(format) if format != FORMAT => {
            Err(format!("{} has the unknown format {format}; this version reads {FORMAT}", shown(path)))
        }
        _ => Source::deserialize(file.get("script").unwrap_or(&Value::Null)).map_err(damaged),
    }
}
