//! The story of a run, and the switches in it, in the log and in the pictures.

use crate::common::{data, ringcheck};
use serde_json::{Value, json};

/// The story and the log, without their line breaks and columns.
fn told(path: &str) -> [String; 2] {
    let stdout = ringcheck(&["replay", path]).stdout;
    let (story, log) = stdout.split_once("\n\n").unwrap_or_else(|| panic!("no story and log in {stdout}"));
    [story, log].map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "))
}

fn switched(name: &str) -> String {
    data(&format!("switches/{name}.json"))
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in: {text}");
    }
}

#[test]
fn the_story_comes_first_and_tells_cause_and_effect() {
    let [story, log] = told(&data("scenarios/opt-outvoted.json"));
    assert!(story.starts_with("opt, n = 38, f = 2: robots 2, 3 are Byzantine."), "{story}");
    assert_has(
        &story,
        &[
            "After sub-phase 2, robots 4, 5 are on node 8 and the other 34 honest robots on node 0.",
            "round 78 Opposite senses split the robots on node 0: robot 1 moves +1 and robots 6..38 move -1",
            "round 86 Lie on node 8: Byzantine robots 2, 3 pose as members. Robots 4, 5 see two members arrive one \
             way and one the other, and move -1 as the two did; they would otherwise stay. Without this lie there is no violation.",
            "round 115 The first lemma to break is gathered",
            "round 131 Violated: no-double-settle. Honest robots 4, 21 are settled on the same node, 16.",
        ],
    );
    assert_has(&log, &["Sub-phase 1 (rounds 1..38)"]);
}

#[test]
fn an_act_is_told_only_if_the_violation_depends_on_it() {
    // In round 39 a Byzantine robot moves robot 13 to another subgroup, which meets robot 1 as well.
    let [story, _] = told(&data("scenarios/opt-outvoted.json"));
    assert!(!story.contains("round 39") && !story.contains("robot 13"), "{story}");
    let [story, log] = told(&data("scenarios/opt-collides.json"));
    assert_has(&log, &["Byzantine robot 1 shows member"]);
    assert!(story.contains("leads robot 4") && !story.contains("Lie on node"), "{story}");
}

#[test]
fn an_act_is_told_even_if_its_robot_would_have_had_another_chance() {
    assert_has(
        &told(&data("scenarios/opt-led-away.json"))[0],
        &["Byzantine robot 1 leads robot 2 from node 1 to node 4"],
    );
}

#[test]
fn other_algorithms_read_in_a_persons_words_too() {
    for (name, part) in [
        ("mem-opt-known-f", "Robots 1, 3, 5 see that robot 2 heads +1, and move +1"),
        ("rooted", "Robot 13 counts two lower IDs instead of one"),
        ("time-opt", "robot 22 claims to be settled and lists {27} as suspects"),
        ("time-opt", "Robots 27, 30, 32 see that robots 5, 22 are settled"),
    ] {
        assert_has(&told(&data(&format!("scenarios/{name}.json")))[0], &[part]);
    }
}

#[test]
fn each_switch_is_told() {
    let cases: [(&str, &[&str], &str); 4] = [
        (
            "crash",
            &["--crash --faulty 2: robots 1, 2 crash.", "Robot 2 crashes on node 1", "Honest robots 4, 5 are settled"],
            "round 2 robot 2 crashes on node 1",
        ),
        (
            "equivocate",
            &["--equivocate", "shows the heading -1 to robots 1, 3 only", "Honest robots 3, 4 are settled"],
            "shows only the true ID to robot 4; heading -1 to the others",
        ),
        (
            "fake-ids",
            &["robot 4 poses as robot 1 and leads robot 3", "The adversary has robot 3 follow robot 4", "Holds"],
            "Byzantine robot 4 shows ID 1",
        ),
        (
            "equivocate-fake-ids",
            &["-k 3", "shows the ID 5 to robot 10 only", "Honest robots 10, 20 are settled"],
            "shows ID 5 to robot 10; only the true ID to the others",
        ),
    ];
    for (name, in_story, in_log) in cases {
        let [story, log] = told(&switched(name));
        assert_has(&story, in_story);
        assert_has(&log, &[in_log]);
    }
}

fn story_of(scenario: &Value) -> String {
    let sandbox = crate::common::Sandbox::new();
    sandbox.write("run.json", scenario.to_string());
    told(sandbox.path("run.json").to_str().unwrap())[0].clone()
}

/// Robots 10..40 start on node 0, and robot 40 does `deed` in round 1.
fn gathered(algorithm: &str, deed: Value) -> Value {
    json!({
        "format": "ringcheck-scenario/2", "algorithm": algorithm, "n": 4, "f": 1, "ports": "++++",
        "switches": {"equivocate": true, "fake_ids": true},
        "robots": ([10, 20, 30, 40].map(|id| json!({"id": id, "node": 0, "byzantine": id == 40}))),
        "rounds": [{"byzantine": {"40": deed}}],
    })
}

#[test]
fn of_several_lies_those_are_told_that_mislead() {
    assert_has(
        &story_of(&gathered("rooted", json!({"to": {"10": {"as": 5}, "30": {"as": 35}}}))),
        &[
            "robot 40 shows the ID 5 to robot 10, and something else to others.",
            "it would otherwise settle without moving.",
        ],
    );
}

#[test]
fn a_faked_id_is_not_taken_for_a_robot() {
    let story = story_of(&gathered("time-opt", json!({"as": 35, "shows": {"settled": true}})));
    assert_has(&story, &["see that a robot with the ID 35 is settled"]);
}

#[test]
fn nothing_is_said_twice() {
    let story = |name: &str| told(&data(&format!("stories/{name}.json")))[0].clone();
    let tie = story("tie-by-lie");
    assert!(tie.contains("by the adversary's choice") && !tie.contains("decides a choice"), "{tie}");
    assert_has(&story("two-counts"), &["counts 15 robots instead of 14 and three lower IDs instead of two,"]);
    assert_has(&story("two-pickups"), &["picks up robot 6 on node 2 and later robot 3 there,"]);
    assert_has(&told(&switched("crash"))[0], &["and robot 4 in the same round"]);
}

#[test]
#[cfg(feature = "scripts")]
fn a_walk_ends_when_a_follower_leaves() {
    let told = ringcheck(&["replay", &data("stories/followers-leave.json"), "--lemma", "gathered"]).exits(1);
    let told = told.says("round 1        Byzantine robot 1 keeps robot 3 with it on node 2.");
    assert!(!told.says("It fails for the pair of robots 2, 3.").stdout.contains("rounds 1..7"));
}

#[test]
#[cfg(feature = "scripts")]
fn a_cycle_is_told_once() {
    let [story, log] = told(&data("stories/cycle.json"));
    assert_eq!(story.matches("stands on node").count(), 1, "{story}");
    assert_has(&story, &["This repeats every 2 rounds until round 15, on nodes 0, 2."]);
    assert_has(&log, &["rounds 7..14 the run repeats rounds 3..6 in a cycle round 15"]);
}

#[test]
#[cfg(feature = "scripts")]
fn a_script_is_called_a_script_in_every_format() {
    let path = data("stories/script-named-opt.json");
    ringcheck(&["replay", &path]).says("opt (script y.star), n = 3");
    assert_eq!(ringcheck(&["replay", &path, "--json"]).json()["script"], "y.star");
    let show = |flags: &[&str]| ringcheck(&[&["show", &path, "-o", "-", "--format"], flags].concat()).exits(0);
    show(&["html"]).says("<title>opt (script y.star), n = 3");
    assert_eq!(show(&["itf"]).json()["#meta"]["script"], "y.star");
    for caption in [&[][..], &["--no-caption"]] {
        show(&[&["svg"], caption].concat()).says(">opt (script y.star), n = 3");
        show(&[&["tex"], caption].concat()).says("opt (script y.star), n = 3");
    }
    let built_in = ringcheck(&["replay", &path, "--with", "opt"]).says("opt, n = 3");
    assert!(!built_in.stdout.contains("script") && built_in.stderr.is_empty(), "{built_in:?}");
}

#[test]
fn a_crashed_robot_is_drawn_and_exported_as_such() {
    let show = |format: &str| ringcheck(&["show", &switched("crash"), "-o", "-", "--format", format]).exits(0);
    assert!(!show("svg").says(">crashes<").says(": crash<").stdout.contains("Byzantine"));
    let states = show("itf").json()["states"].take();
    let crashed = |round: usize| -> Value {
        (0..3).map(|robot| states[round]["robots"]["#map"][robot][1]["crashed"].clone()).collect()
    };
    assert_eq!(
        [0, 1, 2].map(crashed),
        [json!([false, false, false]), json!([true, false, false]), json!([true, true, false])]
    );
    assert_eq!(states[0]["switches"], json!({"#set": ["--crash", "--faulty 2"]}));
    assert_eq!(ringcheck(&["replay", &switched("crash"), "--json"]).json()["final"], json!({"3": 1, "4": 2, "5": 2}));
}
