//! `diff`: what counts as alike, and that each difference comes with runs that show it.

use crate::common::process::run_line;
use crate::common::{Outcome, Sandbox};
use serde_json::{Value, json};

const WALK: &str = include_str!("../../examples/walk.star");

/// Two flags with different jobs, and a pick.
const SIGNALS: &str = r#"
about("signals", "two flags")
memory(first = False, moved = False)
exposes("first", "moved")

def last_round():
    return 3

def step(me, here):
    leaves = here.count(first = True, moved = False) > 0
    me.first, me.moved = here.rank() == 0, leaves
    way = here.pick_way() if leaves else None
    return go(way) if way else stay()
"#;

const PIPER: &str = r#"
about("piper", "follow robot 1", ids = "1..n")

def last_round():
    return 3

def step(me, here):
    return follow(1)
"#;

/// Compares `text` with the same after each replacement.
fn diff(sandbox: &Sandbox, text: &str, edits: &[(&str, &str)], flags: &str) -> Outcome {
    let edited = edits.iter().fold(text.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replace(from, to)
    });
    sandbox.write("old.star", text);
    sandbox.write("new.star", edited);
    sandbox.run_line(&format!("diff old.star new.star {flags}"))
}

fn compared(text: &str, edits: &[(&str, &str)], flags: &str) -> Outcome {
    diff(&Sandbox::new(), text, edits, flags)
}

#[test]
fn each_shipped_script_is_alike_to_its_rust() {
    let sandbox = Sandbox::new();
    for (name, flags) in [
        ("opt", "-n 38 -f 2 --no-verdicts"),
        ("opt", "-n 6 -f 1 --equivocate --set tie=wait"),
        ("rooted", "-n 3..6 --crash"),
        ("mem-opt", "-n 5"),
        ("mem-opt-id-bound", "-n 4 --id-bound 5"),
        ("time-opt", "-n 4"),
        ("guarded", "-n 5 -f 1"),
    ] {
        let script = format!("{}/examples/{name}.star", env!("CARGO_MANIFEST_DIR"));
        let arguments: Vec<&str> = ["diff", name, &script].into_iter().chain(flags.split(' ')).collect();
        sandbox.run(&arguments).exits(0).says("alike in every run");
    }
    assert_eq!(sandbox.names_in("."), [""; 0]);
}

#[test]
fn names_and_wording_do_not_count() {
    let reworded = [("settled", "home"), ("here.rank() > 0", "here.lowest() != me.id"), ("is its node", "is free")];
    let report = compared(WALK, &reworded, "-n 4 -f 1 --json").exits(0).json();
    assert_eq!((&report["outcome"], &report["round"]), (&json!("alike"), &Value::Null));
    assert_eq!((&report["old"]["verdict"], &report["new"]["verdict"]), (&json!("violated"), &json!("violated")));

    let crossed = (r#"exposes("first", "moved")"#, r#"exposes("moved", "first")"#);
    compared(SIGNALS, &[crossed], "-n 3 -f 1").exits(0);
    compared(SIGNALS, &[crossed, ("first", "one"), ("moved", "two")], "-n 3 -f 1").exits(0);
    compared(PIPER, &[("follow(1)", "follow(1) if me.id > 1 and here.find(1) else stay()")], "-n 3 -f 1").exits(0);
    // Every robot has terminated by round n - 1 all the same.
    let rooted = include_str!("../../examples/rooted.star");
    compared(rooted, &[("return n - 1", "return n + 5")], "-n 5").exits(0);
}

#[test]
fn a_step_that_no_run_reaches_does_not_count() {
    // Without liars, no node ever has two settled robots.
    let edit = [("here.count(settled = True) > 0", "here.count(settled = True) == 1")];
    compared(WALK, &edit, "-n 4 -f 0").exits(0);
    compared(WALK, &edit, "-n 4 -f 2").exits(1).says("differ in round 1").says("showing settled: 2");
}

#[test]
fn a_difference_names_the_step_and_its_runs_replay() {
    let (sandbox, edit) = (Sandbox::new(), [("here.rank() > 0", "(here.rank() > 0 and here.round != 3)")]);
    let rare = [("here.count(settled = True) > 0", "(here.count(settled = True) > 0 and here.round != 3)"), edit[0]];
    let report = diff(&sandbox, WALK, &rare, "-n 5 -f 0 --json").exits(1).json();
    assert_eq!((&report["round"], &report["earliest"]), (&json!(3), &json!(true)));
    assert_eq!((&report["old"]["verdict"], &report["new"]["verdict"]), (&json!("holds"), &json!("violated")));
    let text = |side: &str, field: &str| report[side][field].as_str().unwrap();
    assert!(text("old", "does").starts_with("moves") && text("new", "does").starts_with("stays, settles"), "{report}");
    sandbox.run(&["replay", text("old", "trace")]).exits(0);
    sandbox.run(&["replay", text("new", "trace")]).exits(1).says("no-double-settle");

    let outcome = diff(&sandbox, WALK, &edit, "-n 5 -f 0").exits(1).says("no run differs earlier");
    outcome.says("  old memory   ").says("  new reads    robots here showing settled: 0").says("  old verdict  holds");
}

#[test]
fn each_kind_of_behaviour_counts() {
    for (text, edit, words) in [
        (SIGNALS, ("here.rank() == 0,", "here.rank() <= 1,"), "then shows first"),
        (SIGNALS, ("first = False, moved", "first = True, moved"), "new does     shows first"),
        (SIGNALS, ("here.pick_way()", "CLOCKWISE"), "differ in round 1"),
        (SIGNALS, ("return 3", "return 4"), "has not terminated in its last round"),
        (SIGNALS, ("else stay()", "else stay(settle = here.round == 2)"), "stays, settles"),
        (SIGNALS, ("else stay()", "else stay(terminate = here.round == 2)"), "stays, terminates"),
        (PIPER, ("follow(1)", "follow(2)"), "follows robot"),
        (include_str!("../../examples/time-opt.star"), ("me.clear_list()", "pass"), "then shows settled and suspects"),
    ] {
        compared(text, &[edit], "-n 3 -f 1").exits(1).says(words);
    }
}

#[test]
fn each_program_gets_its_own_picks_and_lies_in_its_run() {
    let edits = [
        (r#"exposes("first", "moved")"#, r#"exposes("moved", "first")"#),
        (
            "    way = ",
            "    if here.round == 3 and leaves and here.pick() != me.id:\n        return stay()\n    way = ",
        ),
    ];
    let sandbox = Sandbox::new();
    let report = diff(&sandbox, SIGNALS, &edits, "-n 3 -f 1 --json").exits(1).json();
    assert_eq!(report["round"], 3);
    for side in ["old", "new"] {
        sandbox.run(&["replay", report[side]["trace"].as_str().unwrap()]).exits(1).says("round-bound");
    }
}

#[test]
fn the_repair_of_opt_first_shows_when_the_sweep_begins() {
    let report = run_line("diff opt opt -n 9 -f 1 --set-new sweep-sense=reset --json").exits(1).json();
    assert_eq!((&report["round"], &report["earliest"]), (&json!(2 * 9 + 2), &json!(true)));
    assert_eq!((&report["old"]["verdict"], &report["new"]["verdict"]), (&json!("violated"), &json!("holds")));
}

#[test]
fn what_is_not_shown_is_incomplete_and_bad_input_is_refused() {
    run_line("diff opt opt -n 21 --time-limit 0").exits(3).says("incomplete");
    let gathered = [(r#""two flags""#, r#""two flags", start = "gathered""#)];
    compared(SIGNALS, &gathered, "-n 3 -f 1").exits(3).says("disagree on where robots start");
    run_line("diff mem-opt mem-opt-id-bound -n 3").exits(0);
    run_line("diff mem-opt mem-opt-id-bound -n 3 --id-bound 4").exits(1);

    compared(PIPER, &[("follow(1)", "follow(1 // (here.round - 2))")], "-n 3").refuses("new.star");
    run_line("diff opt rooted -n 5 --set tie=wait").refuses("does not apply");
    run_line("diff opt opt -n 5 --id-bound 6").refuses("does not apply");
    run_line("diff opt otp -n 5").refuses("otp");
    run_line("diff opt opt -n 129").refuses("128");
    run_line("diff opt opt -n 5 --traces -").refuses("is a stream");
}
