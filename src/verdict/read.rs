//! Reading files of reports, and saying which shard a damaged one was.

use super::{Report, Shard};
use crate::files::printable;
use itertools::Itertools;
use serde::Deserialize;
use serde_json::{Deserializer, Value};

/// Text that is not a report.
struct Damage {
    line: usize,
    cause: String,
    /// If the text still tells.
    shard: Option<Shard>,
}

/// The reports in `files`, each with its file. A file is given as its name and its text.
pub(crate) fn read_reports(files: &[(String, String)]) -> Result<Vec<(String, Report)>, String> {
    let (mut reports, mut first_damage) = (Vec::new(), None);
    for (origin, text) in files {
        for entry in entries(text) {
            match entry {
                // A shard that was cut short before it had read its question is simply missing.
                Ok((_, value)) if value.get("format").is_none() && value["verdict"] == "incomplete" => {}
                Ok((line, value)) => {
                    let report = report(value).map_err(|why| format!("{origin}: {why} (line {line})"))?;
                    reports.push((origin.clone(), report));
                }
                Err(damage) => drop(first_damage.get_or_insert((origin, damage))),
            }
        }
    }
    let Some((origin, Damage { line, cause, shard })) = first_damage else { return Ok(reports) };
    let culprit = shard.map_or_else(|| suspects(origin, &reports), |shard| format!("shard {shard}"));
    Err(format!("{origin}: not a report from `check --json`: line {line} {cause}. Run {culprit} again"))
}

/// Each JSON value with its line. After damage it goes on at the next line that opens an object.
fn entries(text: &str) -> impl Iterator<Item = Result<(usize, Value), Damage>> {
    let (mut rest, mut line) = (text, 1);
    let mut skip = move |bytes: usize| {
        line += rest[..bytes].matches('\n').count();
        rest = &rest[bytes..];
        (rest, line)
    };
    std::iter::from_fn(move || {
        let (rest, _) = skip(0);
        let (rest, line) = skip(rest.len() - rest.trim_start().len());
        let mut values = Deserializer::from_str(rest).into_iter::<Value>();
        let (length, entry) = match values.next()? {
            Ok(value) if value.is_object() => (values.byte_offset(), Ok((line, value))),
            _ => {
                let length = rest.find("\n{").unwrap_or(rest.len());
                (length, Err(damage(&rest[..length], line)))
            }
        };
        skip(length);
        Some(entry)
    })
}

fn damage(text: &str, line: usize) -> Damage {
    if text.starts_with('{') {
        let shard =
            text.split_once("\"shard\":").and_then(|(_, it)| Shard::deserialize(&mut Deserializer::from_str(it)).ok());
        return Damage { line, cause: "is cut off or damaged".to_owned(), shard };
    }
    let first = text.lines().next().unwrap_or_default();
    let shard = first.split_once(", shard ").and_then(|(_, it)| it.split(':').next()?.parse().ok());
    let start = printable(&first.chars().take(40).collect::<String>());
    let cause =
        format!("begins \"{start}\". A shard needs --json, and its progress must stay out of the file: no 2>&1");
    Damage { line, cause, shard }
}

fn report(value: Value) -> Result<Report, String> {
    let format = value.get("format").and_then(Value::as_str);
    let format = format.ok_or("not a report from `check --json`: it has no format")?;
    if !Report::FORMATS.contains(&format) {
        return Err(format!("unknown format {format:?}; this version reads {}", Report::FORMATS.join(", ")));
    }
    serde_json::from_value(value).map_err(|error| format!("a damaged report: {}", printable(&error.to_string())))
}

/// The one shard that the file's other lines are from, or else those that lack a report.
fn suspects(origin: &str, reports: &[(String, Report)]) -> String {
    let own = reports.iter().filter(|(file, _)| file == origin).filter_map(|(_, report)| report.shard);
    if let Ok(shard) = own.dedup().exactly_one() {
        return format!("shard {shard}");
    }
    let count = reports.iter().find_map(|(_, report)| report.shard).map_or(0, |shard| shard.count);
    let reported = reports.iter().filter_map(|(_, report)| Some(report.shard?.index)).counts();
    let most = reported.values().max().copied().unwrap_or(1);
    let short = (0..count).filter(|index| reported.get(index).is_none_or(|&lines| lines < most));
    match &short.take(4).map(|index| Shard { index, count }).collect_vec()[..] {
        few @ ([_] | [_, _] | [_, _, _]) => format!("shard {}", few.iter().join(" and shard ")),
        _ => "the shard that wrote it".to_owned(),
    }
}
