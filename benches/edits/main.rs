//! Whether the reach survives edits of an algorithm, and whether rare faults are found. It prints Markdown tables.
//!
//! `cargo bench --bench edits` runs every part; `-- edits-21`, `-- edits-38`, `-- edits-55` or `-- rare` runs one.
//! Given a command, as in `-- check opt-flat -n 21 -f 1`, it is `ringcheck` with all these algorithms added.

#[path = "../../src/fixtures/edits/mod.rs"]
mod edits;
#[path = "../../src/fixtures/rare/mod.rs"]
mod rare;
#[path = "../../src/fixtures/shelf.rs"]
mod shelf;
mod tables;

// The fixtures name the public API as `crate::`.
use ringcheck::*;
use shelf::{Expected, Shelf};
use std::process::{Command, ExitCode};

/// Prints a table, and returns whether every verdict in it is the expected one.
type Part = fn() -> bool;

const PARTS: [(&str, Part); 4] = [
    ("edits-21", || tables::edits(21, 1, 30)),
    ("edits-38", || tables::edits(38, 2, 30)),
    ("edits-55", || tables::edits(55, 3, 60)),
    ("rare", || tables::rare(30)),
];

impl Shelf for Cli {
    fn add(&mut self, _: &'static str, algorithm: impl Algorithm, _: Expected) {
        *self = std::mem::take(self).algorithm(algorithm);
    }
}

fn main() -> ExitCode {
    let given: Vec<String> = std::env::args().skip(1).collect();
    let wanted: Vec<&String> = given.iter().filter(|&argument| argument != "--bench").collect();
    if wanted.iter().all(|&name| PARTS.iter().any(|(part, _)| part == name)) {
        let chosen = PARTS.iter().filter(|(part, _)| wanted.is_empty() || wanted.iter().any(|name| name == part));
        return if chosen.filter(|(_, run)| !run()).count() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    // Cargo adds `--bench`, which `Cli` would refuse.
    if wanted.len() < given.len() {
        let status = itself().args(wanted).status().expect("the benchmark can run itself");
        return status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from);
    }
    let mut cli = Cli::new();
    edits::stock(&mut cli);
    rare::stock(&mut cli);
    cli.run()
}

fn itself() -> Command {
    Command::new(std::env::current_exe().expect("the benchmark has a path"))
}
