//! The pages' commands run, and their links lead somewhere.
//!
//! Commands in `sh` blocks are run in order, and must exit 0 unless a comment says "exits N".
//! Long ones belong in `text` blocks.

#![cfg(unix)]

use crate::common::Sandbox;
use std::path::{Path, PathBuf};

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let folders = ["", "docs", "proofs", "proofs/reductions", "results", "results/guarded", "results/switches"]
        .map(|folder| Path::new(CHECKOUT).join(folder));
    let files = folders.iter().flat_map(|folder| std::fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
    let pages = files.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// The line as a command for the binary under test, if it is one.
fn command(line: &str) -> Option<String> {
    let arguments =
        ["ringcheck ", "cargo run -- ", "cargo run --release -- "].iter().find_map(|it| line.strip_prefix(it))?;
    Some(format!("ringcheck {arguments}"))
}

#[test]
fn the_commands_run() {
    let mut ran = 0;
    for (path, page) in pages() {
        let sandbox = Sandbox::new();
        std::os::unix::fs::symlink(Path::new(CHECKOUT).join("tests"), sandbox.path("tests")).unwrap();
        for block in page.split("```").skip(1).step_by(2) {
            let commands: Vec<String> = block.lines().filter_map(command).collect();
            assert!(
                commands.is_empty() || !block.starts_with('\n'),
                "{}: label the block `sh` or `text`",
                path.display()
            );
            // GNU parallel is another tool, so its block has a test of its own.
            for line in commands.iter().filter(|_| block.starts_with("sh\n") && !block.contains("\nparallel ")) {
                let expected = line.split_once("exits ").map_or(0, |(_, code)| code[..1].parse().unwrap());
                let outcome = sandbox.shell(line);
                assert_eq!(outcome.code, Some(expected), "{}: {line}\n{outcome:#?}", path.display());
                ran += 1;
            }
        }
    }
    assert!(ran >= 20, "only {ran} commands were found");
}

/// Another profile or other features would make a new user wait for a second build.
#[test]
fn the_readmes_two_commands_share_one_build() {
    let first_block = include_str!("../../README.md").split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    let for_cargo: Vec<&str> = first_block.lines().filter_map(|line| line.split(" -- ").next()).collect();
    assert_eq!(for_cargo, ["cargo run", "cargo test"]);
}

#[test]
fn the_links_lead_to_files() {
    let mut checked = 0;
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(path.parent().unwrap().join(target).exists(), "{} links to {target}", path.display());
            checked += 1;
        }
    }
    assert!(checked >= 50, "only {checked} links were found");
}

#[test]
fn the_source_files_that_the_pages_name_exist() {
    let mut checked = 0;
    for (path, page) in pages() {
        let is_source = |text: &&str| ["src/", "crates/", "tests/"].iter().any(|it| text.starts_with(it));
        for named in page.split('`').skip(1).step_by(2).filter(is_source).filter(|it| !it.contains([' ', '*'])) {
            assert!(Path::new(CHECKOUT).join(named).exists(), "{} names {named}", path.display());
            checked += 1;
        }
    }
    assert!(checked >= 30, "only {checked} names were found");
}

#[test]
fn every_reduction_has_its_page() {
    let listing = Sandbox::new().run(&["list"]).exits(0).stdout;
    let section = listing.split_once("Reductions (--without)\n").unwrap().1;
    let names: Vec<&str> = section.lines().filter_map(|line| line.split_whitespace().next()).collect();
    assert!(names.contains(&"symmetry"));
    for name in names {
        let page = std::fs::read_to_string(format!("{CHECKOUT}/proofs/reductions/{name}.md")).unwrap();
        assert!(
            ["Statement", "Conditions", "Argument"].iter().all(|part| page.contains(&format!("**{part}.**"))),
            "{name}"
        );
    }
}
