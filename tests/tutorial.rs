//! `docs/writing-an-algorithm.md`: its code is the examples' code, and its commands print what it shows.

mod common;

use common::process::words;
use common::{Outcome, Sandbox, example};

const PAGE: &str = include_str!("../docs/writing-an-algorithm.md");
const WALK: &str = include_str!("../examples/walk.rs");
const QUOTED: [&str; 3] = [WALK, include_str!("../examples/short_sweep.rs"), include_str!("../src/algorithms/opt.rs")];

fn blocks(language: &str) -> Vec<&'static str> {
    PAGE.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)).collect()
}

fn unindented(code: &str) -> String {
    code.trim().lines().map(|line| format!("{}\n", line.trim_start())).collect()
}

#[test]
fn the_code_is_quoted_from_the_sources_and_leaves_out_nothing_of_walk() {
    let blocks = blocks("rust");
    for block in &blocks {
        assert!(QUOTED.iter().any(|source| unindented(source).contains(&unindented(block))), "not in a source:{block}");
    }
    let shown = unindented(&blocks.concat());
    for line in unindented(WALK).lines().filter(|line| !line.starts_with("//!") && !line.starts_with("impl ")) {
        assert!(shown.contains(line), "not on the page: {line}");
    }
}

#[test]
fn the_commands_print_what_the_page_shows() {
    let (sandbox, transcript) = (Sandbox::new(), blocks("console").concat());
    let examples = ["walk", "short_sweep"].map(|name| (name, example(name)));
    let mut codes = Vec::new();
    for exchange in transcript.split("\n$ cargo run --release --example ").skip(1) {
        let mut lines = exchange.lines();
        let (name, arguments) = lines.next().unwrap().split_once(" -- ").unwrap();
        let (_, program) = examples.iter().find(|(known, _)| *known == name).unwrap();
        let outcome = Outcome::of(sandbox.program(program).args(words(arguments)));
        for line in lines.filter(|line| !line.is_empty()) {
            assert!(outcome.stdout.lines().any(|printed| printed == line), "`{line}` is not in {outcome:#?}");
        }
        codes.push(outcome.code.unwrap());
    }
    assert_eq!(codes, [0, 1, 1, 0, 0, 1, 1, 0, 0]);
    assert!(sandbox.read("cex.html").contains("walk"));
}

#[test]
fn the_examples_get_the_reductions_that_they_declare() {
    for (name, line, expected) in [
        ("walk", "check walk -n 5 --json", &["cohorts"][..]),
        ("short_sweep", "check short-sweep -n 21 --set sweep-sense=reset --json", &["cohorts", "cuts"]),
    ] {
        let report = Outcome::of(Sandbox::new().program(example(name)).args(words(line))).exits(0).json();
        assert!(expected.iter().all(|&it| report["reductions"].as_array().unwrap().contains(&it.into())), "{report}");
    }
}

#[test]
fn a_users_binary_goes_by_its_own_name() {
    let (sandbox, walk) = (Sandbox::new(), example("walk"));
    let run = |line: &str| Outcome::of(sandbox.program(&walk).args(words(line))).exits(0);
    for line in ["--help", "check --help", "merge --help", "replay --help"] {
        assert!(!run(line).says("Usage: walk").says("\n  walk ").stdout.contains("ringcheck "), "{line}");
    }
    run("--version").says(concat!("walk (ringcheck ", env!("CARGO_PKG_VERSION"), ")"));
    run("list").says("walk: walk until").says("--lemma keeps-pace");
    run("man").says(".TH walk 1");
    run("completions bash").says("complete -F _walk").says("guarded walk");
}
