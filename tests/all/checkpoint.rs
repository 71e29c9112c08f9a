//! `--checkpoint`: resuming after any interruption, and refusing what must not be resumed.

#![cfg(unix)]

use crate::common::Sandbox;
use crate::common::process::{ENDLESS, wait_until};
use crate::common::tamper::{checkpoint_body, checkpoint_file, timeless};
use serde_json::json;
use std::time::{Duration, Instant};

const SMALL: &str = "check rooted -n 3 --no-reduction --json --checkpoint saved";
const FILE: &str = "saved/checkpoint";

fn with_checkpoint(line: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run_line(line).exits(0);
    sandbox
}

fn saved_classes(sandbox: &Sandbox) -> u64 {
    let file = std::fs::read_to_string(sandbox.path(FILE)).ok();
    file.and_then(|file| checkpoint_body(&file)["ledgers"]["4"][0]["classes_done"].as_u64()).unwrap_or(0)
}

#[track_caller]
fn assert_refused_untouched(sandbox: &Sandbox, script: &str, reason: &str) {
    let before = (std::fs::read(sandbox.path(FILE)).unwrap(), sandbox.names_in("saved"));
    assert_eq!(sandbox.shell(script).refuses(reason).stdout, "");
    assert_eq!((std::fs::read(sandbox.path(FILE)).unwrap(), sandbox.names_in("saved")), before);
}

/// Takes the first question that runs for `length`, however fast the build, and keeps interrupting it.
fn assert_resumes(mut questions: impl Iterator<Item = String>, length: Duration, signal: libc::c_int) {
    let (line, unbroken, expected, took) = loop {
        let (line, sandbox, started) = (questions.next().unwrap() + " --json", Sandbox::new(), Instant::now());
        let outcome = sandbox.run_line(&format!("{line} --threads 1"));
        if started.elapsed() > length {
            break (line, sandbox, outcome, started.elapsed());
        }
    };
    let (sandbox, mut interruptions) = (Sandbox::new(), 0);
    // Early moments hit the start-up and the first save, and the later ones let the search get on.
    for (turn, percent) in [0, 1, 2, 3, 4, 6, 8, 11, 15, 20, 45, 5, 35].into_iter().enumerate() {
        let running = sandbox.start(&format!("{line} --checkpoint saved --threads {}", 1 + turn % 2));
        std::thread::sleep(took * percent / 100);
        running.signal(signal);
        let outcome = running.finish();
        assert_ne!(outcome.code, Some(2), "{}", outcome.stderr);
        interruptions += usize::from(outcome.stdout.lines().count() < expected.stdout.lines().count())
            .max(outcome.stdout.contains("incomplete").into());
    }
    assert!(interruptions >= 3, "{line} was interrupted only {interruptions} times");
    let resumed = sandbox.run_line(&format!("{line} --checkpoint saved")).exits(expected.code.unwrap());
    assert_eq!(timeless(resumed.json_lines()), timeless(expected.json_lines()), "{line}");
    for trace in unbroken.names_in(".") {
        assert_eq!(sandbox.read(&trace), unbroken.read(&trace));
    }
    assert_eq!(sandbox.names_in("saved"), ["checkpoint"]);
}

fn one_long_stage() -> impl Iterator<Item = String> {
    (12..=64).step_by(3).map(|bound| format!("check mem-opt-id-bound -n 3 -f 0 --id-bound {bound} --no-reduction"))
}

#[test]
fn kill_9_within_a_stage_changes_nothing() {
    assert_resumes(one_long_stage(), Duration::from_millis(1300), libc::SIGKILL);
}

#[test]
fn kill_9_among_stages_fallbacks_and_counterexamples_changes_nothing() {
    let ranges = (16..=64).step_by(6).map(|last| format!("check opt -n 5..{last} -f 1 --without sampling"));
    assert_resumes(ranges, Duration::from_millis(700), libc::SIGKILL);
}

#[test]
fn sigterm_changes_nothing() {
    assert_resumes(one_long_stage(), Duration::from_millis(300), libc::SIGTERM);
}

#[test]
fn a_resumed_run_builds_on_what_was_saved() {
    let sandbox = Sandbox::new();
    let running = sandbox.start(&format!("{ENDLESS} --checkpoint saved"));
    wait_until("a save", || saved_classes(&sandbox) > 0);
    drop(running);
    let report = sandbox.run_line(&format!("{ENDLESS} --checkpoint saved --time-limit 0 --json")).exits(3).json();
    assert_eq!(report["stages"][0]["classes_done"], saved_classes(&sandbox));
}

#[test]
fn a_damaged_checkpoint_is_refused() {
    let sandbox = with_checkpoint(SMALL);
    let good = sandbox.read(FILE);
    let mut overflowing = checkpoint_body(&good);
    overflowing["ledgers"]["3"][0]["tally"]["states"] = u64::MAX.into();
    let cases = [
        (good.replace("\"finished\":true", "\"finished\":false"), "the checksum does not match"),
        (good[..good.len() - 1].to_owned(), "the checksum does not match"),
        (good[..good.len() / 2].to_owned(), "the checksum does not match"),
        (good[..10].to_owned(), "it is damaged"),
        (String::new(), "it is damaged"),
        ("my notes\n".to_owned(), "is not a checkpoint"),
        (good.replace("checkpoint/1", "checkpoint/9"), "unknown format \"ringcheck-checkpoint/9\""),
        (checkpoint_file(&json!({})), "missing field"),
        (checkpoint_file(&overflowing), "its counts are impossible"),
    ];
    for (text, reason) in cases {
        sandbox.write(FILE, text);
        assert_refused_untouched(&sandbox, &format!("ringcheck {SMALL}"), reason);
    }
    sandbox.shell(&format!("rm {FILE} && mkfifo {FILE}")).exits(0);
    sandbox.start(SMALL).finish().refuses("not a regular file");
}

#[test]
fn a_checkpoint_of_another_question_or_build_is_refused() {
    let sandbox = with_checkpoint("check opt -n 4..5 -f 0 --checkpoint saved");
    for (arguments, reason) in [
        ("mem-opt -n 4..5 -f 0", "another algorithm; it is left as it is. It holds opt, n = 4, f = 0, quorum=total"),
        ("opt -n 4 -f 0", "up to n = 5"),
        ("opt -n 4..5 -f 1", "another question"),
        ("opt -n 4..5 -f 0 --set tie=wait", "another question"),
        ("opt -n 4..5 -f 0 --property dispersion", "another question"),
        ("opt -n 4..5 -f 0 --lemma members", "another question"),
        ("opt -n 4..5 -f 0 --shard 0/2", "another shard"),
        ("opt -n 4..5 -f 0 --without symmetry", "other reductions"),
        ("opt -n 4..5 -f 0 --no-reduction", "other reductions"),
    ] {
        assert_refused_untouched(&sandbox, &format!("ringcheck check {arguments} --checkpoint saved"), reason);
    }
    sandbox.run_line("check OPT -n 4..5 --set tie=adversary --threads 3 --time-limit 1h --checkpoint saved").exits(0);
    let sandbox = with_checkpoint(SMALL);
    for build in [json!({"3": "0".repeat(64)}), json!({})] {
        let mut body = checkpoint_body(&sandbox.read(FILE));
        body["build"] = build;
        sandbox.write(FILE, checkpoint_file(&body));
        assert_refused_untouched(&sandbox, &format!("ringcheck {SMALL}"), "another build");
    }
}

#[test]
fn a_stage_marked_finished_too_early_does_not_hold() {
    for line in [SMALL, &format!("{ENDLESS} --json --checkpoint saved")] {
        let sandbox = Sandbox::new();
        sandbox.run_line(&format!("{line} --time-limit 0")).exits(3);
        let mut body = checkpoint_body(&sandbox.read(FILE));
        body["ledgers"].as_object_mut().unwrap().values_mut().for_each(|stages| stages[0]["finished"] = true.into());
        sandbox.write(FILE, checkpoint_file(&body));
        sandbox.start(line).finish().exits(3).says("do not add up");
    }
}

#[test]
fn two_searches_cannot_share_a_directory() {
    let (sandbox, line) = (Sandbox::new(), format!("{ENDLESS} --checkpoint saved"));
    let _first = sandbox.start(&line);
    wait_until("the first save", || sandbox.path(FILE).exists());
    sandbox.start(&line).finish().refuses("another search is using saved");
}

/// `tests/all/namespaces.rs` fills a real file system.
#[test]
fn a_failed_first_save_is_an_error_and_keeps_the_old_checkpoint() {
    let sandbox = with_checkpoint(SMALL);
    let script = format!("ulimit -f 0; ringcheck {SMALL}");
    assert_refused_untouched(&sandbox, &script, "cannot save the checkpoint: cannot write saved/checkpoint");
}

#[test]
fn interrupted_saves_are_cleared_away_and_nothing_else_is() {
    let sandbox = with_checkpoint(SMALL);
    sandbox.write("saved/.ringcheck-aaaaaa", "");
    sandbox.write("saved/.ringcheck-bbbbbb", &sandbox.read(FILE)[..100]);
    sandbox.write("saved/.ringcheck-notes", "mine");
    sandbox.write("saved/copy", sandbox.read(FILE));
    sandbox.run_line(SMALL).exits(0);
    assert_eq!(sandbox.names_in("saved"), [".ringcheck-notes", "checkpoint", "copy"]);
}
