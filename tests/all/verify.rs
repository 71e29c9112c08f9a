//! `verify`: outcomes, extremes and exit codes.

use crate::common::{Outcome, Sandbox, ringcheck};
use serde_json::{Value, json};
use std::collections::BTreeSet;

fn claim(algorithm: &str, test: &str, instances: &str) -> String {
    format!(
        "format = 'ringcheck-claim/1'\nstatement = 'Mine.'\nalgorithm = '{algorithm}'\n{test}\n[[instances]]\n{instances}\n"
    )
}

fn verify(text: &str, arguments: &[&str]) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", text);
    sandbox.run(&[&["verify", "mine.toml"], arguments].concat())
}

fn column(outcome: &Outcome, field: &str) -> Value {
    outcome.json_lines().iter().map(|line| line[field].clone()).collect()
}

#[test]
fn every_claim_of_the_paper_is_built_in_and_as_recorded_on_small_rings() {
    let outcome = ringcheck(&["verify", "--max-n", "5", "--json"]).exits(0);
    let lines = outcome.json_lines();
    let run: BTreeSet<String> = lines.iter().map(|line| format!("{}.toml", line["claim"].as_str().unwrap())).collect();
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/claims")).unwrap();
    let files: BTreeSet<String> = files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    for file in files.difference(&run) {
        assert!(outcome.stderr.contains(&format!("note: {}: ", file.trim_end_matches(".toml"))), "{file} is missing");
    }
    for line in &lines {
        let is_in_paper = line["algorithm"] != "guarded" && !line["claim"].as_str().unwrap().starts_with("switches-");
        assert!(line["outcome"] == line["recorded"] && (!is_in_paper || line["outcome"] == "verified"), "{line}");
    }
    assert!(run.contains("theorem-4.toml"));
}

#[test]
fn a_refutation_that_is_not_run_stays_in_sight() {
    ringcheck(&["verify", "THEOREM-2", "--max-n", "4"])
        .exits(0)
        .says("not run    recorded as refuted; needs --max-n 38");
    ringcheck(&["verify", "theorem-2-repaired", "--max-n", "4"]).refuses("nothing to verify");
}

#[test]
fn max_n_moves_the_end_of_an_open_range_and_only_shortens_a_closed_one() {
    let sizes = |range: &str, arguments: &[&str]| column(&verify(&claim("rooted", "", range), arguments), "n");
    let open = "n = '3..'\nmax-n = 4";
    assert_eq!(sizes(open, &["--json"]), json!([3, 4]));
    assert_eq!(sizes(open, &["--json", "--max-n", "5"]), json!([3, 4, 5]));
    assert_eq!(sizes(open, &["--json", "--max-n", "3"]), json!([3]));
    assert_eq!(sizes("n = '3..4'", &["--json", "--max-n", "5"]), json!([3, 4]));
    assert_eq!(sizes("n = '3..4'", &["--json", "--max-n", "3"]), json!([3]));
}

#[test]
fn the_true_extreme_stands_beside_the_claimed_bound() {
    verify(&claim("opt", "lemma = 'rounds'", "n = 5"), &[]).exits(0).says("claimed at most 21, true greatest 20");
    let members = |extreme: &str| claim("opt", "lemma = 'members'", &format!("n = 13\nf = 1\nextreme = {extreme}"));
    verify(&members("3"), &[]).exits(0).says("claimed at least 2, true least 3");
    verify(&members("4"), &[]).exits(1).says("NOT AS RECORDED (extreme 4)");
}

#[test]
fn a_false_bound_is_refuted_with_a_trace_and_the_true_extreme() {
    let sandbox = Sandbox::new();
    let too_tight =
        |outcome: &str| claim("rooted", "lemma = 'rounds'\nat-most = 'n - 4'", &format!("n = 6\n{outcome}"));
    sandbox.write("mine.toml", too_tight(""));
    let line = sandbox.run(&["verify", "mine.toml", "--json"]).exits(1).json();
    assert_eq!(
        (&line["outcome"], &line["extreme"], &line["as_recorded"]),
        (&json!("refuted"), &json!(5), &json!(false))
    );
    assert!(sandbox.read(line["trace"].as_str().unwrap()).contains(r#""property": "rounds""#));
    verify(&too_tight("outcome = 'refuted'"), &[]).exits(0).says("Refuted: mine");
}

#[test]
fn a_claim_that_holds_is_not_as_recorded_if_it_was_refuted() {
    verify(&claim("rooted", "", "n = 4\noutcome = 'refuted'"), &[]).exits(1).says("NOT AS RECORDED (refuted)");
}

#[test]
fn a_vacuous_claim_is_not_verified() {
    let subgroup = |instances: &str| claim("opt", "lemma = 'subgroup-meets-robot-1'", instances);
    let line = verify(&subgroup("n = 6\nf = 0"), &["--json"]).exits(1).json();
    assert_eq!((&line["outcome"], &line["premise_met"]), (&json!("vacuous"), &json!(false)));
    verify(&subgroup("n = 6\nf = 0\noutcome = 'vacuous'"), &[]).exits(0).says("0 verified").says("Vacuous, so not");
    let line = verify(&subgroup("n = 6\nf = 1"), &["--json"]).exits(0).json();
    assert_eq!((&line["outcome"], &line["premise_met"]), (&json!("verified"), &json!(true)));
}

#[test]
fn an_upper_bound_on_memory_verifies_but_never_refutes() {
    // Two bits each for the moves left, the round and the ID, and three for the sense and the marks.
    let memory = |bits: usize| claim("rooted", &format!("memory-bits = {bits}"), "n = 4");
    verify(&memory(9), &[]).exits(0).says("upper bound found 9");
    assert_eq!(verify(&memory(8), &["--json"]).exits(3).json()["outcome"], "incomplete");
}

#[test]
fn a_limit_is_never_a_finding() {
    for outcome in ["verified", "refuted"] {
        let text = claim("time-opt", "lemma = 'rounds'", &format!("n = 9\noutcome = '{outcome}'"));
        let outcome = verify(&text, &["--time-limit", "0.05"]).exits(3).says("Incomplete: mine");
        assert!(!outcome.stdout.contains("as recorded"), "{}", outcome.stdout);
    }
}

#[test]
fn claims_come_from_folders_and_a_checkout_overrides_the_built_in_ones() {
    let sandbox = Sandbox::new();
    std::fs::create_dir_all(sandbox.path("proofs/claims")).unwrap();
    sandbox.run(&["verify", "proofs/claims"]).refuses("holds no claim");
    sandbox.write("proofs/claims/lemma-2.toml", claim("rooted", "", "n = 3"));
    sandbox.write("proofs/claims/notes.txt", "not a claim");
    for arguments in
        [&["verify", "--json"][..], &["verify", "lemma-2", "--json"], &["verify", "proofs/claims/", "--json"]]
    {
        assert_eq!(sandbox.run(arguments).exits(0).json()["statement"], "Mine.");
    }
    assert_eq!(sandbox.run(&["verify", "lemma-1", "--max-n", "3", "--json"]).json()["source"], "Lemma 1");
    sandbox.run(&["verify", "lema-1"]).refuses("did you mean `lemma-1`");
    sandbox.run(&["verify", "absent.toml"]).refuses("cannot read absent.toml");
}

#[test]
fn formulas_are_exact() {
    let line = verify(&claim("opt", "", "n = 7\nf = 'floor(n/5 - 2/5)'"), &["--json"]).exits(1).json();
    assert_eq!((&line["f"], &line["outcome"]), (&json!(1), &json!("refuted")));
    let rounds = |bound: &str| verify(&claim("rooted", &format!("lemma = 'rounds'\n{bound}"), "n = 8"), &[]);
    rounds("at-most = '3 (n/3 - 1/3)'").exits(0).says("claimed at most 7, true greatest 7");
    rounds("at-most = '(7^0.5)^2'").exits(0).says("claimed at most 7,");
    rounds("at-most = '7 - 1/10^30'").exits(1).says("refuted");
    rounds("at-most = 6.99999999999999999999").exits(1).says("refuted");
    rounds("at-least = '1 + 1/10^30'").exits(1).says("true least 1");
    rounds("at-least = 'ceil(-1/2)'").exits(0).says("claimed at least 0,");
    rounds("at-most = 'max(n, 0/0)'").refuses("line 5: in the formula `max(n, 0/0)` at n = 8: it is undefined");
    verify(&claim("rooted", "lemma = 'rounds'", "n = 8\nextreme = '7 + 1/10^30'"), &[]).exits(1);
    verify(&claim("rooted", "", "n = 8\nf = '1 + 1/10^30'"), &[]).refuses("must be a whole number");
}

#[test]
fn a_lemma_that_is_true_or_false_takes_no_bound() {
    for bound in ["at-most = 1", "at-least = 0"] {
        verify(&claim("opt", &format!("lemma = 'gathered'\n{bound}"), "n = 3\nf = 1"), &[])
            .refuses("line 5: a bound makes no sense for the lemma `gathered`");
    }
}

#[test]
fn a_lower_bound_on_rounds_is_judged_when_the_run_has_ended() {
    let at_least = |bound: usize| claim("opt", &format!("lemma = 'rounds'\nat-least = {bound}"), "n = 3");
    for bound in [2, 12] {
        verify(&at_least(bound), &[]).exits(0).says("true least 12");
    }
    verify(&at_least(13), &[]).exits(1).says("true least 12; rounds in round 12");
    // Two Byzantine robots elsewhere leave one honest robot, which ends in round 1.
    verify(&claim("rooted", "lemma = 'rounds'\nat-least = 2", "n = 3"), &[]).exits(1).says("true least 1");
    verify(&claim("rooted", "lemma = 'rounds'\nat-least = 2", "n = 3\nf = 0"), &[]).exits(0).says("true least 2");
}

#[test]
fn the_trace_of_a_refuted_bound_fails_in_replay_and_in_a_baseline() {
    for (bound, end) in [("at-most = 1", "rounds in round 1"), ("at-least = 2.5", "rounds in round 2")] {
        let sandbox = Sandbox::new();
        sandbox.write("mine.toml", claim("rooted", &format!("lemma = 'rounds'\n{bound}"), "n = 3\nf = 0"));
        let line =
            sandbox.run(&["verify", "mine.toml", "--json", "--traces", "baseline/counterexamples"]).exits(1).json();
        let replay = sandbox.run(&["replay", line["trace"].as_str().unwrap(), "--json"]).exits(1).json();
        assert_eq!((&replay["property"], &replay["round"]), (&line["property"], &line["round"]));
        sandbox.write("baseline/suite.toml", "format = 'ringcheck-suite/1'\ncheck = { algorithm = 'rooted', n = 3 }");
        sandbox.run(&["regress", "--update"]).exits(0).says(&format!("outcome: - -> {end}"));
    }
}

#[test]
fn a_choice_between_a_file_and_a_built_in_claim_is_noted() {
    let sandbox = Sandbox::new();
    let run = |name: &str, statement: &str, note: &str| {
        let outcome = sandbox.run(&["verify", name, "--max-n", "3"]).exits(0).says(statement);
        assert!(outcome.stderr.contains(note), "{}", outcome.stderr);
    };
    std::fs::create_dir_all(sandbox.path("proofs/claims/old")).unwrap();
    for file in ["theorem-1.toml", "theorem-3", "mine.toml", "proofs/claims/lemma-3.1.toml", "proofs/claims/a.toml.txt"]
    {
        sandbox.write(file, claim("rooted", "", "n = 3"));
    }
    run("theorem-1", "(Theorem 1)", "reading built-in theorem-1.toml, and not the file theorem-1.toml");
    run("theorem-3", "Mine.", "reading ./theorem-3, and not the built-in claim");
    run("theorem-4", "(Theorem 4)", "as proofs/claims has no such claim");
    run("lemma-3.1", "Mine.", "skipped proofs/claims/a.toml.txt, proofs/claims/old");
    sandbox.run(&["verify", "mine"]).refuses("did you mean the file mine.toml?");
}

#[test]
fn json_tells_of_what_max_n_leaves_out() {
    let outcome = ringcheck(&["verify", "theorem-2", "theorem-2-repaired", "--max-n", "3", "--json"]).exits(0);
    assert!(outcome.stderr.contains("n = 38, f = 2 is not run: recorded as refuted"), "{}", outcome.stderr);
    let lines = outcome.json_lines();
    assert_eq!((&lines[0]["outcome"], &lines[1]["claim"]), (&json!("verified"), &json!("theorem-2-repaired")));
    assert_eq!((&lines[1]["outcome"], &lines[1]["as_recorded"]), (&json!("not run"), &Value::Null));
    ringcheck(&["verify", "theorem-1", "theorem-2-repaired", "--max-n", "3"]).says("Not run: theorem-2-repaired");
}

#[test]
fn a_claim_comes_from_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", claim("rooted", "", "n = 3"));
    let file = std::fs::File::open(sandbox.path("mine.toml")).unwrap();
    assert_eq!(Outcome::of(sandbox.command(&["verify", "-", "--json"]).stdin(file)).exits(0).json()["claim"], "stdin");
}

#[test]
fn the_conclusion_has_its_range_and_the_refutations_beyond_it() {
    let outcome = Sandbox::new().run_line("verify theorem-2 --max-n 4").exits(0);
    outcome.says("Range: n = 3..4. ").says("Recorded as refuted beyond the range: theorem-2, at n = 38\n");
}
