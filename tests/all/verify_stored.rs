//! Claims, suites, baselines and `verify` output of release 0.1.0, which also wrote `tests/data/studies/v1`.

use crate::common::{Sandbox, data, ringcheck};
use serde_json::Value;

const RECORD: &str = "baseline/recorded.json";

fn stored(name: &str) -> String {
    std::fs::read_to_string(data(&format!("studies/{name}"))).unwrap()
}

fn with_stored_baseline() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir_all(sandbox.path("baseline/counterexamples")).unwrap();
    let runs = ["opt-n5-f1", "opt-tie-wait-n5-f1"].map(|run| format!("baseline/counterexamples/{run}.json"));
    for file in ["baseline/suite.toml", RECORD, &runs[0], &runs[1]] {
        sandbox.write(file, stored(&format!("v1/{file}")));
    }
    sandbox
}

#[test]
fn stored_claims_give_every_field_of_the_stored_output() {
    let lines = ringcheck(&["verify", &data("studies/v1/claims"), "--max-n", "5", "--json"]).exits(0).json_lines();
    let before = stored("v1/verify.jsonl");
    assert_eq!(lines.len(), before.lines().count());
    for (now, before) in lines.iter().zip(before.lines()) {
        let before: Value = serde_json::from_str(before).unwrap();
        for (field, value) in before.as_object().unwrap().iter().filter(|(field, _)| *field != "seconds") {
            assert_eq!(&now[field], value, "{field} of {before}");
        }
    }
}

#[test]
fn a_stored_baseline_is_as_recorded_and_keeps_its_version() {
    let sandbox = with_stored_baseline();
    sandbox.run(&["regress"]).exits(0).says("Cases: 8 run, 0 changed").says("n=3..4 f=1 U=5..5");
    sandbox.run(&["regress", "--update"]).exits(0).says("0 changed");
    let renamed = stored(&format!("v1/{RECORD}")).replace("n=3..4 f=1 U=4", "n=3..4 f=1 U=3..4");
    assert_eq!(sandbox.read(RECORD), renamed.replace("n=3..4 f=1 U=5", "n=3..4 f=1 U=5..5"));
}

#[test]
fn a_result_under_a_former_name_is_still_compared() {
    let sandbox = with_stored_baseline();
    sandbox.write(RECORD, sandbox.read(RECORD).replace(r#"U=4": {"failing n":"none""#, r#"U=4": {"failing n":"3""#));
    sandbox.run(&["regress"]).exits(1).says("U=3..4\n             failing n: 3 -> none").says("1 changed");
}

/// The release refuses a field that it does not know, and lists those that it knows.
#[test]
fn the_release_refuses_every_field_that_sets_a_switch() {
    let refusals = stored("switches/refusals-of-v0.1.0.txt");
    let known: Vec<&str> =
        refusals.lines().filter_map(|line| line.split_once("(valid: ")?.1.strip_suffix(')')).collect();
    let (claim, suite) = (stored("switches/claim.toml"), stored("switches/baseline/suite.toml"));
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("baseline")).unwrap();
    sandbox.write("c.toml", claim.replace("crash", "other"));
    sandbox.write("baseline/suite.toml", suite.replace("crash", "other"));
    let now = [sandbox.run(&["verify", "c.toml"]), sandbox.run(&["regress", "--update"])];
    assert_eq!(known.len(), now.len());
    for (known, now) in known.iter().zip(now) {
        let now = now.refuses("unknown field `other`").stderr;
        let fields = now.split_once("(valid: ").unwrap().1.trim_end().trim_end_matches(')').split(", ");
        let new: Vec<&str> = fields.filter(|field| !known.split(", ").any(|known| known == *field)).collect();
        assert_eq!(new, ["k", "faulty", "equivocate", "fake-ids", "crash", "vanish", "oriented", "dynamic", "trusted"]);
    }
    assert!(refusals.contains(r#"unknown format "ringcheck-baseline/2""#));
}
