//! `docs/writing-an-algorithm.md` and the README: their code runs, and their commands print what they show.

use crate::common::process::words;
use crate::common::{Outcome, Sandbox, example};

const PAGE: &str = include_str!("../../docs/writing-an-algorithm.md");
const WALK: &str = include_str!("../../examples/walk.star");
const QUOTED: [&str; 4] = [
    WALK,
    include_str!("../../examples/opt.star"),
    include_str!("../../examples/short-sweep.star"),
    include_str!("../../examples/walk.rs"),
];

fn blocks(page: &'static str, language: &str) -> Vec<&'static str> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)).collect()
}

#[test]
fn the_code_is_quoted_from_the_examples_and_leaves_out_nothing_of_walk() {
    let blocks = [blocks(PAGE, "python"), blocks(PAGE, "rust")].concat();
    for block in &blocks {
        assert!(QUOTED.iter().any(|source| source.contains(block)), "not in an example:{block}");
    }
    for line in WALK.lines().skip(1) {
        assert!(blocks.concat().contains(line), "not on the page: {line}");
    }
}

#[cfg(all(unix, feature = "scripts"))]
fn assert_commands_print_what_is_shown(page: &'static str, sandbox: &Sandbox) {
    let transcript = blocks(page, "console").concat();
    for exchange in transcript.split("\n$ ").skip(1) {
        let mut lines = exchange.lines();
        let command = lines.next().unwrap();
        let code = command.split_once("# exits ").map_or(0, |(_, code)| code.parse().unwrap());
        let outcome = sandbox.shell(command).exits(code);
        for line in lines.filter(|line| !line.is_empty()) {
            let mut printed = outcome.stdout.lines().chain(outcome.stderr.lines());
            assert!(printed.any(|printed| printed == line), "`{line}` is not in {outcome:#?}");
        }
    }
}

#[test]
#[cfg(all(unix, feature = "scripts"))]
fn the_commands_print_what_the_page_shows() {
    let sandbox = Sandbox::new();
    assert_commands_print_what_is_shown(PAGE, &sandbox);
    assert!(sandbox.read("cex.html").contains("a robot has settled here"));
}

#[test]
#[cfg(all(unix, feature = "scripts"))]
fn the_readmes_script_has_the_counterexample_that_it_shows() {
    let (sandbox, readme) = (Sandbox::new(), include_str!("../../README.md"));
    std::fs::write(sandbox.path("walk.star"), blocks(readme, "python").concat()).unwrap();
    assert_commands_print_what_is_shown(readme, &sandbox);
    assert!(sandbox.read("cex.html").contains("this node is taken"));
}

#[test]
fn the_rust_examples_get_the_verdicts_that_the_page_shows() {
    for (name, line, code) in [
        ("walk", "check walk -n 3..5", 0),
        ("walk", "check walk -n 4 -f 1", 1),
        ("walk", "check walk -n 5 --lemma keeps-pace", 0),
        ("short_sweep", "check short-sweep -n 21", 1),
        ("short_sweep", "check short-sweep -n 21 --set sweep-sense=reset", 0),
    ] {
        Outcome::of(Sandbox::new().program(example(name)).args(words(line))).exits(code);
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
