//! Each command that rests on a "holds" says whether the checker has accepted it.

use crate::common::{Outcome, Sandbox};
use serde_json::json;

const SKIPPED: &str = "--no-certify skips the check";

/// Runs `line` with and without the checker, for people and as JSON. `words` stand in the text of a certified result.
#[track_caller]
fn assert_tells(sandbox: &Sandbox, line: &str, words: &str) {
    let run = |flags: &str| sandbox.run_line(&format!("{line} {flags}")).exits(0);
    let fields = |outcome: Outcome| {
        let last = outcome.json_lines().pop().unwrap();
        (last["certified"].clone(), last["not_certified"].clone())
    };
    assert!(!run("").says(words).stdout.contains("not certified:"));
    run("--no-certify").says(&format!("not certified: {SKIPPED}"));
    assert_eq!(fields(run("--json")), (json!(true), json!(null)));
    assert_eq!(fields(run("--json --no-certify")), (json!(false), json!(SKIPPED)));
}

#[test]
fn check_verify_threshold_and_worst_tell() {
    let sandbox = Sandbox::new();
    assert_tells(&sandbox, "check rooted -n 3", "certified by the checker");
    assert_tells(&sandbox, "verify theorem-1 --max-n 3", "verified   certified");
    assert_tells(&sandbox, "verify theorem-1-rounds --max-n 3", "; certified");
    assert_tells(&sandbox, "threshold rooted -f 1 --max-n 4", " s  certified");
    assert_tells(&sandbox, "worst rooted -n 3", ".json  certified");
    sandbox.run_line("threshold rooted -f 1 --max-n 4 --no-certify").says("not certified at n 3..4");
    sandbox.run_line("verify theorem-1 --max-n 3 --no-certify").says("Not certified: theorem-1");
}

#[test]
fn regress_tells_and_does_not_record_it() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.toml", "format = \"ringcheck-suite/1\"\n[[check]]\nalgorithm = \"rooted\"\nn = 3\nf = 1\n");
    let first = sandbox.run_line("regress --baseline . --json").exits(2);
    assert!(first.stdout.is_empty());
    let case = sandbox.run_line("regress --baseline . --update --json").exits(0).json();
    assert_eq!((&case["status"], &case["changes"][0]["found"]), (&json!("new"), &json!("holds")));
    assert_tells(&sandbox, "regress --baseline .", "1 certified, 0 not certified");
}

#[test]
fn merge_tells_what_the_shards_did() {
    let sandbox = Sandbox::new();
    let write_shards = |flags: &str| {
        for shard in 0..2 {
            let report = sandbox.run_line(&format!("check rooted -n 4 --shard {shard}/2 --json {flags}")).exits(0);
            sandbox.write(&format!("{shard}.json"), report.stdout);
        }
    };
    write_shards("");
    assert_tells(&sandbox, "merge 0.json 1.json", "certified by the checker");
    write_shards("--no-certify");
    sandbox.run_line("merge 0.json 1.json").exits(0).says(&format!("not certified: {SKIPPED}"));
    let earlier = sandbox.run(&["merge", "--json", &crate::common::data("reports/v1-holds.jsonl")]).exits(0);
    assert!(earlier.json_lines().iter().all(|it| it["certified"] == false && it["not_certified"].is_string()));
}

#[test]
fn what_no_certificate_covers_is_not_called_certified() {
    let sandbox = Sandbox::new();
    for (claim, is_certified) in [
        ("theorem-1-memory --max-n 3", true),
        ("theorem-4-memory --max-n 8", true),
        ("theorem-1-memory --max-n 3 --no-certify", false),
    ] {
        let memory = sandbox.run_line(&format!("verify {claim} --json")).exits(0).json_lines().pop().unwrap();
        assert_eq!((&memory["outcome"], &memory["certified"]), (&json!("verified"), &json!(is_certified)));
    }
    let violated = sandbox.run_line("threshold opt -f 1 --min-n 6 --max-n 6 --json").exits(0);
    assert!(violated.json_lines().iter().all(|line| line.get("certified").is_none()));
}

/// Each is the smallest ring on which its reading holds, so a rule that loses a little proves none of them.
#[test]
fn crowds_that_are_added_up_certify_opt_at_its_thresholds() {
    let sandbox = Sandbox::new();
    for question in ["-n 10 -f 1", "-n 11 -f 1 --set tie=wait", "-n 27 -f 2 --set quorum=per-port"] {
        let report = sandbox.run_line(&format!("check opt {question} --json")).exits(0).json();
        assert_eq!(report["certified"], true, "{question}");
    }
}

#[test]
fn a_census_and_stand_ins_are_read_back_from_a_file() {
    for (question, words) in [("opt -n 10 -f 1", "\"census\""), ("time-opt -n 5", "\"list_only\"")] {
        let sandbox = Sandbox::new();
        sandbox.run_line(&format!("check {question} --certificate a.proof")).exits(0);
        assert!(sandbox.read("a.proof").contains(words), "{question}");
        sandbox.run_line("certify a.proof").exits(0);
    }
}

#[test]
fn lists_crashes_and_comparisons_are_certified() {
    let sandbox = Sandbox::new();
    for command in [
        "check time-opt -n 12",
        "check time-opt -n 10 --crash",
        "check time-opt -n 10 --lemma records-a-new-id",
        "check time-opt -n 5 --lemma blacklist-is-byzantine",
        "check mem-opt-known-f -n 10 -f 1 --crash",
        "check guarded -n 6 -f 1 --crash",
        "diff opt opt -n 9 -f 1 --no-verdicts",
    ] {
        assert_eq!(sandbox.run_line(&format!("{command} --json")).exits(0).json()["certified"], true, "{command}");
    }
}

#[test]
fn a_lemma_about_everyone_is_certified_on_a_large_ring_once_the_crowds_are_few() {
    let sandbox = Sandbox::new();
    for question in [
        "-n 20 -f 0 --lemma members",
        "-n 21 -f 1 --lemma groups",
        "-n 21 -f 1 --lemma idle",
        "-n 21 -f 1 --lemma subgroup-meets-robot-1",
        "-n 38 -f 2 --lemma groups",
        "-n 38 -f 2 --lemma members",
    ] {
        let report = sandbox.run_line(&format!("check opt {question} --json")).exits(0).json();
        assert_eq!(report["certified"], true, "{question}");
    }
}
