//! `ringcheck replay`.

use crate::common::{Outcome, Sandbox, data, ringcheck};
use serde_json::{Map, Value, json};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

fn replay(name: &str, flags: &[&str]) -> Outcome {
    ringcheck(&[&["replay", &data(&format!("scenarios/{name}"))], flags].concat())
}

/// The text without its line breaks and columns.
fn unwrapped(outcome: Outcome) -> Outcome {
    Outcome { stdout: outcome.stdout.split_whitespace().collect::<Vec<_>>().join(" "), ..outcome }
}

fn honest_run(algorithm: &str, n: usize, node: impl Fn(usize) -> usize) -> String {
    let robots: Value = (1..=n).map(|id| json!({"id": id, "node": node(id)})).collect();
    let ports: String = "+-".chars().cycle().take(n).collect();
    json!({"format": "ringcheck-scenario/1", "algorithm": algorithm, "n": n, "f": 1, "ports": ports, "robots": robots})
        .to_string()
}

/// Replays n honest robots, spread out unless the algorithm is `rooted`, and checks that they disperse.
fn disperses(algorithm: &str, n: usize) -> Value {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", honest_run(algorithm, n, |id| if algorithm == "rooted" { 0 } else { id * id % n }));
    let report = sandbox.run(&["replay", "run.json", "--json"]).exits(0).json();
    let mut nodes: Vec<u64> = report["final"].as_object().unwrap().values().filter_map(Value::as_u64).collect();
    nodes.sort_unstable();
    assert!(nodes.into_iter().eq(0..n as u64), "{algorithm}");
    report
}

#[test]
fn the_examples_have_their_expected_outcomes() {
    let expected: Map<String, Value> =
        serde_json::from_slice(&std::fs::read(data("scenarios/expected.json")).unwrap()).unwrap();
    assert_eq!(expected.len(), 7);
    for (name, outcome) in expected {
        let code = i32::from(outcome["verdict"] == "violated");
        let report = replay(&name, &["--json"]).exits(code).json();
        for field in ["verdict", "property", "round", "final"] {
            assert_eq!(report.get(field), outcome.get(field), "{field} of {name}");
        }
        replay(&name, &[]).exits(code).says(if code == 0 { "Holds" } else { "Violated" });
    }
}

#[test]
fn the_report_lists_every_broken_property_and_lemma() {
    let report = replay("opt-collides.json", &["--json"]).json();
    assert_eq!(
        report["violations"],
        json!([{"property": "no-double-settle", "round": 18}, {"property": "dispersion", "round": 21}])
    );
    assert_eq!(
        report["broken_lemmas"],
        json!([{"lemma": "members", "round": 11, "value": 1}, {"lemma": "gathered", "round": 16, "value": 0}])
    );
}

#[test]
fn a_lemma_can_be_judged_instead() {
    let report = replay("opt-collides.json", &["--lemma", "Members", "--json"]).exits(1).json();
    assert_eq!((&report["property"], &report["round"]), (&json!("members"), &json!(11)));
    unwrapped(replay("opt-collides.json", &["--lemma", "members"])).says("the value is 1, and must be at least 2");
    replay("opt-collides.json", &["--lemma", "groups"]).exits(0).says("Holds: lemma groups");
    replay("opt-collides.json", &["--lemma", "subgroup-meets-robot-1"]).exits(0).says("Holds vacuously");
    replay("opt-collides.json", &["--lemma", "gatherd"]).refuses("did you mean `gathered`?");
}

#[test]
fn quiet_rounds_are_folded_unless_the_run_is_asked_for_in_full() {
    let folded = replay("opt-outvoted.json", &[]);
    assert!(folded.stdout.lines().count() < 80, "{}", folded.stdout);
    unwrapped(folded)
        .says("robots 13..21 move -1 to node 19 [subgroup LU]")
        .says("rounds 41..56 no change of course")
        .says("[dispersing, 1..32 to go]")
        .says("rounds 117..148 in turn, robots 7..38 move +1 to nodes 2..33, settle, terminate");
    let full = replay("opt-outvoted.json", &["--full"]).exits(1).stdout;
    assert!((1..=153).all(|round| full.contains(&format!("\n  round {round} "))));
}

#[test]
fn the_text_fits_a_narrow_terminal_and_heeds_no_color() {
    let with = |variables: &[(&str, &str)]| {
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(&["replay", &data("scenarios/opt-outvoted.json")]);
        Outcome::of(command.envs(variables.iter().copied())).exits(1).stdout
    };
    for width in [20, 40, 72] {
        assert!(with(&[("COLUMNS", &width.to_string())]).lines().all(|line| line.chars().count() <= width));
    }
    assert!(!with(&[]).contains('\x1b'));
    assert!(with(&[("CLICOLOR_FORCE", "1")]).contains('\x1b'));
    assert!(!with(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]).contains('\x1b'));
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_intact() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(&["replay", &data("scenarios/opt-outvoted.json"), "--full"]);
    assert_eq!(Outcome::of(command.stdout(Stdio::from(writer))).exits(1).stderr, "");
}

#[test]
fn a_long_run_stops_when_its_reader_leaves() {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", honest_run("mem-opt", 2048, |id| id - 1));
    let mut command = sandbox.command(&["replay", "run.json", "--full"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(10).count(), 10);
    // The four million rounds were not played, so there is no verdict.
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_dash_is_standard_input() {
    let sandbox = Sandbox::new();
    let input = std::fs::File::open(data("scenarios/opt-collides.json")).unwrap();
    assert_eq!(Outcome::of(sandbox.command(&["replay", "-", "--json"]).stdin(input)).exits(1).json()["round"], 18);
    Outcome::of(sandbox.command(&["replay", "-"]).stdin(Stdio::null())).refuses("standard input: the file is empty");
}

#[test]
fn the_same_adversary_can_meet_another_algorithm() {
    replay("rooted.json", &["--with", "time-opt"]).exits(0).says("time-opt, n = 5");
    replay("rooted.json", &["--with", "opt"]).refuses("out of range");
}

#[test]
fn a_trace_carries_its_claims_bound() {
    let sandbox = Sandbox::new();
    let mut scenario: Value = serde_json::from_str(&honest_run("rooted", 3, |_| 0)).unwrap();
    scenario["lemma"] = json!({"name": "rounds", "at_most": 1});
    sandbox.write("run.json", scenario.to_string());
    for flags in [&[][..], &["--lemma", "Rounds"]] {
        let outcome = sandbox.run(&[&["replay", "run.json"], flags].concat()).exits(1);
        unwrapped(outcome).says("the value is 2, and must be at most 1");
    }
}

#[test]
fn a_crowd_disperses_under_time_opt() {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", honest_run("time-opt", 600, |_| 0));
    let ends = sandbox.run(&["replay", "run.json", "--json"]).exits(0).json()["final"].take();
    assert!((1..=600).all(|id| ends[id.to_string()] == id - 1), "{ends}");
}

#[test]
#[cfg(feature = "scripts")]
fn a_scripts_lemma_about_pairs_is_evaluated_in_a_large_run_only_on_request() {
    let (sandbox, script) = (Sandbox::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/time-opt.star"));
    let skipped = |n: usize, flags: &[&str]| {
        sandbox.write("run.json", honest_run("time-opt", n, |_| 0));
        let report = sandbox.run(&[&["replay", "run.json", "--json", "--with", script], flags].concat()).exits(0);
        report.json()["skipped_lemmas"].take()
    };
    assert_eq!(skipped(190, &[]), json!(["blacklist-is-byzantine"]));
    assert_eq!([skipped(20, &[]), skipped(64, &["--lemma", "blacklist-is-byzantine"])], [json!([]), json!([])]);
}

#[test]
fn a_thousand_robots_disperse() {
    for algorithm in ["rooted", "opt", "mem-opt-known-f"] {
        disperses(algorithm, 1000);
    }
    assert_eq!(disperses("time-opt", 1000)["skipped_lemmas"], json!(["blacklist-is-byzantine"]));
}

#[test]
#[ignore = "a million rounds take a minute or two"]
fn a_thousand_robots_disperse_under_mem_opt() {
    assert_eq!(disperses("mem-opt", 1000)["skipped_lemmas"], json!(["honest-stage-gathers", "stays-gathered"]));
}
