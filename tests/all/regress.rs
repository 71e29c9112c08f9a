//! `regress` on small suites. The real suite runs in release mode: see docs/regress.md.

use crate::common::{Outcome, Sandbox};

const SUITE: &str = r#"format = "ringcheck-suite/1"

[[check]]
algorithm = "rooted"
n = 4

[[check]]
algorithm = "opt"
n = 5
f = 1

[[threshold]]
algorithm = "opt"
n = "7..10"
f = 1
"#;
const RECORD: &str = "mine/recorded.json";

struct Project(Sandbox);

impl Project {
    fn with_suite(suite: &str) -> Project {
        let sandbox = Sandbox::new();
        std::fs::create_dir(sandbox.path("mine")).unwrap();
        sandbox.write("mine/suite.toml", suite);
        Project(sandbox)
    }

    fn recorded() -> Project {
        let project = Project::with_suite(SUITE);
        project.regress(&["--update"]).exits(0);
        project
    }

    fn regress(&self, arguments: &[&str]) -> Outcome {
        self.0.run(&[&["regress", "--baseline", "mine"], arguments].concat())
    }

    /// Editing the record stands in for a past in which the algorithm behaved otherwise.
    fn edit(&self, file: &str, old: &str, new: &str) {
        let text = self.0.read(file);
        assert!(text.contains(old), "no `{old}` in:\n{text}");
        self.0.write(file, text.replace(old, new));
    }
}

#[test]
fn a_fresh_record_matches_and_an_update_leaves_it_as_it_is() {
    let project = Project::recorded();
    project.regress(&[]).exits(0).says("same       replay opt-n9-f1.json").says("Cases: 5 run, 0 changed");
    let record = project.0.read(RECORD);
    project.edit(RECORD, r#"rounds":"3""#, r#"rounds":3"#);
    project.regress(&["--update"]).exits(0).says("0 changed");
    assert_eq!(project.0.read(RECORD), record);
    assert!(!project.0.path("ringcheck-traces").exists());
}

#[test]
fn a_changed_verdict_round_count_or_threshold_is_shown_with_a_trace_for_each_new_failure() {
    let project = Project::recorded();
    project.edit(RECORD, r#""worst-case rounds":"3""#, r#""worst-case rounds":"2""#);
    project.edit(RECORD, r#""verdict":"violated""#, r#""verdict":"holds""#);
    project.edit(RECORD, r#""7..9","largest failing n":"9""#, r#""7..8","largest failing n":"8""#);
    (project.regress(&[]).exits(1))
        .says("worst-case rounds: 2 -> 3")
        .says("verdict: holds -> violated")
        .says("largest failing n: 8 -> 9")
        .says("3 changed");
    assert_eq!(std::fs::read_dir(project.0.path("ringcheck-traces")).unwrap().count(), 2);
    for trace in ["ringcheck-traces/opt-n5-f1.json", "ringcheck-traces/opt-n9-f1.json"] {
        project.0.run(&["replay", trace]).exits(1);
    }
    project.regress(&["--update"]).exits(0);
    project.regress(&[]).exits(0);
}

#[test]
fn a_stored_counterexample_that_stops_failing_is_a_change_and_is_kept() {
    let project = Project::recorded();
    let stored = "mine/counterexamples/opt-n9-f1.json";
    project.edit(stored, r#""sweep-sense": "own""#, r#""sweep-sense": "reset""#);
    let edited = project.0.read(stored);
    project.regress(&[]).exits(1).says("CHANGED    replay opt-n9-f1.json").says("-> holds");
    project.regress(&["--update"]).exits(0);
    assert_eq!(project.0.read(stored), edited);
    project.regress(&[]).exits(0).says("same       replay opt-n9-f1-2.json");
}

#[test]
fn a_case_that_is_added_or_dropped_is_a_change() {
    let project = Project::recorded();
    project.edit("mine/suite.toml", "n = 4", "n = 3");
    project.regress(&[]).exits(1).says("new        check rooted n=3 f=2").says("dropped    check rooted n=4 f=3");
}

#[test]
fn an_incomplete_run_neither_passes_nor_is_recorded() {
    let project = Project::recorded();
    let record = project.0.read(RECORD);
    project.regress(&["--time-limit", "0"]).exits(3).says("0 changed, 3 incomplete");
    project.regress(&["--time-limit", "0", "--update"]).exits(3).says("Nothing was recorded");
    assert_eq!(project.0.read(RECORD), record);
}

#[test]
fn the_default_is_a_local_baseline_and_then_the_built_in_one() {
    let project = Project::recorded();
    project
        .0
        .run(&["regress", "--time-limit", "0"])
        .exits(3)
        .says("incomplete check opt n=21 f=1")
        .says("same       replay");
    std::fs::rename(project.0.path("mine"), project.0.path("baseline")).unwrap();
    project.0.run(&["regress"]).exits(0).says("Cases: 5 run");
}

#[test]
fn bad_baselines_are_refused_with_their_cause() {
    Project::with_suite(SUITE).regress(&[]).refuses("mine has no recorded.json");
    for (suite, cause) in [
        ("format = 'ringcheck-suite/1'".to_owned(), "the suite has no [[check]]"),
        (SUITE.replace("[[threshold]]", "[[treshold]]"), "suite.toml, line 12: unknown field `treshold`"),
        (SUITE.replace("7..10", "7.."), "line 14: a range in a suite needs an end"),
        (SUITE.replace("\"7..10\"\nf = 1", "7"), "line 12: the field `f` is missing"),
    ] {
        Project::with_suite(&suite).regress(&["--update"]).refuses(cause);
    }
    let project = Project::with_suite(SUITE);
    for (record, cause) in [
        (r#"{"format": "ringcheck-baseline/9"}"#, "unknown format"),
        ("{", "not a baseline record"),
        (
            r#"{"format": "ringcheck-baseline/1", "cases": {"a": {}, "a": {}}}"#,
            "the key \"a\" is given twice at line 1",
        ),
        (r#"{"format": "ringcheck-baseline/1", "cases": {"a": {"b": "1", "b": "2"}}}"#, "the key \"b\" is given twice"),
        (r#"{"format": "ringcheck-baseline/1", "cases": {}, "cases": {}}"#, "duplicate field `cases`"),
        ("{\n“format”: 1}", "line 2 column 1: there is a curly quote"),
        ("{\"format\":\u{a0}1}", "there is a no-break space"),
    ] {
        project.0.write(RECORD, record);
        project.regress(&["--update"]).refuses(cause);
        assert_eq!(project.0.read(RECORD), record);
    }
}

#[test]
fn thresholds_that_differ_in_the_id_bound_at_any_n_are_different_cases() {
    let case = |bound: &str| {
        format!("[[threshold]]\nalgorithm = 'mem-opt-id-bound'\nn = '3..5'\nf = 0\nid-bound = '{bound}'\n")
    };
    let cases = ["n", "5", "max(n, 4)"].map(case).concat();
    let project = Project::with_suite(&format!("format = 'ringcheck-suite/1'\n{cases}"));
    project.regress(&["--update"]).exits(0);
    let record = project.0.read(RECORD);
    assert!(["U=3..5", "U=5..5", "U=4,4,5"].iter().all(|bound| record.contains(bound)), "{record}");
    project.edit("mine/suite.toml", &case("5"), "");
    project.regress(&[]).exits(1).says("dropped    threshold mem-opt-id-bound n=3..5 f=0 U=5..5").says("1 changed");
}
