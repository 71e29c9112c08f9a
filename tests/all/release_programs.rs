//! What was written against a release still works: Rust programs, scripts and command lines.
//!
//! Those in `tests/data/*-release` gave these exit codes with their release. They are never edited.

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

/// Each line of `commands` is an exit code and a command line.
fn assert_commands_work(sandbox: &Sandbox, commands: &str) {
    for (code, line) in commands.lines().filter(|line| !line.starts_with('#')).map(|it| it.split_once(' ').unwrap()) {
        let outcome = sandbox.run_line(line);
        assert_eq!(outcome.code, code.parse().ok(), "{line}\n{outcome:#?}");
    }
}

#[test]
fn every_command_and_flag_is_accepted() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("small")).unwrap();
    sandbox.write("small/suite.toml", include_str!("../data/first-release/suite.toml"));
    sandbox.write("shards.jsonl", include_str!("../data/reports/v1-violated.jsonl"));
    assert_commands_work(&sandbox, include_str!("../data/first-release/commands.txt"));
}

#[test]
fn a_program_that_uses_what_the_second_release_added_works() {
    let cases = [("check full-ring-only -n 5 -f 1", 0), ("check full-ring-only -n 5 -f 1 -k 4", 1)];
    assert_exits(&example("second_release_every_item"), &cases);
}

#[cfg(feature = "scripts")]
#[test]
fn the_scripts_and_flags_of_the_second_release_work() {
    let sandbox = Sandbox::with_copy_of("second-release/scripts");
    assert_commands_work(&sandbox, include_str!("../data/second-release/commands.txt"));
}
