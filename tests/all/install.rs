//! Installing as a user would, and working far from the checkout.
//!
//! Needs git and the registry, and builds three times: `cargo test --test all install:: -- --ignored`.
//! The git install takes the last commit; the package takes the files as they are.

#![cfg(unix)]

use crate::common::process::words;
use crate::common::{Outcome, Sandbox};
use std::process::Command;

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");
/// Shared by all builds, and kept, so that the dependencies are compiled once.
const TARGET: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/install");
const PACKAGE: &str = concat!("ringcheck-", env!("CARGO_PKG_VERSION"));

fn cargo(sandbox: &Sandbox, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(words(line)).current_dir(sandbox.root()).env("CARGO_TARGET_DIR", TARGET);
    // One profile for every crate, or the user's crate would compile the dependencies again.
    command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
    command
}

/// Runs the commands in an empty directory, with no environment to lead back to the sources.
fn assert_works(installed: &Sandbox) {
    let elsewhere = Sandbox::new();
    let run = |line: &str| {
        let mut command = Command::new(installed.path("bin/ringcheck"));
        Outcome::of(command.args(words(line)).current_dir(elsewhere.root()).env_clear())
    };
    run("check time-opt -n 3..4").exits(0).says("n = 4, f = 3: holds");
    run("check opt -n 6 -f 1 --trace cex.json").exits(1);
    assert_eq!(run("replay cex.json --json").exits(1).json()["verdict"], "violated");
    run("show cex.json -o cex.html").exits(0);
    assert!(elsewhere.read("cex.html").contains("<svg"));
    let threshold = run("threshold opt -f 1 --max-n 6 --json").exits(0).json_lines();
    assert_eq!(threshold.last().unwrap()["largest_failing_n"], 6);
    run("verify --max-n 4").exits(0).says("Theorem 4");
    run("man").exits(0).says(".TH ringcheck");
}

/// Packages every crate of the workspace, and lets those of the parts stand in for the registry's.
fn unpack_packages(sandbox: &Sandbox) {
    Outcome::of(cargo(sandbox, "package --workspace --no-verify --allow-dirty --locked").current_dir(CHECKOUT))
        .exits(0);
    let unpack = |package: &str| {
        Outcome::of(sandbox.program("tar").args(["-xmzf", &format!("{TARGET}/package/{package}.crate")])).exits(0)
    };
    unpack(PACKAGE);
    let mut patches = "[patch.crates-io]\n".to_owned();
    for folder in std::fs::read_dir(format!("{CHECKOUT}/crates")).unwrap() {
        let name = format!("ringcheck-{}", folder.unwrap().file_name().display());
        let package = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
        unpack(&package);
        patches += &format!("{name}.path = \"{package}\"\n");
    }
    // `cargo install` reads the configuration above the package that it is given.
    std::fs::create_dir(sandbox.path(".cargo")).unwrap();
    sandbox.write(".cargo/config.toml", patches);
    // The lock file still names the registry for the parts. This changes no other entry.
    Outcome::of(cargo(sandbox, "update --workspace").current_dir(sandbox.path(PACKAGE))).exits(0);
}

#[test]
#[ignore = "builds the crate again"]
fn the_package_installs_and_serves_as_a_library() {
    let sandbox = Sandbox::new();
    unpack_packages(&sandbox);
    Outcome::of(&mut cargo(&sandbox, &format!("install --debug --locked --root . --path {PACKAGE}"))).exits(0);

    // The tutorial's steps. The lock file only spares a second build of the dependencies.
    Outcome::of(&mut cargo(&sandbox, "new --vcs none walk")).exits(0);
    sandbox.write("walk/Cargo.lock", sandbox.read(&format!("{PACKAGE}/Cargo.lock")));
    sandbox.write("walk/src/main.rs", sandbox.read(&format!("{PACKAGE}/examples/walk.rs")));
    let in_crate = |line: &str| Outcome::of(cargo(&sandbox, line).current_dir(sandbox.path("walk")));
    in_crate(&format!("add ringcheck --path ../{PACKAGE}")).exits(0);
    in_crate("run -- check walk -n 4").exits(0).says("walk, n = 4, f = 0: holds");
    in_crate("run -- check walk -n 4 -f 1").exits(1).says("walk, n = 4, f = 1: violated");

    std::fs::remove_dir_all(sandbox.path(PACKAGE)).unwrap();
    assert_works(&sandbox);
}

#[test]
#[ignore = "builds the crate again"]
fn a_git_url_installs() {
    let sandbox = Sandbox::new();
    Outcome::of(sandbox.program("git").args(["clone", "--quiet", CHECKOUT, "clone"])).exits(0);
    let url = format!("file://{}", sandbox.path("clone").display());
    Outcome::of(cargo(&sandbox, "install --debug --locked --root . --git").args([&url, "ringcheck"])).exits(0);
    assert_works(&sandbox);
}
