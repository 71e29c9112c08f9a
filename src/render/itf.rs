//! The run in the Informal Trace Format of Apalache and Quint.

use super::recording::{Cell, Recording};
use super::words::Words;
use crate::ring::Move;
use itertools::Itertools;
use serde_json::{Value, json};

/// One state to a line.
pub(crate) fn itf(recording: &Recording<'_>) -> String {
    let (script, breach) = (recording.script, recording.story.breach);
    let meta = json!({
        "format": "ITF",
        "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
        "source": Words::complete(script).instance(),
        "description": recording.description.as_ref().unwrap_or(&recording.story.cast),
        "status": breach.map_or("ok".to_owned(), |it| format!("violation of {} in round {}", it.name, it.round)),
    });
    let ports: Value = script.ports.iter().map(|&port| integer(Move::from(port).sign())).collect();
    let mut states = recording.frames.iter().enumerate().map(|(index, cells)| {
        let robots = cells.iter().map(|cell| json!([integer(script.label(cell.body.id)), robot(cell)]));
        json!({
            "#meta": {"index": index},
            "n": integer(script.instance.n()),
            "f": integer(script.instance.f()),
            "ports": ports,
            "round": integer(recording.first + index),
            "robots": {"#map": robots.collect::<Value>()},
        })
    });
    let names = r#""params": ["n", "f", "ports"], "vars": ["round", "robots"]"#;
    format!("{{\"#meta\": {meta},\n{names},\n\"states\": [\n{}\n]}}\n", states.join(",\n"))
}

fn robot(Cell { body, state, shows, .. }: &Cell) -> Value {
    json!({
        "node": integer(body.node),
        "byzantine": body.byzantine,
        "move": integer(body.entry.sign()),
        "sense": integer(if body.byzantine { 0 } else { Move::from(body.sense).sign() }),
        "settled": body.status.settled,
        "terminated": body.status.terminated,
        "memory": **state,
        "shows": **shows,
    })
}

fn integer(number: impl ToString) -> Value {
    json!({"#bigint": number.to_string()})
}
