//! The interactive page: one HTML file with its style, script and data inside.

use super::picture::{Caption, Ink, Width, diagram, embedded, escaped};
use super::recording::{Cell, Recording};
use super::words::{self, Words};
use crate::ring::Move;
use serde_json::{Value, json};
use std::collections::HashMap;

/// The diagram is laid out for a phone, a small window and a large one, so that its labels are never shrunk.
const WIDTHS: [f64; 3] = [330.0, 520.0, 760.0];

/// Each may use what those before it define.
const SCRIPTS: [&str; 7] = [
    include_str!("run.js"),
    include_str!("view.js"),
    include_str!("diagram.js"),
    include_str!("ring.js"),
    include_str!("robots.js"),
    include_str!("story.js"),
    include_str!("controls.js"),
];

pub(crate) fn html(recording: &Recording<'_>) -> String {
    let diagrams = WIDTHS.map(|pixels| diagram(recording, Caption::None, Some(Width { pixels })));
    let mut data = data(recording);
    data["diagrams"] = diagrams.iter().map(|it| json!({"axes": it.axes, "callouts": it.callouts})).collect();
    format!(
        include_str!("page.html"),
        title = escaped(&Words::brief(recording.schedule).instance()),
        style = include_str!("page.css").to_owned() + &Ink::ALL.map(themed).concat(),
        diagram = diagrams.each_ref().map(|diagram| embedded(recording, diagram)).concat(),
        // With no `<` left, no text can end the element that holds the data.
        data = data.to_string().replace('<', "\\u003c"),
        script = SCRIPTS.join("\n"),
    )
}

/// The rules that give the diagram the theme's colour for this ink.
fn themed(ink: Ink) -> String {
    let (hex, name) = (ink.hex(), format!("{ink:?}").to_lowercase());
    ["fill", "stroke"].map(|part| format!(".diagram [{part}=\"#{hex}\"] {{ {part}: var(--{name}); }}\n")).concat()
}

/// IDs are strings, because JavaScript would round a large one.
fn data(recording: &Recording<'_>) -> Value {
    let (schedule, story) = (recording.schedule, &recording.story);
    let robots = schedule.robots.iter().zip(&recording.frames[0]).map(
        |(robot, cell)| json!({"id": schedule.label(robot.id).to_string(), "byzantine": robot.byzantine, "node": cell.body.node}),
    );
    let events = story.numbered_events().map(|(number, event)| {
        let (when, node) = (words::rounds(&event.rounds), event.spot.map(|spot| spot.node));
        let robots = event.robots.iter().filter_map(|&id| schedule.robots.iter().position(|robot| robot.id == id));
        json!({
            "number": number, "kind": event.kind, "round": event.round(), "when": when, "node": node,
            "text": event.text, "robots": robots.collect::<Value>(),
        })
    });
    let phases = words::phases(schedule).into_iter().map(|(name, rounds)| json!({"name": name, "last": rounds.end()}));
    let mut texts = Texts::default();
    let changes = changes(recording, &mut texts);
    let edges = if schedule.instance.switches.dynamic { recording.last() } else { 0 };
    json!({
        "cast": story.cast,
        "description": recording.description,
        "breach": story.breach.map(|breach| json!({"name": breach.name, "round": breach.round})),
        "events": events.collect::<Value>(),
        "remarks": story.remarks,
        "phases": phases.collect::<Value>(),
        "first": recording.first,
        "last": recording.last(),
        "lastOfRun": schedule.instance.last_round,
        "ports": schedule.ports.iter().map(|&port| Move::from(port).sign()).collect::<Value>(),
        "missingEdges": schedule.rounds.iter().map(|round| round.missing_edge).take(edges).collect::<Value>(),
        "robots": robots.collect::<Value>(),
        "changes": changes,
        "texts": texts.list,
    })
}

/// For each frame, the robots whose cell differs from the one before in more than the node.
/// `run.js` names the columns.
fn changes<'a>(recording: &'a Recording<'_>, texts: &mut Texts<'a>) -> Value {
    let schedule = recording.schedule;
    let mut latest: Vec<Value> = vec![Value::Null; schedule.robots.len()];
    let mut change = |(robot, cell): (usize, &'a Cell)| {
        let Cell { body, state, fields, shows, read, reason, follows } = cell;
        let numbers = [state, fields, shows, read, reason].map(|text| texts.number(text));
        let row = json!([
            robot,
            body.entry.sign(),
            Move::from(body.sense).sign(),
            body.status.settled,
            body.status.terminated,
            body.removed,
            follows.map(|id| schedule.label(id).to_string()),
            numbers,
        ]);
        (std::mem::replace(&mut latest[robot], row.clone()) != row).then_some(row)
    };
    recording.frames.iter().map(|cells| cells.iter().enumerate().filter_map(&mut change).collect::<Value>()).collect()
}

/// Each distinct text once.
#[derive(Default)]
struct Texts<'a> {
    list: Vec<&'a str>,
    numbers: HashMap<&'a str, usize>,
}

impl<'a> Texts<'a> {
    fn number(&mut self, text: &'a str) -> usize {
        *self.numbers.entry(text).or_insert_with(|| {
            self.list.push(text);
            self.list.len() - 1
        })
    }
}
