//! What was written against the first release still works: Rust programs, and command lines.
//!
//! The programs in `tests/data/first-release` compiled and gave these exit codes with it. They are never edited.

use crate::common::process::words;
use crate::common::{Outcome, Sandbox, example};

#[track_caller]
fn assert_exits(program: &std::path::Path, cases: &[(&str, i32)]) {
    let sandbox = Sandbox::new();
    for &(line, code) in cases {
        let outcome = Outcome::of(sandbox.program(program).args(words(line)));
        assert_eq!(outcome.code, Some(code), "{line}\n{outcome:#?}");
    }
}

#[test]
fn a_program_that_uses_every_public_item_works() {
    let cases = [
        ("check Curious-Dispersion -n 3..4", 0),
        ("check curious -n 3 --no-reduction", 0),
        ("check curious -n 3 --lemma listed", 0),
        ("check curious -n 3 --lemma apart", 0),
        ("check curious -n 3 --lemma strays", 0),
        ("check curious -n 3 --lemma apart --set patience=none", 1),
        ("check curious -n 3 --set patience=none --trace run.json", 1),
        ("replay run.json --full", 1),
        ("check my-opt -n 4 -f 0", 0),
        ("check my-opt -n 4 -f 1", 1),
        ("check my-time-opt -n 3", 0),
        ("check my-mem-opt -n 3", 0),
        ("check my-known-f -n 3 -f 1", 0),
        ("check my-id-bound -n 3 --id-bound 4", 0),
    ];
    assert_exits(&example("first_release_every_item"), &cases);
}

#[test]
fn its_examples_work() {
    let walk = [("check walk -n 3..5", 0), ("check walk -n 4 -f 1", 1), ("check walk -n 4 --lemma keeps-pace", 0)];
    assert_exits(&example("first_release_walk"), &walk);
    let sweep = [("check short-sweep -n 12 -f 1 --set sweep-sense=reset", 0), ("check short-sweep -n 9 -f 1", 1)];
    assert_exits(&example("first_release_short_sweep"), &sweep);
}

#[test]
fn every_command_and_flag_is_accepted() {
    let lines = include_str!("../data/first-release/commands.txt").lines().filter(|line| !line.starts_with('#'));
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("small")).unwrap();
    sandbox.write("small/suite.toml", include_str!("../data/first-release/suite.toml"));
    sandbox.write("shards.jsonl", include_str!("../data/reports/v1-violated.jsonl"));
    for (code, line) in lines.map(|line| line.split_once(' ').unwrap()) {
        let outcome = sandbox.run_line(line);
        assert_eq!(outcome.code, code.parse().ok(), "{line}\n{outcome:#?}");
    }
}
