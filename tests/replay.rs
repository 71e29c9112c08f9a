//! `ringcheck replay`.

mod common;

use common::{Outcome, Sandbox, data, ringcheck};
use serde_json::{Map, Value, json};
use std::process::Stdio;

fn replay(name: &str, flags: &[&str]) -> Outcome {
    ringcheck(&[&["replay", &data(&format!("scenarios/{name}"))], flags].concat())
}

/// The text without its line breaks and columns.
fn unwrapped(outcome: Outcome) -> Outcome {
    Outcome { stdout: outcome.stdout.split_whitespace().collect::<Vec<_>>().join(" "), ..outcome }
}

/// Replays n honest robots, spread out unless the algorithm is `rooted`, and checks that they disperse.
fn disperses(algorithm: &str, n: usize) -> Value {
    let robots = (1..=n).map(|id| json!({"id": id, "node": if algorithm == "rooted" { 0 } else { id * id % n }}));
    let scenario = json!({
        "format": "ringcheck-scenario/1", "algorithm": algorithm, "n": n, "f": 1,
        "ports": "+-".repeat(n / 2), "robots": robots.collect::<Value>(),
    });
    let sandbox = Sandbox::new();
    sandbox.write("run.json", scenario.to_string());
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
fn the_story_tells_cause_and_effect() {
    unwrapped(replay("opt-outvoted.json", &[]))
        .says("opt, n = 38, f = 2: robots 2, 3 are Byzantine.")
        .says("After sub-phase 2: 34 robots (1, 6..38) on node 0; robots 4, 5 on node 8.")
        .says("round 78 Opposite senses split the robots on node 0 [member]: robot 1 moves +1; robots 6..38 move -1.")
        .says("round 86 Lie on node 8: Byzantine robots 2, 3 show member, so robots 4, 5 move -1 [joined a quorum]")
        .says("Without this lie there is no violation.")
        .says("round 115 The first lemma to break is gathered")
        .says("round 131 Violated: no-double-settle. Honest robots 4, 21 are settled on the same node, 16.");
}

#[test]
fn a_lie_that_changes_nothing_is_not_in_the_story() {
    let outcome = replay("opt-collides.json", &[]).says("Byzantine robot 1 shows member").says("leads robot 4");
    assert!(!outcome.stdout.contains("Lie on node"), "{}", outcome.stdout);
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
