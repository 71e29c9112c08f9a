//! The model's switches in reports, the names of traces, shards and checkpoints.

use crate::common::Sandbox;
use crate::common::process::run_line;
use crate::common::tamper::resealed;
use itertools::Itertools;
use serde_json::{Value, json};

const SWITCHES: [&str; 5] = ["--equivocate", "--fake-ids", "--crash", "-k 3", "--faulty 2"];

fn unsearched(question: &str) -> Value {
    run_line(&format!("check {question} --time-limit 0 --json")).exits(3).json()
}

#[test]
fn a_switch_is_in_the_report_and_raises_its_version() {
    let stored = [
        json!({"equivocate": true}),
        json!({"fake_ids": true}),
        json!({"crash": true}),
        json!({"k": 3}),
        json!({"faulty": 2}),
    ];
    for (switch, stored) in SWITCHES.into_iter().zip(stored) {
        let report = unsearched(&format!("rooted -n 4 -f 1 {switch}"));
        assert_eq!((&report["format"], &report["switches"]), (&json!("ringcheck-report/2"), &stored));
        run_line(&format!("check rooted -n 4 -f 1 {switch} --time-limit 0"))
            .says(&format!("f = 1, {switch}: incomplete"));
    }
    let spelt_out = unsearched("rooted -n 4 -f 1 -k 4 --faulty 1");
    assert_eq!((&spelt_out["format"], spelt_out.get("switches")), (&json!("ringcheck-report/1"), None));
}

#[test]
fn a_model_that_makes_no_sense_is_refused() {
    for (switches, cause) in [
        ("--crash --equivocate", "tells no lies"),
        ("--crash --fake-ids", "tells no lies"),
        ("-k 5", "above n"),
        ("-k 0", "no robot"),
        ("-k -1", "invalid value '-1'"),
        ("-k 2 -f 2", "below k"),
        ("--faulty 4", "below n"),
    ] {
        run_line(&format!("check rooted -n 4 {switches}")).refuses(cause);
    }
}

/// Lists them one by one, and shares no formula with the checker.
fn count_configurations(n: usize, k: usize, most_byzantine: usize, id_bound: usize, is_rooted: bool) -> usize {
    let starts = (0..k).powerset().filter(|set| set.len() <= most_byzantine).flat_map(|byzantine| {
        let is_legal = move |nodes: &Vec<usize>| {
            !is_rooted || (0..k).filter(|robot| !byzantine.contains(robot)).map(|robot| nodes[robot]).all_equal()
        };
        (0..k).map(|_| 0..n).multi_cartesian_product().filter(is_legal)
    });
    starts.count()
        * (1..=id_bound).combinations(k).count()
        * (0..n).map(|_| ['+', '-']).multi_cartesian_product().count()
}

#[test]
fn the_number_of_initial_configurations_follows_the_model() {
    for (switches, k, most_byzantine) in [
        ("-f 1 --equivocate --fake-ids", 4, 1),
        ("-f 2 --crash", 4, 0),
        ("-f 1 -k 3", 3, 1),
        ("-f 0 -k 1", 1, 0),
        ("-f 1 --faulty 3", 4, 3),
        ("-f 2 -k 3 --faulty 1", 3, 1),
    ] {
        for (algorithm, id_bound) in [("rooted", k), ("opt", k), ("mem-opt-id-bound --id-bound 6", 6)] {
            let expected = count_configurations(4, k, most_byzantine, id_bound, algorithm == "rooted");
            let question = format!("{algorithm} -n 4 {switches}");
            assert_eq!(unsearched(&question)["initial_configurations"], expected.to_string(), "{question}");
        }
    }
}

#[test]
fn the_cautions_speak_of_the_robots_that_are_faulty() {
    for (switches, cautions) in [
        ("-f 0 --faulty 1", &["--faulty 1 is outside the claim"][..]),
        ("-f 2 --faulty 0", &["--faulty 0: no robot is Byzantine"]),
        ("-f 2 --faulty 1", &["--faulty 1 covers fewer"]),
        ("-f 0 --crash", &["f = 0: no robot is faulty"]),
        ("-f 1 --crash", &["faulty robots only crash"]),
        ("-f 0 --equivocate", &["f = 0: no robot is Byzantine"]),
        ("-k 3 --fake-ids", &[]),
    ] {
        let notes: Vec<String> =
            serde_json::from_value(unsearched(&format!("rooted -n 4 {switches}"))["notes"].take()).unwrap();
        let fits = notes.len() == cautions.len() && notes.iter().zip(cautions).all(|(note, it)| note.starts_with(it));
        assert!(fits, "{switches}: {notes:?}");
    }
}

#[test]
fn shards_and_checkpoints_of_two_models_do_not_mix() {
    let models = || [""].into_iter().chain(SWITCHES);
    let sandbox = Sandbox::new();
    let check =
        |model: &str, flags: &str| sandbox.run_line(&format!("check rooted -n 4 -f 1 --time-limit 0 {model} {flags}"));
    for (index, model) in models().enumerate() {
        sandbox.write(&format!("{index}.json"), check(model, &format!("--shard {index}/6 --json")).exits(3).stdout);
        check(model, &format!("--checkpoint saved-{index}")).exits(3);
        let version = if model.is_empty() { 1 } else { 2 };
        assert!(
            sandbox.read(&format!("saved-{index}/checkpoint")).starts_with(&format!("ringcheck-checkpoint/{version} "))
        );
        check(model, &format!("--checkpoint saved-{index}")).exits(3);
        for (earlier, _) in models().enumerate().take(index) {
            sandbox.run_line(&format!("merge {earlier}.json {index}.json")).refuses("does not belong with");
            check(model, &format!("--checkpoint saved-{earlier}")).refuses("another question");
        }
    }
    let mut disguised: Value = serde_json::from_str(&sandbox.read("1.json")).unwrap();
    disguised["format"] = "ringcheck-report/1".into();
    sandbox.write("disguised", resealed(disguised));
    sandbox.run_line("merge disguised").refuses("contradicts itself");
}

#[test]
fn a_range_merges_where_a_switch_is_the_default_at_one_n() {
    let sandbox = Sandbox::new();
    let line = "check rooted -n 3..4 -k 3 --faulty 2 --json";
    for index in 0..2 {
        sandbox.write(&format!("{index}.json"), sandbox.run_line(&format!("{line} --shard {index}/2")).exits(0).stdout);
    }
    let summary = |reports: Vec<Value>| {
        reports.iter().map(|it| json!([it["format"], it["switches"], it["verdict"]])).collect_vec()
    };
    let merged = summary(sandbox.run_line("merge --json 0.json 1.json").exits(0).json_lines());
    assert_eq!(merged, summary(sandbox.run_line(line).json_lines()));
    assert_eq!(merged[1], json!(["ringcheck-report/2", {"k": 3}, "holds"]));
}

#[test]
fn a_counterexample_is_named_after_its_model_and_merges() {
    let (sandbox, elsewhere) = (Sandbox::new(), Sandbox::new());
    let shard = sandbox.run_line("check opt -n 6 -f 1 --faulty 2 --equivocate --shard 0/1 --json").exits(1);
    assert_eq!(sandbox.names_in("."), ["cex-opt-n6-f1-equivocate-faulty2.json"]);
    elsewhere.write("0.json", shard.stdout);
    let merged = elsewhere.run_line("merge --json 0.json").exits(1).json();
    assert_eq!(merged["switches"], json!({"equivocate": true, "faulty": 2}));
    elsewhere.run_line("replay cex-opt-n6-f1-equivocate-faulty2.json").exits(1);
}
