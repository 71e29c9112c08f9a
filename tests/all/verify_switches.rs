//! The model's switches in claims, suites and `threshold`.

use crate::common::process::words;
use crate::common::{Sandbox, data, ringcheck};
use serde_json::{Value, json};

#[test]
fn a_claim_records_an_outcome_under_each_switch() {
    let (sandbox, claim) = (Sandbox::new(), data("studies/switches/claim.toml"));
    (sandbox.run(&["verify", &claim]).exits(0))
        .says("rooted, n = 4..5, f = 1..2, k = 3..4, faulty = 2..3")
        .says("rooted equivocate fake-ids, n = 3, f = 1           refuted");
    let lines = sandbox.run(&["verify", &claim, "--json"]).exits(0).json_lines();
    let switches: Value = lines.iter().map(|line| line["switches"].clone()).collect();
    let counts = [json!({"k": 3, "faulty": 2}), json!({"k": 4, "faulty": 3})];
    let both = json!({"equivocate": true, "fake_ids": true});
    assert_eq!(switches, json!([counts[0], counts[1], {"crash": true}, {"equivocate": true}, both]));
    assert!(lines.iter().all(|line| line["format"] == "ringcheck-verify/2"));
    assert_eq!(lines[4]["trace"], "ringcheck-traces/claim-rooted-equivocate-fake-ids-n3-f1.json");
    sandbox.run(&["replay", lines[4]["trace"].as_str().unwrap()]).exits(1);
}

#[test]
fn a_bound_may_speak_of_k_and_a_switch_at_its_default_changes_nothing() {
    let sandbox = Sandbox::new();
    let claim = "format = 'ringcheck-claim/1'\nstatement = 'Mine.'\nalgorithm = 'rooted'\nlemma = 'rounds'\n\
                 at-most = 'k - 1'\ninstances = [{ n = 5, k = 3 }, { n = 5, k = 'n', faulty = 'f', crash = false }]";
    sandbox.write("c.toml", claim);
    let lines = sandbox.run(&words("verify c.toml --json")).exits(0).json_lines();
    assert_eq!((&lines[0]["f"], &lines[0]["bound"], &lines[0]["extreme"]), (&json!(2), &json!("at most 2"), &json!(2)));
    assert_eq!((&lines[1]["format"], lines[1].get("switches")), (&json!("ringcheck-verify/1"), None));
}

#[test]
fn cases_that_differ_in_a_switch_are_recorded_apart_in_a_format_that_the_release_refuses() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("baseline")).unwrap();
    sandbox.write("baseline/suite.toml", std::fs::read(data("studies/switches/baseline/suite.toml")).unwrap());
    sandbox.run(&words("regress --update")).exits(0);
    let record: Value = serde_json::from_str(&sandbox.read("baseline/recorded.json")).unwrap();
    let cases = record["cases"].as_object().unwrap();
    assert_eq!((&record["format"], cases.len()), (&json!("ringcheck-baseline/2"), 9));
    assert_eq!(cases["check rooted n=4 f=1"]["worst-case rounds"], "3");
    assert_eq!(cases["check rooted n=4 f=1 k=3"]["worst-case rounds"], "2");
    assert_eq!(cases["check rooted equivocate fake-ids n=4 f=1"]["verdict"], "violated");
    sandbox.run(&["regress"]).exits(0).says("same       replay rooted-equivocate-fake-ids-n4-f1.json");
}

#[test]
fn a_threshold_starts_where_the_robots_fit_and_leaves_the_papers_claim_alone() {
    let summary = |flags: &str| {
        let command = format!("threshold rooted -f 1 --max-n 5 --json {flags}");
        ringcheck(&words(&command)).exits(0).json_lines().pop().unwrap()
    };
    let [fewer, more] = ["-k 4", "--faulty 4"].map(summary);
    assert_eq!((&fewer["checked_from"], &fewer["switches"]), (&json!(4), &json!({"k": 4})));
    assert_eq!((&more["checked_from"], &more["largest_failing_n"]), (&json!(5), &Value::Null));
    (ringcheck(&words("threshold rooted -f 1 --max-n 4 --equivocate --fake-ids")).exits(0))
        .says("rooted, f = 1  --equivocate --fake-ids\n")
        .says("fails at n         3..4\n")
        .says("claimed from n     3, in the paper's model\n");
}
