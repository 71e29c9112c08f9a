//! A trace stands alone: it holds its claim's lemma and bound, and its script.

use crate::common::Sandbox;
use serde_json::Value;

/// Refutes a claim, and returns the only trace with its path.
fn refuted(sandbox: &Sandbox, claim: &str) -> (Value, String) {
    let head = "format = \"ringcheck-claim/1\"\nstatement = \"A claim.\"";
    sandbox.write("claim.toml", format!("{head}\n{claim}\n[[instances]]\nn = 3\nf = 1\n"));
    sandbox.run(&["verify", "claim.toml", "--traces", "traces", "--threads", "1"]).exits(1);
    let path = std::fs::read_dir(sandbox.path("traces")).unwrap().next().unwrap().unwrap().path();
    (serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap(), path.display().to_string())
}

#[test]
fn the_trace_of_a_refuted_claim_fails_in_a_plain_replay() {
    for (claim, lemma) in [
        ("algorithm = \"rooted\"\nlemma = \"rounds\"\nat-most = 1", "rounds"),
        ("algorithm = \"rooted\"\nlemma = \"rounds\"\nat-least = 3", "rounds"),
        ("algorithm = \"opt\"\nlemma = \"gathered\"", "gathered"),
    ] {
        let sandbox = Sandbox::new();
        let (trace, path) = refuted(&sandbox, claim);
        assert_eq!(trace["format"], "ringcheck-scenario/2");
        let report = sandbox.run(&["replay", &path, "--json"]).exits(1).json();
        assert_eq!((&report["property"], &report["round"]), (&lemma.into(), &trace["violation"]["round"]));
    }
}

#[test]
fn the_trace_of_a_checked_lemma_keeps_version_1_and_replay_points_to_its_lemma() {
    let sandbox = Sandbox::new();
    sandbox.run(&["check", "opt", "-n", "3", "-f", "1", "--lemma", "gathered", "--trace", "run.json"]).exits(1);
    assert!(sandbox.read("run.json").contains("ringcheck-scenario/1"));
    assert!(sandbox.run(&["replay", "run.json"]).stderr.contains("add --lemma gathered"));
    assert_eq!(sandbox.run(&["replay", "run.json", "--lemma", "gathered"]).exits(1).stderr, "");
}

#[cfg(feature = "scripts")]
mod scripts {
    use super::*;
    use serde_json::json;

    const MAIN: &str = r#"load("parts/rule.star", "is_taken")

about("rooted", "not the built-in one")
memory(settled = False)
exposes("settled")

def last_round(n, f):
    return n // f

def step(me, here):
    if not me.settled and is_taken(here):
        return go(CLOCKWISE, because = "the node is taken")
    me.settled = True
    return settle(terminate = here.round == here.n)
"#;
    const RULE: &str = "def is_taken(here):\n    return here.count(settled = True) > 0 or here.rank() > 0\n";

    /// `out/run.json` is a counterexample to `work/my.star`.
    fn traced() -> (Sandbox, Value) {
        let sandbox = Sandbox::new();
        ["work/parts", "out"].iter().for_each(|folder| std::fs::create_dir_all(sandbox.path(folder)).unwrap());
        sandbox.write("work/my.star", MAIN);
        sandbox.write("work/parts/rule.star", RULE);
        let report = sandbox.run(&["check", "work/my.star", "-n", "3", "-f", "1", "--trace", "out/run.json", "--json"]);
        let report = report.exits(1).json();
        (sandbox, json!([report["property"], report["round"]]))
    }

    #[track_caller]
    fn assert_replays(sandbox: &Sandbox, path: &str, violation: &Value, is_edited: bool) {
        let outcome = sandbox.run(&["replay", path, "--json"]).exits(1);
        assert_eq!(json!([outcome.json()["property"], outcome.json()["round"]]), *violation);
        assert_eq!(outcome.json()["script_edited"], is_edited);
        let shown = sandbox.run(&["show", path, "-o", "run.html"]).exits(0);
        for stderr in [outcome.stderr, shown.stderr] {
            assert!(if is_edited { stderr.contains("my.star was edited") } else { stderr.is_empty() }, "{stderr}");
        }
    }

    #[test]
    fn a_trace_replays_without_its_script() {
        let (sandbox, violation) = traced();
        assert_replays(&sandbox, "out/run.json", &violation, false);
        let elsewhere = Sandbox::new();
        elsewhere.write("run.json", sandbox.read("out/run.json"));
        assert_replays(&elsewhere, "run.json", &violation, false);
    }

    #[test]
    fn an_edit_is_pointed_out_and_changes_nothing() {
        for (file, text) in
            [("work/parts/rule.star", RULE.replace("> 0 or", "> 9 or")), ("work/my.star", "def (".into())]
        {
            let (sandbox, violation) = traced();
            sandbox.write(file, text);
            assert_replays(&sandbox, "out/run.json", &violation, true);
            assert_replays(&Sandbox::new(), &sandbox.path("out/run.json").display().to_string(), &violation, true);
        }
    }

    #[test]
    fn the_edited_script_can_be_run_instead() {
        let (sandbox, _) = traced();
        sandbox.write("work/my.star", MAIN.replace("not me.settled and is_taken(here)", "True"));
        let report = sandbox.run(&["replay", "out/run.json", "--with", "work/my.star", "--json"]).exits(1).json();
        assert_eq!((&report["property"], report.get("script_edited")), (&json!("round-bound"), None));
    }

    #[test]
    fn a_stored_script_loads_no_file() {
        let (sandbox, _) = traced();
        let trace: Value = serde_json::from_str(&sandbox.read("out/run.json")).unwrap();
        assert_eq!((&trace["format"], &trace["algorithm"]), (&json!("ringcheck-scenario/2"), &json!("rooted")));
        for path in ["work/parts/rule.star", &sandbox.path("work/parts/rule.star").display().to_string()] {
            let mut trace = trace.clone();
            trace["script"]["files"]["my.star"] = MAIN.replace("parts/rule.star", path).into();
            sandbox.write("run.json", trace.to_string());
            sandbox.run(&["replay", "run.json"]).refuses("the stored script lacks its file");
        }
    }

    #[test]
    fn a_mistake_that_only_this_run_reaches_names_its_place_and_moment() {
        let (sandbox, _) = traced();
        let faulty = sandbox.read("out/run.json").replace("here.rank() > 0", "1 // here.rank() > 0");
        sandbox.write("run.json", faulty);
        let outcome = sandbox.run(&["replay", "run.json"]).refuses("rule.star:2");
        outcome.refuses("in round").refuses("its memory").refuses("robots here with a lower ID: 0");
    }
}
