//! Scripts in claims, suites and `threshold`.

#![cfg(feature = "scripts")]

use crate::common::Sandbox;
use crate::common::process::words;
use serde_json::json;

const WALK: &str = include_str!("../../examples/walk.star");
/// It settles at once, and never terminates.
const SITTER: &str =
    "about('walk', 'sit')\ndef last_round(n):\n    return n\ndef step(me, here):\n    return settle()\n";

fn project(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in files {
        std::fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
        sandbox.write(name, text);
    }
    sandbox
}

fn claim(algorithm: &str, rest: &str) -> String {
    format!("format = 'ringcheck-claim/1'\nstatement = 'Mine.'\nalgorithm = '{algorithm}'\n{rest}\n")
}

#[test]
fn a_claim_finds_its_script_from_its_own_folder() {
    let text = claim("../my.star", "instances = [{ n = 4, f = 0 }, { n = 4, f = 1, outcome = 'refuted' }]");
    let sandbox = project(&[("paper/my.star", WALK), ("paper/claims/c.toml", &text), ("my.star", SITTER)]);
    sandbox.run(&words("verify paper/claims")).exits(0).says("../my.star, n = 4, f = 1");
    let lines = sandbox.run(&words("verify paper/claims/c.toml --json")).exits(0).json_lines();
    assert_eq!((&lines[1]["algorithm"], &lines[1]["script"]), (&json!("walk"), &json!("../my.star")));
    sandbox.run(&["replay", lines[1]["trace"].as_str().unwrap()]).exits(1);
    sandbox.run(&words("threshold paper/my.star -f 1 --max-n 4")).exits(0).says("paper/my.star, f = 1").says("3..4");
    std::fs::remove_file(sandbox.path("paper/my.star")).unwrap();
    sandbox.run(&words("verify paper/claims")).refuses("c.toml, line 3: cannot read");
}

#[test]
fn a_run_that_has_not_ended_has_no_known_length() {
    let verify = |bound: &str| {
        let text = claim("my.star", &format!("lemma = 'rounds'\n{bound}\ninstances = {{ n = 3, f = 0 }}"));
        let line = project(&[("my.star", SITTER), ("c.toml", &text)]).run(&words("verify c.toml --json")).json();
        assert!(line["extreme"].is_null(), "{line}");
        line["outcome"].clone()
    };
    assert_eq!(["at-most = 3", "at-most = 9", "at-least = 9"].map(verify), ["refuted", "incomplete", "vacuous"]);
}

#[test]
fn scripts_of_one_name_are_different_cases_and_a_stored_run_meets_the_edited_script() {
    let cases = "check = [{ algorithm = 'a.star', n = 4, f = 1 }, { algorithm = 'b.star', n = 4, f = 0 }, \
                 { algorithm = 'a.star', n = 4, f = 0 }]";
    let suite = format!("format = 'ringcheck-suite/1'\n{cases}");
    let sandbox = project(&[("mine/a.star", WALK), ("mine/b.star", WALK), ("mine/suite.toml", &suite)]);
    sandbox.run(&words("regress --baseline mine --update")).exits(0);
    (sandbox.run(&words("regress --baseline ./mine/")).exits(0))
        .says("same       replay a-n4-f1.json with a.star")
        .says("Cases: 4 run");
    sandbox
        .write("mine/a.star", WALK.replace("    return n\n", "    return n + 1\n").replace("here.n,", "here.n + 1,"));
    (sandbox.run(&words("regress --baseline mine")).exits(1))
        .says("CHANGED    replay a-n4-f1.json with a.star")
        .says("CHANGED    check a.star n=4 f=0\n             worst-case rounds: 4 -> 5")
        .says("same       check b.star n=4 f=0");
}
