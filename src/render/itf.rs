//! The run in the Informal Trace Format of Apalache and Quint.

use super::recording::{Cell, Recording};
use super::words::Words;
use crate::ring::Move;
use itertools::Itertools;
use serde_json::{Value, json};

/// Apalache wants every field of a state declared as a variable, with a type. It reads a record only if
/// its type has square brackets.
const VARIABLES: [(&str, &str); 6] = [
    ("n", "Int"),
    ("f", "Int"),
    ("switches", "Set(Str)"),
    ("ports", "Seq(Int)"),
    ("round", "Int"),
    (
        "robots",
        "Int -> [node: Int, byzantine: Bool, crashed: Bool, move: Int, sense: Int, settled: Bool, terminated: Bool, \
         memory: Str, shows: Str]",
    ),
];

/// On a dynamic ring: the two ends of the edge that was missing in the round, or no nodes.
const MISSING_EDGE: (&str, &str) = ("missing_edge", "Set(Int)");

/// One state to a line.
pub(crate) fn itf(recording: &Recording<'_>) -> String {
    let (schedule, breach) = (recording.schedule, recording.story.breach);
    let is_dynamic = schedule.instance.switches.dynamic;
    let variables = || VARIABLES.into_iter().chain(is_dynamic.then_some(MISSING_EDGE));
    let mut meta = json!({
        "format": "ITF",
        "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
        "source": Words::complete(schedule).instance(),
        "description": recording.description.as_ref().unwrap_or(&recording.story.cast),
        "status": breach.map_or("ok".to_owned(), |it| format!("violation of {} in round {}", it.name, it.round)),
        "varTypes": variables().collect::<Value>(),
    });
    if let Some(source) = schedule.instance.about.source() {
        meta["script"] = source.main.as_str().into();
    }
    let ports: Value = schedule.ports.iter().map(|&port| integer(Move::from(port).sign())).collect();
    let mut states = recording.frames.iter().enumerate().map(|(index, cells)| {
        let robots = cells.iter().map(|cell| json!([integer(schedule.label(cell.body.id)), robot(cell)]));
        let mut state = json!({
            "#meta": {"index": index},
            "n": integer(schedule.instance.n()),
            "f": integer(schedule.instance.f()),
            "switches": {"#set": schedule.instance.switches.flags()},
            "ports": ports,
            "round": integer(recording.first + index),
            "robots": {"#map": robots.collect::<Value>()},
        });
        if is_dynamic {
            let edge = schedule.orders(recording.first + index).missing_edge;
            let ends = edge.into_iter().flat_map(|edge| [edge, (edge + 1) % schedule.ports.len()]);
            state[MISSING_EDGE.0] = json!({"#set": ends.map(integer).collect::<Value>()});
        }
        state
    });
    let names: Value = variables().map(|(name, _)| name).collect();
    format!("{{\"#meta\": {meta},\n\"vars\": {names},\n\"states\": [\n{}\n]}}\n", states.join(",\n"))
}

fn robot(Cell { body, state, shows, .. }: &Cell) -> Value {
    json!({
        "node": integer(body.node),
        "byzantine": body.byzantine,
        "crashed": body.removed,
        "move": integer(body.entry.sign()),
        "sense": integer(if body.byzantine { 0 } else { Move::from(body.sense).sign() }),
        "settled": body.status.settled,
        "terminated": body.status.terminated,
        "memory": string(state),
        "shows": string(shows),
    })
}

/// Apalache takes a word such as `a_OF_B` for a constant, and refuses it as a string.
fn string(text: &str) -> String {
    let is_word = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    format!("{text}{}", if is_word && text.contains("_OF_") { " " } else { "" })
}

fn integer(number: impl ToString) -> Value {
    json!({"#bigint": number.to_string()})
}
