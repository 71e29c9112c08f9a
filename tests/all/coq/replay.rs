//! The product's side: the rounds that `ringcheck replay --full` prints.

use super::Trace;
use crate::common::{Outcome, Sandbox};
use itertools::Itertools;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

/// A robot that a round does not name has terminated.
pub fn trace(program: &Path, scenario: &Value) -> Trace {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", scenario.to_string());
    let mut replay = Command::new(program);
    replay.args(["replay", "run.json", "--full"]).current_dir(sandbox.root()).env("NO_COLOR", "1");
    let outcome = Outcome::of(replay.env_remove("CLICOLOR_FORCE"));
    assert!(matches!(outcome.code, Some(0 | 1)), "{}\n{scenario}", outcome.stderr);

    let mut robots: BTreeMap<u64, String> = BTreeMap::new();
    let mut trace = Trace::new();
    for entries in rounds(&outcome.stdout) {
        for entry in entries.iter().filter(|entry| entry.starts_with("robot")) {
            read_entry(entry, &mut robots);
        }
        trace.push(robots.iter().map(|(id, state)| format!("{id}:{state}")).join(" "));
    }
    trace
}

/// The entries of each round, with wrapped lines joined.
fn rounds(output: &str) -> Vec<Vec<String>> {
    let log =
        output.split("\n\n").find(|part| part.trim_start().starts_with("start ")).expect("a log beside the story");
    let column = log.find("robot").into_iter().chain(log.find("Byzantine")).min().expect("the log names robots");
    let mut rounds: Vec<Vec<String>> = Vec::new();
    for line in log.lines() {
        let Some((label, text)) = line.split_at_checked(column) else { continue };
        let label = label.trim();
        if label == format!("round {}", rounds.len() + 1) {
            rounds.push(Vec::new());
        } else if !label.is_empty() {
            continue;
        }
        match rounds.last_mut() {
            Some(entries) if text.starts_with(' ') => *entries.last_mut().unwrap() += &format!(" {}", text.trim()),
            Some(entries) => entries.push(text.to_owned()),
            None => {}
        }
    }
    rounds
}

/// Reads an entry such as `robots 3..5, 9 move +1 to node 2, settle [done]: a reason`.
fn read_entry(entry: &str, robots: &mut BTreeMap<u64, String>) {
    let deed = entry.split(['[', ':']).next().unwrap();
    let mut words = deed.split([' ', ',']).filter(|word| !word.is_empty()).skip(1).peekable();
    let ids: Vec<&str> = words.peeking_take_while(|word| word.starts_with(|it: char| it.is_ascii_digit())).collect();
    let node = words.skip_while(|&word| word != "node").nth(1).unwrap_or_else(|| panic!("no node in `{entry}`"));
    for range in ids {
        let (low, high) = range.split_once("..").unwrap_or((range, range));
        for id in low.parse().unwrap()..=high.parse().unwrap() {
            let state = robots.entry(id).or_default();
            let settled = if state.contains('s') || deed.contains("settle") { "s" } else { "" };
            *state = format!("{node}{settled}{}", if deed.contains("terminate") { "t" } else { "" });
        }
    }
}
