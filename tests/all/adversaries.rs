//! `--vanish`, `--trusted`, `--oriented` and `--dynamic`.

use crate::common::Sandbox;
use serde_json::json;

/// All start together, and a robot runs on, and so breaks the round bound, where `alarm` is true.
fn alarmed_by(ids: &str, alarm: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let head = format!("about(\"t\", ids = \"{ids}\", start = \"gathered\", goal = \"gathering\")\nmemory(seen = 0)\n");
    let step = format!(
        "def step(me, here):\n    if here.round == 1:\n        me.seen = here.count()\n        return follow(here.lowest())\n    return stay(terminate = not ({alarm}))\n"
    );
    sandbox.write("t.star", head + &step + "def last_round():\n    return 2\n");
    sandbox
}

#[test]
fn a_leader_that_is_followed_can_get_away_only_by_vanishing() {
    let sandbox = alarmed_by("1..n", "me.seen == here.k and here.find(1) == None");
    sandbox.run_line("check t.star -n 3 -f 1").exits(0);
    sandbox.run_line("check t.star -n 3 -f 1 --vanish --trusted 1").exits(0);
    sandbox.run_line("check t.star -n 3 -f 1 --crash --trusted 1").exits(0);
    sandbox.run_line("check t.star -n 3 -f 1 --crash --trusted 2").exits(1);
    let report = sandbox.run_line("check t.star -n 3 -f 1 --vanish --json --trace t.json").exits(1).json();
    assert_eq!(report["switches"], json!({"vanish": true}));
    assert!(sandbox.read("t.json").contains(r#"{"vanished": [1]}"#));
    sandbox.run_line("replay t.json").exits(1).says("Byzantine robot 1 vanishes from node");
    sandbox.run_line("show t.json -o t.svg").exits(0);
    assert!(sandbox.read("t.svg").contains(">vanishes<"));
}

#[test]
fn a_trusted_robot_is_a_rank_where_only_the_order_of_ids_matters() {
    let sandbox = Sandbox::with_examples(&["explore"]);
    for lies in ["", "--fake-ids"] {
        sandbox.run_line(&format!("check explore.star -n 3 -f 1 --trusted 2 {lies}")).exits(1);
    }
    sandbox.run_line("check explore.star -n 3 -f 1 --trusted 1").exits(0);
    sandbox.run_line("check explore.star -n 3 --trusted 4").refuses("--trusted 4 names no robot");
    sandbox.run_line("check explore.star -n 3 --trusted 0").refuses("robot 0 cannot be trusted");
}

#[test]
fn only_on_an_oriented_ring_do_all_agree_on_clockwise() {
    let sandbox = Sandbox::new();
    let script = "variant_of(\"rooted\")\nabout(\"t\")\ndef phases():\n    return []\ndef step(me, here):\n    \
        return go(CLOCKWISE, settle = False)\ndef lemmas():\n    \
        return [lemma(\"same\", each = lambda round, robot: not robot.settled)]\n";
    let script = script.replace("settle = False", "settle = here.lower_port() != CLOCKWISE");
    sandbox.write("t.star", script);
    sandbox.run_line("check t.star -n 3 -f 0 --lemma same").exits(1);
    let report = sandbox.run_line("check t.star -n 3 -f 0 --lemma same --oriented --json").exits(0).json();
    assert_eq!((&report["format"], &report["initial_configurations"]), (&json!("ringcheck-report/3"), &json!("6")));
}

#[test]
fn a_missing_edge_holds_robots_back_and_is_told_and_drawn() {
    let sandbox = Sandbox::with_examples(&["explore", "patrol"]);
    sandbox.run_line("check patrol.star -n 3 -k 2 --dynamic").exits(0);
    sandbox.run_line("check explore.star -n 5 -k 2 --dynamic --trace t.json").exits(1);
    assert_eq!(sandbox.read("t.json").matches("\"missing_edge\": [").count(), 1);
    sandbox.run_line("replay t.json").exits(1).says("is missing: robot").says("as the edge towards");
    for (file, mark) in [("t.svg", ">missing edge<"), ("t.itf.json", "\"missing_edge\""), ("t.html", "missingEdges")] {
        sandbox.run_line(&format!("show t.json -o {file}")).exits(0);
        assert!(sandbox.read(file).contains(mark), "{file}");
    }
}

#[test]
fn at_most_one_edge_is_missing_and_none_without_the_switch() {
    let sandbox = alarmed_by("ordered", "not here.is_open(CLOCKWISE)");
    sandbox.run_line("check t.star -n 3 -f 0").exits(0);
    sandbox.run_line("check t.star -n 3 -f 0 --dynamic --trace t.json").exits(1);
    sandbox.run_line("replay t.json").exits(1).says("see that");
    let both = alarmed_by("ordered", "not here.is_open(CLOCKWISE) and not here.is_open(COUNTERCLOCKWISE)");
    both.run_line("check t.star -n 3 -f 0 --dynamic").exits(0);
}

#[test]
fn a_scenario_keeps_to_its_switches() {
    let sandbox = Sandbox::new();
    let robots = json!([{"id": 10, "node": 0, "byzantine": true}, {"id": 20, "node": 0}, {"id": 30, "node": 0}]);
    for (switches, ports, round, cause) in [
        (json!({}), "+++", json!({"vanished": 10}), r#"`vanished` needs "switches": {"vanish": true}"#),
        (json!({"vanish": true}), "+++", json!({"vanished": [20]}), "robot 20 is honest, and cannot vanish"),
        (json!({"vanish": true}), "+++", json!({"vanished": 10, "byzantine": {"10": {"move": 1}}}), "has vanished"),
        (json!({}), "+++", json!({"missing_edge": [0, 1]}), r#"`missing_edge` needs "switches": {"dynamic": true}"#),
        (json!({"dynamic": true}), "+++", json!({"missing_edge": 1}), "must be two neighbouring nodes"),
        (json!({"dynamic": true}), "+++", json!({"missing_edge": [2, 3]}), "must be two neighbouring nodes"),
        (json!({"oriented": true}), "+-+", json!({}), "`ports` must hold only + or only -"),
        (json!({"trusted": [1]}), "+++", json!({}), "robot 10 is trusted, so it cannot be Byzantine"),
        (json!({"trusted": 4}), "+++", json!({}), "--trusted 4 names no robot"),
    ] {
        let scenario = json!({"format": "ringcheck-scenario/3", "algorithm": "rooted", "n": 3, "f": 1,
            "switches": switches, "ports": ports, "robots": robots, "rounds": [round]});
        sandbox.write("t.json", scenario.to_string());
        sandbox.run_line("replay t.json").refuses(cause);
    }
}

#[test]
fn claims_and_checkpoints_hold_the_switches() {
    let sandbox = Sandbox::new();
    let fields = "n = 3\nf = 1\ntrusted = [1, \"n\"]\noriented = true\nvanish = true\n";
    let head = "format = \"ringcheck-claim/1\"\nstatement = \"s\"\nalgorithm = \"rooted\"\n[[instances]]\n";
    sandbox.write("claim.toml", format!("{head}{fields}"));
    let line = sandbox.run_line("verify claim.toml --json").exits(0).json_lines().remove(0);
    let switches = json!({"vanish": true, "oriented": true, "trusted": [1, 3]});
    assert_eq!((&line["format"], &line["switches"]), (&json!("ringcheck-verify/3"), &switches));
    for _ in 0..2 {
        sandbox.run_line("check rooted -n 3 --vanish --no-reduction --checkpoint c").exits(0);
        let file = std::fs::read_dir(sandbox.path("c")).unwrap().map(|entry| entry.unwrap().path()).max().unwrap();
        assert!(std::fs::read_to_string(file).unwrap().starts_with("ringcheck-checkpoint/3 "));
    }
}
