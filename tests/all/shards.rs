//! `--shard` and `merge`: "holds" needs every shard of one question and one build.

use crate::common::process::run_line;
use crate::common::tamper::resealed;
use crate::common::{Outcome, Sandbox};
use serde_json::{Value, json};

const HOLDS: &str = "opt -n 12 -f 1 --set sweep-sense=reset";

fn shard(question: &str, index: usize, count: usize) -> String {
    let outcome = run_line(&format!("check {question} --shard {index}/{count} --json"));
    assert_ne!(outcome.code, Some(2), "{}", outcome.stderr);
    outcome.stdout
}

fn shards(question: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| shard(question, index, count)).collect()
}

fn merge_in(sandbox: &Sandbox, reports: &[impl AsRef<str>]) -> Outcome {
    let names: Vec<String> = (0..reports.len()).map(|index| format!("{index}.json")).collect();
    names.iter().zip(reports).for_each(|(name, report)| sandbox.write(name, report.as_ref()));
    sandbox.run_line(&format!("merge --json {}", names.join(" ")))
}

fn merge(reports: &[impl AsRef<str>]) -> Outcome {
    merge_in(&Sandbox::new(), reports)
}

fn edited(report: &str, edit: impl FnOnce(&mut Value)) -> Value {
    let mut report = serde_json::from_str(report).unwrap();
    edit(&mut report);
    report
}

fn proof(report: &Value) -> Vec<&Value> {
    report["stages"].as_array().unwrap().iter().filter(|stage| stage["result"] == "proved").collect()
}

#[test]
fn shards_add_up_to_the_unsharded_proof() {
    for (question, count) in [
        (HOLDS, 1),
        (HOLDS, 5),
        ("opt -n 12 -f 1 --lemma members", 3),
        ("opt -n 3 --lemma subgroup-meets-robot-1", 2),
        ("opt -n 9 -f 1 --lemma subgroup-meets-robot-1", 12),
        ("time-opt -n 3..5", 4),
        ("mem-opt-id-bound -n 3..4", 1),
        ("mem-opt-id-bound -n 4 --id-bound 6", 3),
        ("rooted -n 3 --no-reduction", 3),
        ("rooted -n 3 -f 0 --no-reduction", 11),
    ] {
        let whole = run_line(&format!("check {question} --json")).exits(0).json_lines();
        let merged = merge(&shards(question, count)).exits(0).json_lines();
        assert_eq!(merged.len(), whole.len());
        for (merged, whole) in merged.iter().zip(&whole) {
            for field in ["n", "f", "verdict", "checked", "initial_configurations", "notes", "vacuous", "shard"] {
                assert_eq!(merged[field], whole[field], "{field} of {question}");
            }
            assert_eq!(proof(merged), proof(whole), "{question}");
        }
    }
}

#[test]
fn more_shards_than_classes_are_all_needed() {
    let reports = shards("rooted -n 3 -f 0 --no-reduction", 11);
    assert_eq!(edited(&reports[10], |_| ())["stages"][0]["classes"], 0);
    merge(&reports[..10]).exits(3).says("1 of 11 shards are missing: 10");
}

#[test]
fn a_shard_says_that_it_is_no_verdict() {
    let outcome = run_line(&format!("check {HOLDS} --shard 1/3")).exits(0);
    assert!(outcome.stdout.starts_with("opt, n = 12, f = 1, shard 1/3: this share found nothing; no verdict yet\n"));
    assert!(["holds", "proved", "under every adversary"].iter().all(|word| !outcome.stdout.contains(word)));
}

#[test]
fn only_a_verdict_on_the_whole_question_is_conclusive() {
    for (arguments, verdict, conclusive) in [
        ("rooted -n 3", "holds", true),
        ("rooted -n 3 --shard 0/2", "holds", false),
        ("rooted -n 3 --shard 0/1", "holds", false),
        ("rooted -n 3 --time-limit 0", "incomplete", false),
        ("opt -n 6 -f 1", "violated", true),
        ("opt -n 6 -f 1 --shard 0/1", "violated", true),
    ] {
        let report = run_line(&format!("check {arguments} --json")).json();
        assert_eq!((&report["verdict"], &report["conclusive"]), (&json!(verdict), &json!(conclusive)), "{arguments}");
    }
    let reports = shards("rooted -n 3", 2);
    assert_eq!(merge(&reports).json()["conclusive"], true);
    assert_eq!(merge(&reports[..1]).json()["conclusive"], false);
    assert_eq!(merge(&[""]).json()["conclusive"], false);
    let boastful = edited(&reports[0], |report| report["conclusive"] = true.into()).to_string();
    assert_eq!(merge(&[boastful]).exits(3).json()["conclusive"], false);
}

#[test]
fn a_damaged_line_is_named_with_its_file_and_its_shard() {
    let reports = shards("rooted -n 3..4", 3);
    let (first, second) = reports[1].trim_end().split_once('\n').unwrap();
    let progress = "rooted, n = 4, f = 3: 50% (1/2), about 5 seconds left";
    for (text, line) in [
        (format!("{first}\n{}", &second[..80]), "line 2 is cut off"),
        (format!("{}\n{second}\n", &first[..80]), "line 1 is cut off"),
        (first[..80].to_owned(), "line 1 is cut off"),
        (format!("{first}\n{progress}\n{second}\n"), "line 2 begins \"rooted, n = 4, f = 3: 50%"),
        (format!("\n\n{progress}\n"), "line 3 begins"),
    ] {
        merge(&[&reports[0], &text, &reports[2]]).refuses("1.json: ").refuses(line).refuses("Run shard 1/3 again");
    }
    merge(&[&first[..first.len() - 5]]).refuses("Run shard 1/3 again");
    merge(&[run_line("check rooted -n 3 --shard 2/5").stdout]).refuses("needs --json").refuses("Run shard 2/5 again");
    let indented = reports.iter().flat_map(|it| it.lines()).map(|it| format!("{:#}", edited(it, |_| ())));
    merge(&[indented.collect::<String>()]).exits(0);
}

#[test]
fn one_violated_shard_decides_and_its_trace_replays() {
    let (sandbox, mut reports) = (Sandbox::new(), shards("opt -n 6 -f 1 --without sampling", 4));
    merge(&reports).exits(1);
    reports.retain(|report| report.contains(r#""verdict":"violated""#));
    let merged = merge_in(&sandbox, &reports[..1]).exits(1).json();
    let replay = sandbox.run(&["replay", merged["trace"].as_str().unwrap(), "--json"]).exits(1).json();
    assert_eq!((&replay["property"], &replay["round"]), (&merged["property"], &merged["round"]));
}

#[test]
fn a_missing_or_empty_shard_is_incomplete() {
    let reports = shards(HOLDS, 3);
    merge(&[&reports[0], &reports[2]]).exits(3).says("1 of 3 shards are missing: 1");
    assert!(merge(&[&reports[0], "", &reports[2]]).exits(3).stderr.contains("1.json holds no report"));
    assert!(merge(&["", ""]).exits(3).stderr.contains("every shard is missing"));
    let of_very_many = shard(HOLDS, 0, usize::MAX);
    merge(&[of_very_many]).exits(3).says("19, 20, ...");
}

#[test]
fn a_range_that_every_shard_left_early_is_incomplete() {
    let reports = shards("time-opt -n 3..5", 2);
    let first_lines: Vec<&str> = reports.iter().map(|report| report.lines().next().unwrap()).collect();
    let outcome = merge(&first_lines).exits(3);
    assert!(outcome.stderr.contains("no shard has reported on n = 4, 5"));
    let lines: Value =
        outcome.json_lines().iter().map(|it| json!([it["n"], it["verdict"], it["conclusive"]])).collect();
    assert_eq!(lines, json!([[3, "holds", true], [4, "incomplete", false], [5, "incomplete", false]]));
    let fields = |index: usize| outcome.json_lines()[index].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let of_a_proof = ["certified", "proof"];
    assert_eq!(fields(1), fields(0).into_iter().filter(|it| !of_a_proof.contains(&it.as_str())).collect::<Vec<_>>());
    let merged = merge(&[first_lines[0], &reports[1]]).exits(3).json_lines();
    assert_eq!(
        merged.iter().map(|it| it["verdict"].clone()).collect::<Value>(),
        json!(["holds", "incomplete", "incomplete"])
    );
}

#[test]
fn a_duplicate_does_not_stand_in_for_another_shard() {
    let reports = shards(HOLDS, 2);
    merge(&[&reports[0], &reports[0]]).refuses("shard 0/2 of n = 12 is given twice");
    merge(&[&reports[0], &reports[1], &reports[1]]).refuses("given twice");
}

#[test]
fn an_unfinished_shard_counts_only_once_it_has_been_finished() {
    let (reports, stopped) = (shards(HOLDS, 2), shard(&format!("{HOLDS} --time-limit 0"), 1, 2));
    merge(&[&reports[0], &stopped]).exits(3).says("did not finish: 1 (shard 1: reached the time limit");
    merge(&[&reports[0], &stopped, &stopped]).exits(3);
    merge(&[&reports[0], &stopped, &reports[1]]).exits(0);
    merge(&[&reports[1], &stopped, &reports[0]]).exits(0);
}

#[test]
fn a_shard_of_another_question_is_refused() {
    let first = shard(HOLDS, 0, 2);
    for (other, difference) in [
        (shard("rooted -n 12 -f 1", 1, 2), "another algorithm"),
        (shard("opt -n 12 -f 0 --set sweep-sense=reset", 1, 2), "another f"),
        (shard("opt -n 12 -f 1", 1, 2), "another choice of options"),
        (shard(&format!("{HOLDS} --property round-bound"), 1, 2), "another set of properties"),
        (shard(&format!("{HOLDS} --lemma groups"), 1, 2), "another set of properties"),
        (shard(&format!("{HOLDS} --without sampling"), 1, 2), "choice of reductions"),
        (shard(HOLDS, 1, 3), "another number of shards"),
        (run_line(&format!("check {HOLDS} --json")).stdout, "not the report of a shard"),
    ] {
        merge(&[&first, &other]).refuses(difference);
    }
    merge(&[first, shard("opt -n 13 -f 1 --set sweep-sense=reset", 1, 2)]).exits(3);
    let with_bound = |bound: usize| shard(&format!("mem-opt-id-bound -n 3 --id-bound {bound}"), bound % 2, 2);
    merge(&[with_bound(4), with_bound(5)]).refuses("another ID bound");
}

#[test]
fn a_shard_of_another_build_is_refused() {
    let other = resealed(edited(&shard(HOLDS, 1, 2), |report| report["build"] = "0".repeat(64).into()));
    merge(&[shard(HOLDS, 0, 2), other]).refuses("another build");
}

#[test]
fn an_edited_report_is_refused() {
    let reports = shards(HOLDS, 2);
    let renumbered = edited(&reports[0], |report| report["shard"]["index"] = 1.into()).to_string();
    merge(&[&reports[0], &renumbered]).refuses("1.json: the report was changed");
    let raised = reports.iter().map(|report| edited(report, |report| report["f"] = 2.into()).to_string());
    merge(&raised.collect::<Vec<String>>()).refuses("the report was changed");
    merge(&[&reports[0], &reports[1][..reports[1].len() / 2]]).refuses("1.json: not a report");
    merge(&[reports[0].replace("report/1", "report/9")]).refuses("unknown format \"ringcheck-report/9\"");
    merge(&[run_line(&format!("check {HOLDS} --shard 0/1")).stdout]).refuses("not a report from `check --json`");
    run_line("merge absent.json").refuses("cannot read absent.json");
}

#[test]
fn a_fitting_checksum_does_not_make_a_proof() {
    let only = shard(HOLDS, 0, 1);
    merge(&[resealed(edited(&only, |_| ()))]).exits(0);
    let edits: [fn(&mut Value); 6] = [
        |report| report["stages"] = json!([]),
        |report| report["stages"][0]["result"] = "unfinished".into(),
        |report| report["stages"][0]["classes_done"] = 0.into(),
        |report| report["reason"] = "interrupted by a signal".into(),
        |report| report["shard"]["index"] = 1.into(),
        |report| report["sizes"] = json!([3, u64::MAX]),
    ];
    for edit in edits {
        merge(&[resealed(edited(&only, edit))]).refuses("contradicts itself");
    }
}

#[test]
fn shards_that_proved_different_stages_are_incomplete() {
    // A shard with a proof would speak for all.
    let reports = shards("rooted -n 3 --no-reduction --no-certify", 2);
    let other_way = resealed(edited(&reports[1], |report| report["stages"][0]["stage"] = "rounds 0..12, named".into()));
    merge(&[&reports[0], &other_way]).exits(3).says("fell back to different stages");
}

#[test]
fn a_violation_that_does_not_replay_is_refused() {
    let violated = shard("opt -n 6 -f 1", 0, 2);
    merge(&[resealed(edited(&violated, |report| report["round"] = 1.into()))]).refuses("does not replay");
    merge(&[resealed(edited(&violated, |report| report["f"] = 0.into()))]).refuses("does not replay");
    merge(&[resealed(edited(&violated, |report| report["scenario"] = Value::Null))]).refuses("has no scenario");
}

const BY_CASES: &str = "mem-opt-known-f -n 12 -f 4";

#[test]
fn shards_divide_the_cases_of_a_proof() {
    for count in [2, 4, 7] {
        let reports = shards(BY_CASES, count);
        let covers = reports.iter().map(|report| edited(report, |_| {})["covers"]["cases"].clone());
        let mut proved: Vec<u64> =
            covers.flat_map(|it| serde_json::from_value::<Vec<u64>>(it["proved"].clone()).unwrap()).collect();
        proved.sort_unstable();
        assert_eq!(proved, [1, 2, 3, 4, 5]);
        let merged = merge(&reports).exits(0).json();
        assert_eq!((&merged["certified"], &merged["stages"][0]["classes"]), (&json!(true), &json!(5)));
        assert!(merged.get("covers").is_none());
        merge(&reports[1..]).exits(3);
    }
}

#[test]
fn cases_are_certified_only_if_each_is_and_hold_only_if_none_is_left_out() {
    let mut reports = shards(BY_CASES, 2);
    let whole = reports.clone();
    reports[1] = shard(&format!("{BY_CASES} --no-certify"), 1, 2);
    assert_eq!(merge(&reports).exits(0).json()["certified"], false);
    for (field, value) in [("proved", json!([2])), ("order", json!([5, 4, 3, 2, 1]))] {
        reports[1] = resealed(edited(&whole[1], |it| it["covers"]["cases"][field] = value));
        merge(&reports).exits(3).says("do not add up");
    }
}

/// The small ring has a proof by cases, so the shards divide cases. Only the case of the last leader fails.
#[test]
fn a_shard_whose_cases_fail_decides_the_whole_question() {
    let sandbox = Sandbox::new();
    let text = include_str!("../../benches/corpus/kings.star")
        .replace("me.id == king and t < n", "me.id == king and t < n and (n < 12 or king < 3)");
    sandbox.write("kings.star", text);
    let check =
        |index: usize| sandbox.run_line(&format!("check kings.star -n 12 -f 2 --shard {index}/3 --json")).stdout;
    assert_eq!(merge(&[0, 1, 2].map(check)).exits(1).json()["verdict"], "violated");
}

#[test]
fn the_certificates_of_shards_are_judged_together() {
    let sandbox = Sandbox::new();
    for index in 0..2 {
        sandbox.run_line(&format!("check {BY_CASES} --shard {index}/2 --certificate {index}.proof")).exits(0);
    }
    sandbox.run_line("certify 1.proof 0.proof 1.proof").exits(0).says(": valid");
    sandbox.run_line("certify 0.proof").exits(3).says("missing: 2, 3");
    sandbox.run_line("check mem-opt-known-f -n 12 -f 3 --shard 1/2 --certificate other.proof").exits(0);
    sandbox.run_line("certify 0.proof other.proof").refuses("does not belong with 0.proof");
    // A part that claims to have all cases is judged as the whole proof that it would then be.
    sandbox.write("short.proof", sandbox.read("0.proof").replace("\"order\":[1,2,3,4,5]", "\"order\":[1,4,5]"));
    sandbox.run_line("certify short.proof").exits(1).says("no case has an honest robot");
}
