//! The user's limits, and progress. A run that overstays fails by the hang guard, not by a stopwatch.

#![cfg(unix)]

use crate::common::process::{Running, wait_until, words};
use crate::common::{Outcome, Sandbox};
use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::sync::{Arc, Mutex};

const MIB: u64 = 1 << 20;

#[track_caller]
fn assert_incomplete(outcome: Outcome, reason: &str) -> Outcome {
    assert!(!outcome.stdout.contains("holds") && !outcome.stdout.contains("violated"), "{}", outcome.stdout);
    outcome.exits(3).says(": incomplete").says(reason).says("covered ")
}

#[test]
fn the_time_limit_ends_any_search() {
    for question in [
        "time-opt -n 64",
        "time-opt -n 64 --without forget-lists,sampling",
        "time-opt -n 64 --without sampling,focus,symmetry",
        "time-opt -n 64 --without sampling,whereabouts,decide-when-observed,focus",
        "opt -n 64 -f 20 --without sampling --property round-bound --without focus,cuts",
        "opt -n 64 -f 20 --without sampling",
        "rooted -n 64 -f 0 --no-reduction",
        "mem-opt-id-bound -n 32 --id-bound 64 --without focus --shard 999999999999/1000000000000",
    ] {
        let sandbox = Sandbox::new();
        let running = sandbox.start(&format!("check {question} --time-limit 300ms --threads 2"));
        assert_incomplete(running.finish(), "reached the time limit of 300ms");
    }
}

#[test]
fn the_time_limit_is_for_the_whole_range() {
    let outcome = Sandbox::new().start("check time-opt -n 3..64 --time-limit 0 --json").finish().exits(3);
    let reports = outcome.json_lines();
    assert_eq!(reports.len(), 62);
    assert!(reports.iter().all(|it| it["verdict"] == "incomplete" && it["reason"] == "reached the time limit of 0s"));
}

#[test]
fn peak_memory_stays_near_the_limit() {
    for question in [
        "time-opt -n 12 --no-reduction",
        "opt -n 64 -f 20 --no-reduction",
        "time-opt -n 20 --without focus,sampling",
        "time-opt -n 64 --without forget-lists,sampling",
        "opt -n 64 -f 20 --without focus,cohorts,sampling",
    ] {
        let sandbox = Sandbox::new();
        let running = sandbox.start(&format!("check {question} --memory-limit 32MiB --threads 2"));
        let (outcome, peak) = running.finish_with_peak_memory();
        assert_incomplete(outcome, "reached the memory limit of 32.0 MiB");
        // The margin is for what the threads take between two looks of a watchdog that is short of CPU.
        assert!((28 * MIB..64 * MIB).contains(&peak), "{question}: {} MiB", peak / MIB);
    }
}

#[test]
fn a_limit_that_is_not_reached_changes_nothing() {
    let limits = "--time-limit 100years --memory-limit 1000PiB";
    Sandbox::new().run_line(&format!("check time-opt -n 4 {limits}")).exits(0).says(": holds");
}

/// Opens a terminal, and collects what is written to it.
fn terminal() -> (File, Arc<Mutex<String>>) {
    let (mut master, mut slave) = (0, 0);
    let mut size = libc::winsize { ws_row: 24, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointers are null or to live values, and each new descriptor gets one owner.
    let (mut master, slave) = unsafe {
        assert_eq!(
            libc::openpty(&mut master, &mut slave, std::ptr::null_mut(), std::ptr::null_mut(), &raw mut size),
            0
        );
        (File::from_raw_fd(master), File::from_raw_fd(slave))
    };
    let screen = Arc::new(Mutex::new(String::new()));
    let written = Arc::clone(&screen);
    std::thread::spawn(move || {
        let mut block = [0; 4096];
        while let Ok(length @ 1..) = master.read(&mut block) {
            written.lock().unwrap().push_str(&String::from_utf8_lossy(&block[..length]));
        }
    });
    (slave, screen)
}

/// Few enough classes to count, and far too many to finish.
const COUNTED: &str = "check mem-opt-id-bound -n 4 -f 0 --id-bound 24 --no-reduction --threads 1";
const ERASE_LINE: &str = "\x1b[2K";

#[test]
fn a_terminal_gets_a_bar_that_is_erased_at_the_end() {
    let (sandbox, (terminal, screen)) = (Sandbox::new(), terminal());
    let running = Running::start(sandbox.command(&words(COUNTED)).env("TERM", "xterm"), Some(terminal));
    wait_until("an estimate", || screen.lock().unwrap().contains("/170016), about "));
    running.signal(libc::SIGINT);
    let outcome = assert_incomplete(running.finish(), "interrupted").says(" of 170016 classes (");
    assert!(!outcome.stdout.contains('\x1b'));
    wait_until("the bar to be erased", || screen.lock().unwrap().ends_with(ERASE_LINE));
    assert!(screen.lock().unwrap().contains("] mem-opt-id-bound, n = 4, f = 0, U = 24: "));
}

#[test]
fn a_file_and_a_dumb_terminal_get_plain_lines() {
    let (sandbox, (terminal, screen)) = (Sandbox::new(), terminal());
    let _on_terminal = Running::start(sandbox.command(&words(COUNTED)).env("TERM", "dumb"), Some(terminal));
    let on_file = sandbox.start(COUNTED);
    wait_until("a line each", || on_file.stderr().contains('\n') && screen.lock().unwrap().contains('\n'));
    for text in [on_file.stderr(), screen.lock().unwrap().replace("\r\n", "\n")] {
        assert!(text.starts_with("mem-opt-id-bound, n = 4, f = 0, U = 24: "), "{text}");
        assert!(text.contains("% (") && text.contains("/170016), about ") && text.contains(" left in "), "{text}");
        assert!(!text.contains(['\x1b', '\r']), "{text:?}");
    }
}
