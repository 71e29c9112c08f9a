//! Scenario files as people edit them.

use crate::common::{Outcome, Sandbox, ringcheck};

const CLEAN: &str = r#"{"format": "ringcheck-scenario/1",
 "algorithm": "opt",
 "n": 3,
 "f": 1,
 "options": {"sweep-sense": "reset"},
 "ports": "+-+",
 "robots": [{"id": 1, "node": 0, "byzantine": true},
            {"id": 2, "node": 0},
            {"id": 3, "node": 0}],
 "rounds": [{"byzantine": {"1": {"shows": {"member": true}, "move": -1}},
             "choices": {"3": 2}},
            {}]}
"#;

fn replay(content: impl AsRef<[u8]>) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", content);
    sandbox.run(&["replay", "run.json"])
}

#[track_caller]
fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "{from} is not in the scenario");
    text.replacen(from, to, 1)
}

fn example(name: &str) -> String {
    std::fs::read_to_string(crate::common::data(&format!("scenarios/{name}.json"))).unwrap()
}

#[test]
fn other_encodings_and_spellings_give_the_same_run() {
    let clean = replay(CLEAN).exits(0).stdout;
    let marked = format!("\u{feff}{}", CLEAN.replace('\n', "\r\n"));
    let variants: [Vec<u8>; 9] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.to_uppercase().replace("TRUE", "true").into(),
        edited(CLEAN, r#""opt""#, r#""Opt-Ring-Dispersion""#).into(),
        edited(CLEAN, r#""n": 3"#, r#""n": 3.0, "id_bound": null"#).into(),
        edited(CLEAN, r#""3": 2"#, r#""3": [2]"#).into(),
        edited(CLEAN, "{}]", r#"{"comment": "nothing happens"}], "description": "typed""#).into(),
        edited(CLEAN, "{}]", r#"{}], "violation": {"property": "round-bound", "round": 1}"#).into(),
    ];
    for (index, variant) in variants.into_iter().enumerate() {
        assert_eq!(replay(variant).exits(0).stdout, clean, "variant {index}");
    }
}

#[test]
fn each_mistake_is_refused_with_its_line_and_cause() {
    let mistakes = [
        ("scenario/1\"", "scenario/4\", \"new\": 1", "1: unknown format version `ringcheck-scenario/4`"),
        (r#""format": "ringcheck-scenario/1","#, "", "1: a scenario needs the field `format`"),
        (r#""opt""#, r#""otp""#, "2: unknown algorithm `otp`; did you mean `opt`?"),
        (r#""n": 3"#, r#""n": 2"#, "3: n = 2 is too small"),
        (r#""n": 3"#, r#""n": 99999999999"#, "3: n = 99999999999 is above the limit"),
        (r#""n": 3"#, r#""n": "3""#, r#"3: `n` must be a whole number, not "3", which is text: write 3 without"#),
        ("true}", r#""true"}"#, r#"7: `byzantine` must be true or false, not "true", which is text"#),
        (r#""n": 3"#, r#""n": -3"#, "3: `n` must be a whole number that is not negative"),
        (r#""move""#, r#""as": 2, "move""#, r#"10: `as` needs "switches": {"fake_ids": true}"#),
        (r#""move""#, r#""to": {}, "move""#, r#"10: `to` needs "switches": {"equivocate": true}"#),
        ("{}]", r#"{"crashed": [2]}]"#, r#"12: `crashed` needs "switches": {"crash": true}"#),
        (r#""f": 1"#, r#""f": 1, "switches": {"crash": true}"#, "7: robot 1 cannot be Byzantine under `crash`"),
        (r#""f": 1"#, r#""f": 1, "switches": {"crash": true, "fake_ids": true}"#, "4: --crash does not go with"),
        (r#""f": 1"#, r#""f": 1, "switches": {"k": 2}"#, "7: `robots` lists 3 robots, but k = 2"),
        (r#""f": 1"#, r#""f": 1, "switches": {"faulty": 0}"#, "7: robot 1 makes more Byzantine robots than faulty = 0"),
        (r#""opt""#, r#""my.star""#, "2: a scenario does not open other files: add --with my.star"),
        (r#""f": 1"#, r#""f": 3"#, "4: f = 3 must be below n = 3"),
        (r#""f": 1"#, r#""f": 1, "F": 2"#, "4: duplicate field `f`"),
        (r#""f": 1"#, r#""f": 1, "id_bound": 5"#, "4: an ID bound does not apply to opt"),
        (r#""f": 1"#, r#""f": 0"#, "7: robot 1 makes more Byzantine robots than f = 0"),
        ("sweep-sense", "sweep-sens", "5: unknown option `sweep-sens`; did you mean `sweep-sense`?"),
        ("reset", "rest", "5: unknown value of sweep-sense `rest`; did you mean `reset`?"),
        ("+-+", "+-", "6: `ports` has 2 signs"),
        ("+-+", "+0+", "6: `ports` may hold only + and -"),
        (r#"{"id": 2, "node": 0},"#, "", "7: `robots` lists 2 robots, but n = 3"),
        (r#""id": 3"#, r#""id": 2"#, "9: duplicate ID 2"),
        (r#""id": 3"#, r#""id": 4"#, "9: ID 4 is out of range: opt has IDs in 1..3"),
        (r#"2, "node": 0"#, r#"2, "node": 3"#, "8: robot 2 is on node 3, off the ring"),
        (r#"2, "node": 0"#, r#"2, "node": -1"#, "8: robot 2 is on node -1, off the ring"),
        ("byzantine", "byzantin", "7: in a robot: unknown field `byzantin`; did you mean `byzantine`?"),
        ("rounds", "round", "10: in a scenario: unknown field `round`; did you mean `rounds`?"),
        ("member", "membre", "10: in `shows`: unknown field `membre`; did you mean `member`?"),
        ("choices", "choice", "11: in round 1: unknown field `choice`; did you mean `choices`?"),
        (": -1", ": 2", "10: robot 1 in round 1 cannot jump by 2 nodes"),
        (r#"{"1": {"#, r#"{"2": {"#, "10: robot 2 in round 1 is honest"),
        (r#"{"1": {"#, r#"{"7": {"#, "10: `byzantine` of round 1: no robot has ID 7"),
        (r#""3": 2"#, r#""3": 2, "03": 1"#, "11: duplicate robot 3"),
        (r#""3": 2"#, r#""3": 3"#, " round 1: robot 3 cannot choose 3: its options are 1, 2"),
        ("{}]", &format!("{}{{}}]", "{}, ".repeat(12)), "12: too many rounds: 14 are listed"),
        ("{}]", &"[".repeat(1_000_000), "12: brackets are nested deeper than the limit of 16"),
        ("{}]", "{},]", "12: not valid JSON"),
    ];
    for (from, to, cause) in mistakes {
        assert_eq!(replay(edited(CLEAN, from, to)).refuses(&format!("run.json:{cause}")).stdout, "");
    }
    replay("").refuses("run.json: the file is empty");
    ringcheck(&["replay", "absent.json"]).refuses("cannot read absent.json");
}

#[test]
fn each_slip_of_the_keyboard_is_named() {
    for (from, to, cause) in [
        (": -1", ": +1", "write 1, not +1"),
        (": -1", ": \u{2212}1", "a typographic dash (U+2212)"),
        ("+-+", "+\u{2013}+", "a typographic dash (U+2013)"),
        (r#""n": 3"#, "\"n\":\u{a0}3", "a no-break space (U+00A0)"),
        (r#""n": 3"#, "\"n\": 3\u{200b}", "an invisible character (U+200B)"),
        (r#""n": 3"#, "\"n\u{200b}\": 3", "an invisible character (U+200B)"),
        (r#""n": 3"#, "\"n\": \u{ff13}", "a full-width character"),
        ("sweep-sense", "sweep\u{2011}sense", "a typographic dash (U+2011)"),
        (r#""opt""#, "“opt”", "a curly quote"),
        (r#""opt""#, "\"opt”", "a curly quote"),
        (r#""opt""#, "'opt'", "use double quotes"),
        (r#""opt""#, "opt", "put names and text in double quotes"),
        (r#""n": 3"#, "n: 3", "put names and text in double quotes"),
        (r#""n": 3,"#, r#""n": 3"#, "missing comma"),
        (r#""n": 3"#, r#""n" = 3"#, "write : between"),
        (r#""n": 3"#, r#""n": 03"#, "without leading zeros"),
        (r#""n": 3"#, r#""comment": "\leq", "n": 3"#, r"write \\ for a backslash"),
        ("true", "True", "in lower case"),
        ("{}]", "{},]", "remove the comma"),
        ("{}]}", "{}]", "cut off"),
        ("{}]}", "{}]}{}", "a file holds one scenario"),
    ] {
        replay(edited(CLEAN, from, to)).refuses(cause);
    }
}

#[test]
fn each_algorithms_own_assumptions_are_enforced() {
    for (name, from, to, cause) in [
        ("rooted", r#"21, "byzantine": false, "node": 1"#, r#"21, "node": 2"#, "to start on one node"),
        ("rooted", r#""shows": {}"#, r#""shows": {"member": true}"#, "rooted exposes nothing"),
        ("rooted", r#""n": 5"#, r#""n": 5, "options": {"tie": "wait"}"#, "rooted has no options"),
        ("mem-opt", r#""heading": 1"#, r#""heading": 2"#, "`heading` must be 1, -1 or 0"),
        ("mem-opt-id-bound", r#", "id_bound": 6"#, "", "needs the field `id_bound`"),
        ("mem-opt-id-bound", r#""id_bound": 6"#, r#""id_bound": 2"#, "U = 2 is below n = 3"),
        ("mem-opt-id-bound", r#""id_bound": 6"#, r#""id_bound": 5"#, "ID 6 is out of range"),
    ] {
        replay(edited(&example(name), from, to)).refuses(cause);
    }
}

#[test]
fn where_only_order_matters_an_id_is_any_number() {
    let text = edited(&example("rooted"), r#""id": 21"#, r#""id": 9223372036854775807"#);
    replay(text).exits(0).says("robot 9223372036854775807 moves +1 to node 4");
}

#[test]
fn a_listed_id_that_no_robot_has_changes_nothing() {
    let text = example("time-opt");
    assert_eq!(replay(edited(&text, "[27]", "[27, 28, 0]")).exits(0).stdout, replay(text).stdout);
}
