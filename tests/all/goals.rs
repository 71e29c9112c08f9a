//! Gathering, exploration, and a script's own lemmas as its goal.

use crate::common::Sandbox;
use serde_json::json;

#[test]
fn a_goal_decides_what_is_checked_stored_and_told() {
    let sandbox = Sandbox::with_examples(&["gather", "explore", "spread"]);
    sandbox.write("close.star", sandbox.read("spread.star").replace("here.rank() * (here.n // here.k)", "here.rank()"));
    for (holding, failing, checked, told) in [
        ("gather.star -n 4 -f 0", "gather.star -n 4 -f 1", "gathering", "Violated: gathering. Honest robot"),
        ("explore.star -n 5 -k 2", "explore.star -n 5 -k 2 -f 1", "exploration", "never visits nodes"),
        ("spread.star -n 4 -k 2 -f 0", "close.star -n 4 -k 2 -f 0", "spaced", "Violated: lemma spaced"),
    ] {
        let report = sandbox.run_line(&format!("check {holding} --json")).exits(0).json();
        assert_eq!(
            (&report["format"], &report["checked"]),
            (&json!("ringcheck-report/3"), &json!(["round-bound", checked]))
        );
        let trace = format!("{checked}.json");
        let report = sandbox.run_line(&format!("check {failing} --json --trace {trace}")).exits(1).json();
        assert_eq!(report["property"], checked);
        assert!(sandbox.read(&trace).contains("ringcheck-scenario/3"));
        sandbox.run_line(&format!("replay {trace}")).exits(1).says(told);
        assert_eq!(sandbox.run_line(&format!("replay {trace} --json")).exits(1).json()["property"], checked);
        sandbox.run_line(&format!("show {trace} -o {checked}.svg")).exits(0);
    }
    sandbox.run_line("check gather.star -n 4 --property dispersion").refuses("valid: round-bound, gathering");
}

#[test]
fn the_claims_of_the_examples_are_as_recorded() {
    let claims = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/claims");
    let lines = Sandbox::new().run(&["verify", claims, "--max-n", "5", "--json"]).exits(0).json_lines();
    for name in ["explore", "gather", "patrol", "spread", "vote"] {
        assert!(lines.iter().any(|line| line["claim"] == name && line["outcome"] == "verified"), "{name}");
    }
}

#[test]
fn large_rings_have_a_stored_certificate_for_each_goal() {
    let sandbox = Sandbox::with_examples(&["gather", "explore", "spread", "vote", "patrol"]);
    let walk = "go(CLOCKWISE) if me.id == 1 else follow(1)";
    let vote =
        sandbox.read("vote.star").replace("start = \"gathered\"", "ids = \"1..n\"").replace("n + 2", "2 * n + 1");
    let phases = format!(
        "[phase(\"meeting\", 1, lambda me, here: {walk}), phase(\"proposal\", n, propose), \
        phase(\"tally\", n + 1, tally), phase(\"walk\", n + 2, walk)]"
    );
    let own_phases = vote.lines().find(|line| line.contains("[phase(")).unwrap().replace("    return ", "");
    let vote = vote.replace(&own_phases, &phases).replace("phases()", "phases(n)");
    sandbox.write("meet-and-vote.star", vote.replace("return go(CLOCKWISE)", &format!("return {walk}")));
    let stored = "votes = here.count(offset = offset)\n        if 2 * votes > here.n:";
    sandbox.write("stored.star", sandbox.read("vote.star").replace("if here.count(offset = offset) > here.f:", stored));
    for check in [
        "stored.star -n 16 -f 7 --equivocate",
        "gather.star -n 32 -f 5 --trusted 1 --vanish",
        "explore.star -n 32 -k 2",
        "spread.star -n 24 -k 4",
        "vote.star -n 16 -f 7 --equivocate",
        "meet-and-vote.star -n 7 -f 3 --trusted 1 --equivocate",
        "patrol.star -n 6 -k 2 --dynamic --oriented",
    ] {
        let report =
            sandbox.run_line(&format!("check {check} --json --certificate t.proof --time-limit 60s")).exits(0).json();
        assert_eq!((&report["certified"], report.get("vacuous")), (&json!(true), None), "{check}");
        sandbox.run_line(&format!("certify {}", report["certificate"].as_str().unwrap())).exits(0);
    }
}

#[test]
fn every_goal_includes_the_round_bound() {
    let sandbox = Sandbox::new();
    let lemmas = "def lemmas():\n    return [lemma(\"sure\", each = lambda round, robot: True)]\n";
    for goal in ["gathering", "exploration", "lemmas"] {
        let step = "def step(me, here):\n    return go(CLOCKWISE)\ndef last_round(n):\n    return n\n";
        sandbox.write("t.star", format!("about(\"t\", start = \"gathered\", goal = \"{goal}\")\n{step}{lemmas}"));
        assert_eq!(sandbox.run_line("check t.star -n 3 -f 0 --json").exits(1).json()["property"], "round-bound");
    }
    sandbox.write("t.star", sandbox.read("t.star").replace(lemmas, ""));
    sandbox.run_line("check t.star -n 3").refuses("the goal of t is its lemmas, but it states none");
    sandbox.write("t.star", "about(\"t\", goal = \"meeting\")\n");
    sandbox.run_line("check t.star -n 3").refuses("it is one of \"dispersion\", \"gathering\"");
}

#[test]
fn a_lemma_reads_distances_and_visits_under_any_goal() {
    let sandbox = Sandbox::new();
    let lemmas = r#"variant_of("rooted")
about("measured")
def lemmas(n):
    return [
        lemma("far", pairs = lambda round, a, b: a.distance_to(b), at_most = n),
        lemma("seen", everyone = lambda round, robots: robots.visited_nodes, at_most = n, after = 1),
    ]
"#;
    sandbox.write("t.star", lemmas);
    sandbox.write("near.star", lemmas.replace("at_most = n", "at_most = 1"));
    sandbox.write("two.star", lemmas.replace("at_most = n", "at_most = 2"));
    for lemma in ["far", "seen"] {
        sandbox.run_line(&format!("check near.star -n 4 -f 0 --lemma {lemma}")).exits(1);
        sandbox.run_line(&format!("check two.star -n 4 -f 0 --lemma {lemma}")).exits(0);
    }
}

#[test]
fn shards_of_a_goal_of_lemmas_merge() {
    let sandbox = Sandbox::with_examples(&["spread"]);
    sandbox.write("close.star", sandbox.read("spread.star").replace(" * (here.n // here.k)", ""));
    for (script, code) in [("spread", 0), ("close", 1)] {
        for shard in 0..2 {
            let report = sandbox.run_line(&format!("check {script}.star -n 4 -k 2 -f 0 --json --shard {shard}/2"));
            sandbox.write(&format!("{shard}.json"), report.stdout);
        }
        sandbox.run_line("merge 0.json 1.json").exits(code);
    }
}
