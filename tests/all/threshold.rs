//! `threshold`, as a user runs it.

use crate::common::process::words;
use crate::common::tamper::timeless;
use crate::common::{Sandbox, data, ringcheck};
use serde_json::{Value, json};

fn sizes(lines: &[Value], verdict: &str) -> Vec<u64> {
    lines.iter().filter(|line| line["verdict"] == verdict).map(|line| line["n"].as_u64().unwrap()).collect()
}

#[test]
fn the_largest_failing_n_comes_with_a_trace_that_replays() {
    let sandbox = Sandbox::new();
    let lines = sandbox.run(&words("threshold opt -f 1 --max-n 11 --json --no-certify")).exits(0).json_lines();
    assert_eq!((sizes(&lines, "violated"), sizes(&lines, "holds")), (Vec::from_iter(3..=9), vec![10, 11]));
    let expected = json!({"f": 1, "largest_failing_n": 9, "checked_up_to": 11, "checked_from": 3,
        "undecided": [], "claimed_from": 21, "range": [3, 11],
        "certified": false, "not_certified": "--no-certify skips the check"});
    assert_eq!(lines.last(), Some(&expected));
    let replay = sandbox.run(&["replay", lines[6]["trace"].as_str().unwrap(), "--json"]).exits(1).json();
    assert_eq!((&replay["property"], &replay["round"]), (&lines[6]["property"], &lines[6]["round"]));
}

#[test]
#[cfg(feature = "scripts")]
fn by_default_it_goes_past_the_claim_and_as_far_on_any_machine() {
    let run =
        |flags: &[&str]| ringcheck(&[&["threshold", &data("alternate.star"), "-f", "1"], flags].concat()).exits(0);
    let [lines, again] = ["1", "3"].map(|threads| run(&["--json", "--threads", threads]).json_lines());
    let (summary, reports) = lines.split_last().unwrap();
    assert_eq!((&sizes(reports, "violated")[..2], &sizes(reports, "holds")[..2]), (&[4, 6][..], &[3, 5][..]));
    let last = &reports.last().unwrap()["n"];
    assert_eq!((&summary["range"], &summary["checked_up_to"]), (&json!([3, last]), last));
    assert_eq!((&summary["undecided"], &summary["stopped_by"]), (&json!([]), &json!("it takes too much work")));
    let (same_summary, same_reports) = again.split_last().unwrap();
    assert_eq!((summary, timeless(reports.to_vec())), (same_summary, timeless(same_reports.to_vec())));
    run(&[]).says(&format!("(of n = 3..{last})\nnot known          n above {last};")).says("refuted at n = 4, 6");
}

#[test]
fn a_range_ends_where_it_is_told_to_or_where_the_ids_run_out() {
    let told = ringcheck(&words("threshold rooted -f 1 --max-n 3")).exits(0);
    told.says("none (of n = 3)\nnot known          n above 3; --max-n sets the end\n");
    let bounded = ringcheck(&words("threshold mem-opt-id-bound -f 1 --id-bound 5")).exits(0);
    bounded.says("none (of n = 3..5)").says("stopped at 6: the ID bound U = 5 is below n = 6");
}

#[test]
fn a_failure_after_a_success_is_found_and_one_inside_the_claim_is_named() {
    ringcheck(&words("threshold opt -f 1 --min-n 20 --max-n 22 --set tie=wait"))
        .exits(0)
        .says("fails at n         20, 22\nholds at n         21\n")
        .says("21; the claim is refuted at n = 22")
        .says("counterexample     ringcheck-traces/opt-tie-wait-n22-f1.json");
}

#[test]
fn an_algorithm_that_never_fails_has_no_threshold_and_leaves_no_files() {
    let sandbox = Sandbox::new();
    let lines = sandbox.run(&words("threshold Time-Opt-Ring-Dispersion -f 3 --max-n 5 --json")).exits(0).json_lines();
    assert_eq!(sizes(&lines, "holds"), [4, 5]);
    assert_eq!((&lines[2]["largest_failing_n"], &lines[2]["checked_up_to"]), (&Value::Null, &json!(5)));
    assert_eq!(std::fs::read_dir(sandbox.root()).unwrap().count(), 0);
}

#[test]
fn the_guided_search_never_says_holds_and_repeats_from_its_seed() {
    let run = || {
        let command = "threshold opt -f 1 --min-n 8 --max-n 10 --search guided --seed 5 --climbs 4 --json";
        ringcheck(&words(command)).exits(3).json_lines()
    };
    let (lines, again) = (run(), run());
    assert_eq!((sizes(&lines, "violated"), sizes(&lines, "incomplete")), (vec![8, 9], vec![10]));
    assert_eq!((&lines[3]["checked_up_to"], &lines[3]["undecided"]), (&json!(9), &json!([10])));
    assert!(lines.iter().zip(&again).all(|(a, b)| a["states"] == b["states"] && a["round"] == b["round"]));
}

#[test]
fn the_guided_search_finds_a_failure_that_needs_exact_group_sizes() {
    let command = "threshold opt -f 2 --min-n 19 --max-n 19 --set sweep-sense=reset --search guided";
    ringcheck(&words(command)).exits(0).says("largest failing n  19");
}

#[test]
fn an_n_that_runs_out_of_time_is_not_checked() {
    let command = "threshold opt -f 3 --min-n 55 --max-n 56 --set sweep-sense=reset --json";
    for (limit, tried) in [("--time-per-n", vec![55, 56]), ("--time-limit", vec![55])] {
        let lines = ringcheck(&words(&format!("{command} {limit} 0.1"))).exits(3).json_lines();
        let summary = lines.last().unwrap();
        assert_eq!(sizes(&lines, "incomplete"), tried);
        assert_eq!((&summary["checked_up_to"], &summary["undecided"]), (&Value::Null, &json!([55, 56])));
    }
}

#[test]
fn a_checkpoint_belongs_to_one_command() {
    let sandbox = Sandbox::new();
    let command = "threshold opt -f 1 --min-n 9 --max-n 10 --checkpoint saved";
    for _ in 0..2 {
        sandbox.run(&words(command)).exits(0).says("largest failing n  9");
    }
    sandbox.run(&words(&format!("{command} --set tie=wait"))).refuses("cannot resume");
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    for (command, cause) in [
        ("threshold opt -f 5 --max-n 4", "the first n is 6"),
        ("threshold opt -f 1 --max-n 129", "limit of 128"),
        ("threshold opt -f 18446744073709551615", "limit of 128"),
        ("threshold opt -f 4 --min-n 3", "must be below n"),
        ("threshold opt -f 1 --set tye=wait", "did you mean `tie`"),
        ("threshold opt -f 1 --traces file/below", "file is not a directory"),
    ] {
        sandbox.run(&words(command)).refuses(cause);
    }
}

#[test]
fn a_flag_that_has_no_effect_is_noted() {
    let note = |flags: &str| ringcheck(&words(&format!("threshold opt -f 1 --max-n 3 {flags}"))).exits(0).stderr;
    assert!(note("--seed 7").contains("--seed and --climbs have no effect"));
    assert!(note("--search guided --checkpoint saved").contains("--checkpoint saves nothing"));
    let at_large_f = "threshold opt -f 3 --max-n 4 --json";
    assert!(!ringcheck(&words(at_large_f)).exits(0).stdout.contains("guided search"));
    assert_eq!(ringcheck(&words(&format!("{at_large_f} --seed 7"))).exits(0).says("guided search, seed 7").stderr, "");
    assert!(!note("--search both --seed 7 --checkpoint saved").contains("note"));
}
