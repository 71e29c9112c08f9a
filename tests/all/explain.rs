//! `explain`, and the advice in the report of a costly search.

use crate::common::process::run_line;
use crate::common::{Outcome, Sandbox};

/// The lines under the phase that has `heading`.
#[track_caller]
fn phase(outcome: &Outcome, heading: &str) -> String {
    let (_, rest) = outcome.stdout.split_once(&format!("\n  {heading}\n")).expect(&outcome.stdout);
    rest.lines().take_while(|line| line.starts_with("    ")).collect::<Vec<_>>().join("\n")
}

/// The label and the number of classes of each line of the plan that has the `outlook`.
fn plan(outcome: &Outcome, outlook: &str) -> Vec<(String, u64)> {
    let steps = outcome.stdout.lines().filter_map(|line| line.trim().split_once(&format!(": {outlook}, in ")));
    steps.map(|(label, classes)| (label.to_owned(), classes.split(' ').next().unwrap().parse().unwrap())).collect()
}

/// The same of the stages that `check` proves.
fn proved(sandbox: &Sandbox, question: &str) -> Vec<(String, u64)> {
    let report = sandbox.run_line(&format!("check {question} --json")).exits(0).json();
    let stages = report["stages"].as_array().unwrap().iter().filter(|stage| stage["result"] == "proved");
    stages.map(|it| (it["stage"].as_str().unwrap().to_owned(), it["classes"].as_u64().unwrap())).collect()
}

#[track_caller]
fn assert_explains_opt(sandbox: &Sandbox, algorithm: &str) -> Outcome {
    let question = format!("{algorithm} -n 21 --set sweep-sense=reset");
    let outcome = sandbox.run_line(&format!("explain {question}")).exits(0).says("opt, n = 21, f = 1\n");
    for (heading, memories, ids) in [
        ("rounds 1..21 (sub-phase 1)", "at the most   3 different memories", "told apart: 1, 2, {3..21}"),
        ("rounds 22..43 (sub-phase 2)", "at the most   6 different memories", "told apart: 1, {2..21}"),
        ("rounds 44..64 (sub-phase 3)", "at the most   4 different memories", "told apart: 1, {2..21}"),
        ("rounds 65..85 (dispersion)", "at the start  1 memory", "none is told apart"),
    ] {
        let lines = phase(&outcome, heading);
        assert!(lines.contains(memories) && lines.ends_with(ids), "{heading}:\n{lines}");
    }
    let report = sandbox.run_line(&format!("check {question} --json")).exits(0).json();
    outcome.says(report["proof"].as_str().unwrap()).says("This leaves nothing to search.")
}

#[test]
fn a_built_in_algorithm_has_its_phases_memories_ids_and_cuts() {
    assert_explains_opt(&Sandbox::new(), "opt").says("following nobody; following leader #1; following leader #2");
}

#[test]
#[cfg(feature = "scripts")]
fn a_script_has_the_same() {
    let sandbox = Sandbox::new();
    sandbox.write("copy.star", include_str!("../../examples/opt.star"));
    sandbox.write("rooted.star", include_str!("../../examples/rooted.star"));
    assert_explains_opt(&sandbox, "copy.star");
}

#[test]
fn the_next_search_has_the_classes_that_check_finds() {
    const QUESTION: &str = "time-opt -n 32";
    let outcome = run_line("explain time-opt -n 9 --equivocate").exits(0).says("none are derived, as with these IDs");
    assert!(outcome.stdout.contains(": to search, in "));
    let outcome = run_line(&format!("explain {QUESTION}")).exits(0);
    assert_eq!(plan(&outcome, "to search"), proved(&Sandbox::new(), &format!("{QUESTION} --no-certify"))[..1]);
    assert!(!outcome.stdout.contains("nothing to search"));
}

#[test]
fn a_lemma_has_a_plan_of_its_own() {
    let outcome = run_line("explain opt -n 21 --lemma members").exits(0).says("no sum of them can break the lemma");
    assert!(!outcome.stdout.contains("dispersion"));
}

#[test]
fn a_violated_question_gets_no_verdict_and_no_trace() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run_line("explain opt -n 6 -f 1").exits(0).says(": to search, in ");
    assert!(["holds", "violated", "nothing to search"].iter().all(|words| !outcome.stdout.contains(words)));
    assert!(sandbox.names_in(".").is_empty());
}

#[test]
fn bad_input_is_refused_and_a_limit_is_incomplete() {
    run_line("explain opt -n 129").refuses("limit of 128");
    run_line("explain opt -n 5 --lemma member").refuses("did you mean `members`");
    let stopped = run_line("explain opt -n 21 --time-limit 0").exits(3).says("Incomplete: reached the time limit");
    assert!(!stopped.stdout.contains("nothing to search"));
}

#[test]
#[cfg(feature = "scripts")]
fn a_mistake_in_a_script_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("typo.star", include_str!("../../examples/walk.star").replace("not me.settled", "not me.setled"));
    sandbox.run_line("explain typo.star -n 4").refuses("did you mean `settled`");
}

/// Its robots remember each ID that has left them, in a way that no proof follows.
#[cfg(feature = "scripts")]
const GRUDGE: &str = "about('grudge', ids = '1..n')
memory(chief = None, gone = ids())
def last_round(n):
    return 4 * n
def step(me, here):
    present = here.all()
    if me.chief != None and me.chief not in present:
        me.gone |= ids(me.chief)
    me.chief = min(present - me.gone)
    return go(CLOCKWISE if me.chief % 2 == 0 else COUNTERCLOCKWISE, terminate = here.round == 4 * here.n)
";

#[test]
#[cfg(feature = "scripts")]
fn an_undecided_report_names_the_costly_lines_and_a_ring_that_was_decided() {
    let sandbox = Sandbox::new();
    sandbox.write("grudge.star", GRUDGE);
    // On a loaded machine it takes longer to come to the smaller rings.
    let check = |seconds: u64| format!("check grudge.star -n 24 -f 0 --property round-bound --time-limit {seconds}");
    let mut outcomes = [3, 12, 48].into_iter().map(|seconds| sandbox.run_line(&check(seconds)).exits(3));
    let outcome = outcomes.find(|outcome| outcome.stdout.contains("the largest ring")).unwrap();
    let outcome = outcome.says("the costliest question is `all` (grudge.star:6)");
    let (_, rest) = outcome.stdout.split_once("on the way is n = ").unwrap();
    let n = rest.split(',').next().unwrap();
    sandbox.run_line(&format!("check grudge.star -n {n} -f 0 --property round-bound")).exits(0);
}

#[test]
#[cfg(feature = "scripts")]
fn a_failed_proof_is_told_as_a_situation() {
    let sandbox = Sandbox::new();
    sandbox.write("walk.star", include_str!("../../examples/walk.star"));
    let outcome = sandbox.run_line("explain walk.star -n 6 -f 1").exits(0);
    outcome.says("no proof so far could rule this out: after round ").says("That would break ");
}

#[test]
#[cfg(feature = "scripts")]
fn many_phases_that_are_alike_are_not_listed() {
    let sandbox = Sandbox::new();
    sandbox.write("turns.star", include_str!("../../benches/corpus/turns.star"));
    let outcome = sandbox.run_line("explain turns.star -n 12 -f 2").exits(0).says("each is told from every other");
    assert_eq!(outcome.stdout.matches("at the start").count(), 1);
}
