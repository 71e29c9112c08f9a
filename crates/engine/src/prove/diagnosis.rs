//! Why there is no proof so far, in the words of the algorithm's author.

use super::compile::{Compiled, Compiler};
use crate::checker::automaton::Question;
use crate::checker::views::{Robot, View};
use crate::model::{MemoryRef, tentatively};
use crate::program::Machine;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// Only so many memories are looked into, since a limit may have been reached already.
const MOST_SAMPLED: usize = 4096;

#[derive(Default)]
pub struct Diagnosis {
    /// The field with the most values in one round.
    pub field: Option<Cost<String>>,
    /// The kind of question that has split one step most often, under the names that a script may call it by.
    pub question: Option<Cost<&'static [&'static str]>>,
    /// What the proof that came furthest could not rule out.
    pub situation: Option<String>,
}

pub struct Cost<T> {
    pub cause: T,
    pub round: usize,
    /// At least so many values of the field, or series of answers in the step.
    pub cases: usize,
}

pub(super) fn costliest_question(compiler: &Compiler<'_>) -> Option<Cost<&'static [&'static str]>> {
    let (cases, round, question) = compiler.widest_step?;
    let cause: &[&str] = match question {
        Question::Next { .. } => &["lowest"],
        Question::Listed(_) => &["has_listed"],
        Question::Me => &["id"],
        Question::Rank | Question::Lower(_) | Question::Higher(_) => &["rank"],
        Question::Count(_) | Question::Compare(..) => &["count", "all"],
        Question::Lowest(_) => &["all", "lowest", "find"],
        Question::Pick(..) => &["pick"],
        Question::Unkept(_) | Question::KeptSize => &["all", "lowest"],
        Question::Port => &["lower_port", "reset_sense"],
        Question::Least(..) => &["values", "shown_by"],
        Question::Edges => &["is_open"],
        Question::Either(_) => &["pick_way"],
    };
    Some(Cost { cause, round, cases })
}

pub(super) fn costliest_field(compiler: &Compiler<'_>) -> Option<Cost<String>> {
    let (round, layer) = compiler.layers.iter().enumerate().rev().max_by_key(|(_, layer)| layer.len())?;
    let mut values: FxHashMap<String, FxHashSet<String>> = FxHashMap::default();
    for &((memory, _), _) in layer.iter().step_by(layer.len().div_ceil(MOST_SAMPLED).max(1)) {
        for (name, value) in fields(compiler.machine.as_ref(), memory) {
            values.entry(name).or_default().insert(value);
        }
    }
    let (cases, cause) = values.into_iter().map(|(name, values)| (values.len(), name)).max()?;
    (cases > 2).then_some(Cost { cause, round, cases })
}

/// Read from a description such as `a = 1, b = (2, 3)`, or Rust's `Memory { a: 1, b: (2, 3) }`.
fn fields(machine: &dyn Machine, memory: MemoryRef) -> Vec<(String, String)> {
    let text = machine.undescribed_fields(memory).unwrap_or_else(|| describe(machine, memory));
    let text = text.split_once(" { ").and_then(|(_, rest)| rest.strip_suffix(" }")).unwrap_or(&text);
    let mut depth: i32 = 0;
    let ends_a_field = |letter: char| {
        depth += i32::from("([{".contains(letter)) - i32::from(")]}".contains(letter));
        letter == ',' && depth == 0
    };
    let named = text.split(ends_a_field).filter_map(|field| field.split_once(" = ").or(field.split_once(": ")));
    named.map(|(name, value)| (name.trim().to_owned(), value.to_owned())).collect()
}

/// `reason` is the checker's, for the views after `round`.
pub(super) fn situation(round: usize, reason: &str, compiled: &Compiled, machine: &dyn Machine) -> Option<String> {
    let (view, broken) = reason.strip_prefix("the view `")?.split_once("` breaks ")?;
    let view = View::try_from(view.to_owned()).ok()?;
    let robot = |robot: &Robot| {
        let state = compiled.automaton.state(round, robot.state);
        let who = match robot.ids.exact() {
            Some(id) => format!("robot {id}"),
            None => format!("one of the robots {}..{}", robot.ids.0, robot.ids.1),
        };
        let status = match (state.settled, state.terminated) {
            (true, true) => "has settled and terminated",
            (true, false) => "has settled",
            (false, true) => "has terminated without settling",
            (false, false) => "is still running",
        };
        // In the last round nothing tells memories apart, so an example would say nothing.
        let example =
            compiled.examples[round].get(robot.state as usize).filter(|_| round + 1 < compiled.examples.len());
        let example = example.filter(|_| !state.terminated).map(|&it| format!(" (such as: {})", describe(machine, it)));
        format!("{who} {status}{}", example.unwrap_or_default())
    };
    let honest = view.robots.iter().filter(|robot| robot.is_honest()).collect_vec();
    let places = match honest.iter().map(|robot| robot.place).all_equal() {
        _ if honest.len() == 1 => "",
        true => ", on one node",
        false => ", not all on one node",
    };
    Some(format!(
        "after round {round}, {}{places}. That would break {broken}",
        honest.into_iter().map(robot).join(" and ")
    ))
}

/// The author's `describe` may never have met a memory whose stale fields were reset.
pub(super) fn describe(machine: &dyn Machine, memory: MemoryRef) -> String {
    tentatively(|| machine.describe(memory)).unwrap_or_else(|| "one that `describe` fails on".to_owned())
}
