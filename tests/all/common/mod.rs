//! Running the `ringcheck` binary as a user would, in a folder of its own.

pub mod process;
pub mod tamper;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A temporary working directory, removed on drop.
pub struct Sandbox(tempfile::TempDir);

/// What a finished command left behind.
#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `ringcheck` in a sandbox that is then thrown away.
pub fn ringcheck(arguments: &[&str]) -> Outcome {
    Sandbox::new().run(arguments)
}

/// The absolute path of a file under `tests/data`.
pub fn data(name: &str) -> String {
    format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A scenario under `tests/data`, with `description` added.
pub fn described(name: &str, description: &str) -> String {
    let mut scenario: Value = serde_json::from_slice(&std::fs::read(data(name)).unwrap()).unwrap();
    scenario["description"] = description.into();
    scenario.to_string()
}

/// The path of an example. Builds it first, because `cargo test --test` does not, and a stale one would prove nothing.
pub fn example(name: &str) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--message-format=json", "--example", name]).current_dir(env!("CARGO_MANIFEST_DIR"));
    cargo.args((!cfg!(feature = "scripts")).then_some("--no-default-features"));
    let messages = Outcome::of(cargo.args((!cfg!(debug_assertions)).then_some("--release"))).exits(0).json_lines();
    messages.iter().find_map(|message| message["executable"].as_str()).expect("cargo names the example").into()
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().expect("a temporary directory"))
    }

    /// A sandbox that holds what a folder under `tests/data` does.
    pub fn with_copy_of(folder: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        Outcome::of(sandbox.program("cp").args(["-R", &data(&format!("{folder}/.")), "."])).exits(0);
        sandbox
    }

    /// A sandbox that holds a copy of each of these scripts from `examples/`.
    pub fn with_examples(names: &[&str]) -> Sandbox {
        let sandbox = Sandbox::new();
        for name in names {
            let text = std::fs::read(format!("{}/examples/{name}.star", env!("CARGO_MANIFEST_DIR"))).unwrap();
            sandbox.write(&format!("{name}.star"), text);
        }
        sandbox
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap_or_else(|error| panic!("cannot write {name}: {error}"));
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    /// The command, not yet started, and free of the caller's terminal settings.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ringcheck"));
        command.args(arguments).current_dir(self.root());
        command.env_remove("COLUMNS").env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Outcome {
        let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Outcome { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Outcome {
        assert_eq!(self.code, Some(code), "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that stdout contains `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Outcome {
        assert!(self.stdout.contains(text), "expected `{text}` in stdout:\n{}", self.stdout);
        self
    }

    /// Asserts exit code 2, with `cause` on stderr.
    #[track_caller]
    pub fn refuses(self, cause: &str) -> Outcome {
        assert!(self.stderr.contains(cause), "expected `{cause}` in stderr:\n{}", self.stderr);
        self.exits(2)
    }

    /// Stdout as one JSON value.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in stdout:\n{}", self.stdout))
    }

    /// Stdout as one JSON value to a line.
    pub fn json_lines(&self) -> Vec<Value> {
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error} in the line: {line}"));
        self.stdout.lines().map(parse).collect()
    }
}
