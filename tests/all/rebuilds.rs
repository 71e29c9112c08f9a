//! Checkpoints and shards are tied to what an algorithm does, and not to the bytes of a file.

#![cfg(unix)]

use crate::common::process::{ENDLESS, words};
use crate::common::tamper::{checkpoint_body, timeless};
use crate::common::{Outcome, Sandbox, example};
use std::path::Path;

const FILE: &str = "saved/checkpoint";

fn run(sandbox: &Sandbox, program: &Path, line: &str) -> Outcome {
    Outcome::of(sandbox.program(program).args(words(line)))
}

#[test]
fn an_executable_with_other_bytes_resumes() {
    let sandbox = Sandbox::new();
    sandbox.make_other_build();
    drop(sandbox.start_working(&mut sandbox.command(&[]), ""));
    let done = checkpoint_body(&sandbox.read(FILE))["ledgers"]["4"][0]["classes_done"].take();
    assert!(done.as_u64() > Some(0));
    for program in [sandbox.path("other"), example("walk")] {
        let outcome = run(&sandbox, &program, &format!("{ENDLESS} --checkpoint saved --time-limit 0 --json"));
        assert_eq!(outcome.exits(3).json()["stages"][0]["classes_done"], done);
    }
}

#[test]
fn shards_of_executables_with_other_bytes_merge() {
    let (sandbox, walk) = (Sandbox::new(), example("walk"));
    sandbox.shell(&format!("cp '{}' other && echo >> other", walk.display())).exits(0);
    for question in ["rooted -n 3 --no-reduction", "walk -n 4"] {
        let shard = |program: &Path, index: usize| {
            run(&sandbox, program, &format!("check {question} --shard {index}/2 --json")).exits(0).stdout
        };
        sandbox.write("reports", shard(&walk, 0) + &shard(&sandbox.path("other"), 1));
        sandbox.run_line("merge reports").exits(0).says(": holds");
    }
}

#[cfg(feature = "scripts")]
mod scripts {
    use super::*;

    const WALK: &str = include_str!("../../examples/walk.star");
    /// The first saves and shares out its classes, and the second has derived steps only.
    const QUESTIONS: [&str; 2] = ["walk.star -n 4 --no-reduction", "walk.star -n 4 --property no-double-settle"];

    fn commented() -> String {
        format!("# Second draft.\n{}", WALK.replace("a lower ID takes this node", "it gives way"))
    }

    /// It holds as well, so only the refusal can tell the two apart.
    fn changed() -> String {
        WALK.replace("CLOCKWISE", "COUNTERCLOCKWISE")
    }

    fn check(sandbox: &Sandbox, script: &str, arguments: &str) -> Outcome {
        sandbox.write("walk.star", script);
        sandbox.run_line(&format!("check {arguments} --json"))
    }

    #[test]
    fn a_new_comment_resumes_and_a_changed_step_does_not() {
        for question in QUESTIONS {
            let (sandbox, line) = (Sandbox::new(), format!("{question} --checkpoint saved"));
            check(&sandbox, WALK, &line).exits(0);
            let saved = sandbox.read(FILE);
            check(&sandbox, &changed(), &line).refuses("another version of the script");
            assert_eq!(sandbox.read(FILE), saved);
            check(&sandbox, &commented(), &format!("{line} --time-limit 0")).exits(3);
            assert_eq!(checkpoint_body(&sandbox.read(FILE))["ledgers"], checkpoint_body(&saved)["ledgers"]);
            let [resumed, fresh] = [&line, question].map(|it| check(&sandbox, &commented(), it).exits(0).json_lines());
            assert_eq!(timeless(resumed), timeless(fresh));
        }
    }

    #[test]
    fn a_new_comment_merges_and_a_changed_step_does_not() {
        for question in QUESTIONS {
            let sandbox = Sandbox::new();
            for (name, script, index) in
                [("first", WALK, 0), ("commented", &commented(), 1), ("changed", &changed(), 1)]
            {
                sandbox.write(name, check(&sandbox, script, &format!("{question} --shard {index}/2")).exits(0).stdout);
            }
            sandbox.run_line("merge first commented").exits(0).says(": holds");
            sandbox.run_line("merge first changed").refuses("another version of the script");
        }
    }

    #[test]
    fn two_versions_do_not_make_up_a_range() {
        let sandbox = Sandbox::new();
        sandbox.write("3.json", check(&sandbox, WALK, "walk.star -n 3 --shard 0/1").stdout);
        sandbox.write("4.json", check(&sandbox, &changed(), "walk.star -n 4 --shard 0/1").stdout);
        sandbox.run_line("merge 3.json 4.json").refuses("another version of the script");
    }

    #[test]
    fn a_changed_lemma_is_refused_though_the_step_is_the_same() {
        let (sandbox, line) = (Sandbox::new(), "walk.star -n 4 --lemma keeps-pace --checkpoint saved");
        check(&sandbox, WALK, line).exits(0);
        check(&sandbox, &WALK.replace(">= round", "> round"), line).refuses("another version of the script");
    }
}
