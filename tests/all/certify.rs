//! `check --certificate` and `certify`, end to end. The checker's own crate has a forged proof for each of its checks.

use crate::common::process::run_line;
use crate::common::{Sandbox, data, ringcheck};
use serde_json::{Value, json};

const STORED: &str = "certificates/v1-tiny.proof";

fn stored() -> Value {
    serde_json::from_slice(&std::fs::read(data(STORED)).unwrap()).unwrap()
}

fn script_of(certificate: &Value) -> &str {
    certificate["script"]["files"]["tiny.star"].as_str().unwrap()
}

fn with_file(certificate: &Value) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.proof", certificate.to_string());
    sandbox
}

#[test]
fn a_stored_certificate_of_version_1_is_valid() {
    ringcheck(&["certify", &data(STORED)]).exits(0).says(": valid").says("SHA-256");
    let result = ringcheck(&["certify", &data(STORED), "--json"]).exits(0).json();
    assert_eq!((&result["verdict"], &result["certified"]), (&json!("valid"), &json!(true)));
}

#[test]
fn the_page_shows_the_stored_certificate() {
    let page = include_str!("../../proofs/certificates.md");
    let example = page.split("```json\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(serde_json::from_str::<Value>(example).unwrap(), stored()["proof"]);
}

#[test]
fn a_certificate_is_valid_for_its_own_question_only() {
    let sandbox = Sandbox::new();
    let report = sandbox.run_line("check mem-opt -n 4 -f 1 --certificate a.proof --json").exits(0).json();
    assert_eq!((&report["certified"], &report["certificate"]), (&json!(true), &json!("a.proof")));
    sandbox.run_line("certify a.proof").exits(0).says("mem-opt, n = 4, f = 1: valid");
    sandbox.run_line("certify a.proof --with mem-opt").exits(0);
    sandbox.run_line("certify a.proof --with rooted").exits(1).says("not valid").says("the automaton");

    let mut certificate: Value = serde_json::from_str(&sandbox.read("a.proof")).unwrap();
    certificate["question"]["switches"] = json!({"fake_ids": true});
    let result = with_file(&certificate).run_line("certify a.proof --json").exits(1).json();
    assert_eq!((&result["verdict"], &result["certified"]), (&json!("not valid"), &json!(false)));
}

#[test]
fn a_certificate_carries_its_script_and_what_that_loads() {
    let sandbox = crate::common::process::with_split_script();
    sandbox.run_line("check work/my.star -n 3 -f 0 --certificate a.proof").exits(0).says("certified by the checker");
    let elsewhere = Sandbox::new();
    elsewhere.write("a.proof", sandbox.read("a.proof"));
    elsewhere.run_line("certify a.proof").exits(0);
}

#[test]
fn another_script_is_judged_by_what_it_does() {
    let (certificate, sandbox) = (stored(), with_file(&stored()));
    sandbox.write("same.star", script_of(&certificate).replace("> 0", "!= 0"));
    sandbox.run_line("certify a.proof --with same.star").exits(0);
    sandbox.write("other.star", script_of(&certificate).replace("> 0", "> 1"));
    sandbox.run_line("certify a.proof --with other.star").exits(1).says("the step differs from node 2");
}

/// No robot settles in round 1, so that round needs no views unless a step can fail in it.
#[test]
fn a_step_that_fails_in_a_quiet_round_is_not_passed_over() {
    let mut certificate = stored();
    let failing = script_of(&certificate)
        .replace("return 1", "return 2")
        .replace("    if here.rank()", "    if here.round == 1:\n        fail(\"never\")\n    if here.rank()");
    certificate["script"]["files"]["tiny.star"] = json!(failing);
    let round = |may_fail: bool, states: Value| json!({"fields": 0, "keeps_entries": false, "may_fail": may_fail, "states": states});
    let no_views = json!({"boundaries": "", "views": []});
    let step = json!({"invariant": {"rule": {"pairs": {"witnesses": []}}, "from": 1, "layers": [no_views, no_views]}});
    for (is_marked, reason) in [(false, "is not marked"), (true, "a step may have failed")] {
        let rounds = [round(false, json!([{}])), round(is_marked, json!([])), round(false, json!([]))];
        certificate["proof"] = json!({"views": {"automaton": {"nodes": ["fail"], "rounds": rounds}, "steps": [step]}});
        with_file(&certificate).run_line("certify a.proof").exits(1).says(reason);
    }
}

#[test]
fn a_file_that_is_no_certificate_is_bad_input() {
    run_line("certify missing.proof").refuses("cannot read missing.proof");
    ringcheck(&["certify", "-"]).refuses("ends too soon");
    for (field, value, cause) in [
        ("/format", json!("ringcheck-certificate/2"), "needs a later release"),
        ("/format", json!("ringcheck-report/1"), "is not a certificate"),
        ("/question/n", json!(2), "a ring has at least 3 nodes"),
        ("/question/algorithm", json!("rooted"), "rooted"),
        ("/question/goal", json!({"lemma": "unheard-of"}), "unheard-of"),
        ("/script/main", json!("other.star"), "lacks its main file"),
        ("/proof", json!("trust me"), "unknown variant"),
    ] {
        let mut certificate = stored();
        *certificate.pointer_mut(field).unwrap() = value;
        with_file(&certificate).run_line("certify a.proof").refuses(cause);
    }
}

#[test]
fn no_certificate_is_written_without_a_certified_holds() {
    let sandbox = Sandbox::new();
    sandbox.run_line("check opt -n 6 -f 1 --certificate a.proof").exits(1);
    sandbox.run_line("check rooted -n 4 --no-certify --certificate a.proof").refuses("cannot be used with");
    assert!(!sandbox.path("a.proof").exists());
}

#[test]
fn a_huge_certificate_gets_a_short_refusal() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("a.proof")).unwrap().set_len(3 << 30).unwrap();
    sandbox.run_line("certify a.proof").refuses("larger than the limit of 2048 MiB");
    sandbox.write("a.proof", format!("{{\"format\": \"ringcheck-certificate/1\", \"proof\": {}", "[".repeat(1 << 20)));
    sandbox.run_line("certify a.proof").refuses("ends too soon");
    let long_view = vec!["0 0 + 0 1-2 ?"; 50_000].join(";");
    for (field, value, code) in [
        ("/format", format!("ringcheck-certificate/{}", "é".repeat(1 << 18)), 2),
        ("/proof", "x".repeat(1 << 18), 2),
        ("/proof/views/steps/0/invariant/layers/0/views/0", long_view, 1),
    ] {
        let mut certificate = stored();
        *certificate.pointer_mut(field).unwrap() = json!(value);
        let outcome = with_file(&certificate).run_line("certify a.proof").exits(code);
        assert!(outcome.stdout.len() + outcome.stderr.len() < 3000, "{field}");
    }
}

#[test]
fn a_small_certificate_that_asks_for_endless_work_meets_a_limit() {
    let mut certificate = stored();
    (certificate["question"]["n"], certificate["proof"]) = (json!(100), json!("exhaustion"));
    let result =
        with_file(&certificate).run_line("certify a.proof --time-limit 300ms --threads 1 --json").exits(3).json();
    assert!(result["verdict"] == "incomplete" && result["certified"] != true, "{result}");
    ringcheck(&["certify", "--help"]).exits(0).says("10m]");
}

/// A certificate knows nothing of a field that no lemma reads. The simulator once ordered a lemma's visits by it.
#[test]
fn a_field_that_no_lemma_reads_changes_no_verdict() {
    let (sandbox, script) = (Sandbox::new(), include_str!("../data/false-verdicts/middle.star"));
    sandbox.write("with.star", script);
    sandbox.write("without.star", script.replace("me.unread = me.id", "pass"));
    sandbox.run_line("check without.star -n 3 -f 0 --lemma middle --certificate a.proof").exits(0);
    sandbox.run_line("certify a.proof --with with.star").exits(0);
    sandbox.run_line("check with.star -n 3 -f 0 --lemma middle --no-reduction").exits(0);
}
