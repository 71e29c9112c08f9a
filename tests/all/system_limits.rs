//! What the system does to a search ends it as incomplete, with a report and a checkpoint.

#![cfg(target_os = "linux")]

use crate::common::process::{ENDLESS, Running, wait_until};
use crate::common::{Outcome, Sandbox};
use std::os::unix::process::CommandExt;

/// One class that takes all the memory there is.
const HUNGRY: &str = "check time-opt -n 12 --no-reduction";

/// Also asserts that the same command takes up the checkpoint in `saved/`.
#[track_caller]
fn assert_resumable(sandbox: &Sandbox, line: &str, outcome: Outcome, reason: &str) {
    let report = outcome.exits(3).json();
    assert!(report["verdict"] == "incomplete" && report["reason"].as_str().unwrap().contains(reason), "{report}");
    assert!(sandbox.path("saved/checkpoint").is_file());
    sandbox.run_line(&format!("{line} --checkpoint saved --time-limit 0")).exits(3);
}

/// Starts an endless search that inherits `disposition` for `signal`.
fn start_with(sandbox: &Sandbox, signal: libc::c_int, disposition: libc::sighandler_t) -> Running {
    let mut command = sandbox.command(&[]);
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        command.pre_exec(move || {
            libc::signal(signal, disposition);
            Ok(())
        })
    };
    sandbox.start_working(&mut command, "--json")
}

#[test]
fn a_signal_ends_the_search_with_its_coverage() {
    use libc::{SIGALRM, SIGHUP, SIGINT, SIGPWR, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    for signal in [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGPWR, SIGXCPU] {
        let sandbox = Sandbox::new();
        let running = start_with(&sandbox, signal, libc::SIG_DFL);
        running.signal(signal);
        let outcome = running.finish();
        assert!(outcome.json()["stages"][0]["classes_done"].as_u64() > Some(0), "signal {signal}");
        let reason = if signal == SIGXCPU { "the CPU time limit" } else { "interrupted by a signal" };
        assert_resumable(&sandbox, ENDLESS, outcome, reason);
    }
}

#[test]
fn a_search_under_nohup_outlives_a_hangup() {
    let sandbox = Sandbox::new();
    let running = start_with(&sandbox, libc::SIGHUP, libc::SIG_IGN);
    running.signal(libc::SIGHUP);
    // A search that had stopped would save once more at most.
    for _ in 0..3 {
        let before = sandbox.read("saved/checkpoint");
        wait_until("another save", || sandbox.read("saved/checkpoint") != before);
    }
}

#[test]
fn a_limit_of_the_process_is_kept_before_it_kills() {
    for (limit, line, threads, reason) in [
        ("-v 300000", HUNGRY, "", "(ulimit -v)"),
        ("-v 300000", HUNGRY, "--threads 64 --memory-limit 1TiB", "(ulimit -v)"),
        ("-v 800000", HUNGRY, "--threads 2", "(ulimit -v)"),
        ("-d 30000", HUNGRY, "--threads 64", "(ulimit -d)"),
        ("-d 150000", HUNGRY, "--threads 2", "(ulimit -d)"),
        ("-m 65536", HUNGRY, "", "memory limit of 48.0 MiB"),
        ("-t 1", ENDLESS, "", "CPU time limit of 1s"),
    ] {
        let sandbox = Sandbox::new();
        let outcome = sandbox.shell(&format!("ulimit {limit}; ringcheck {line} {threads} --checkpoint saved --json"));
        assert_resumable(&sandbox, line, outcome, reason);
    }
}

#[test]
fn a_question_that_fits_is_answered_under_every_limit() {
    let limited = "ulimit -v 300000 -d 100000 -t 60 -f 100; ringcheck";
    let sandbox = Sandbox::new();
    let run = |line: &str| Outcome::of(sandbox.program("bash").args(["-c", &format!("{limited} {line}")]));
    run("check time-opt -n 3..4 --threads 64").exits(0);
    run("threshold opt -f 1 --max-n 6 --time-per-n 1h").exits(0);
}

#[test]
fn a_process_that_may_start_no_thread_searches_and_stops_all_the_same() {
    let run = |line: &str| Sandbox::new().shell_without_root(&format!("ulimit -u 1; exec ringcheck {line}"));
    run("check time-opt -n 3..4 --threads 8").exits(0);
    run("threshold opt -f 1 --max-n 6 --time-per-n 1h").exits(0);
    run(&format!("{ENDLESS} --time-limit 200ms")).exits(3).says("reached the time limit");
    run(&format!("{HUNGRY} --memory-limit 48MiB")).exits(3).says("reached the memory limit");
}

#[test]
fn a_checkpoint_that_outgrows_the_file_size_limit_ends_the_search() {
    let sandbox = Sandbox::new();
    let line = format!("{ENDLESS} --json");
    sandbox.run_line(&format!("{line} --checkpoint whole --time-limit 0")).exits(3);
    // The first save has no ledger yet, so it is the only one that fits.
    let mut body = crate::common::tamper::checkpoint_body(&sandbox.read("whole/checkpoint"));
    body["ledgers"] = serde_json::json!({});
    let bytes = crate::common::tamper::checkpoint_file(&body).len() as u64;
    let mut command =
        sandbox.command(&crate::common::process::words(&format!("{line} --checkpoint saved --time-limit 80")));
    // SAFETY: `setrlimit` may be called between fork and exec, and its pointer is to a live value.
    unsafe {
        command.pre_exec(move || {
            libc::setrlimit(libc::RLIMIT_FSIZE, &libc::rlimit { rlim_cur: bytes, rlim_max: bytes });
            Ok(())
        })
    };
    assert_resumable(&sandbox, &line, Outcome::of(&mut command), "(ulimit -f)");
    assert_eq!(sandbox.names_in("saved"), ["checkpoint"]);
}

#[test]
fn a_trace_past_the_file_size_limit_goes_to_stderr() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.shell("ulimit -f 0; ringcheck check opt -n 6 -f 1").exits(1).says("violated");
    assert!(outcome.stderr.contains("(ulimit -f)") && outcome.stderr.contains("ringcheck-scenario/1"));
    assert!(sandbox.names_in(".").is_empty());
}
