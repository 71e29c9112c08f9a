//! What never stops by itself is ended all the same. A run that overstays fails by the hang guard.

#![cfg(all(target_os = "linux", feature = "scripts"))]

use crate::common::process::{Running, wait_until, words};
use crate::common::{Outcome, Sandbox};
use serde_json::json;

const ONE_ROBOT: &str = "-n 3 -k 1 -f 0";
const MIB: u64 = 1 << 20;

/// Also has `NAME.json` for each script: a stranger's trace that holds it.
fn runaways() -> Sandbox {
    let sandbox = Sandbox::with_copy_of("runaway");
    for name in sandbox.names_in(".") {
        let script = json!({"main": "t.star", "files": {"t.star": sandbox.read(&name)}});
        let trace = json!({"format": "ringcheck-scenario/2", "algorithm": "t", "n": 3, "f": 0, "switches": {"k": 1},
            "ports": "+++", "robots": [{"id": 1, "node": 0}], "script": script});
        sandbox.write(&name.replace(".star", ".json"), trace.to_string());
    }
    sandbox
}

/// Adds `top.star`, which never ends its top level.
fn add_endless_top_level(sandbox: &Sandbox) {
    let forever = sandbox.read("compare-forever.star");
    sandbox.write("top.star", format!("{forever}step(None, None)\n"));
}

#[track_caller]
fn assert_cut_short(outcome: Outcome, reason: &str) -> Outcome {
    assert!(outcome.stderr.contains(&format!("cut short: {reason}")), "{outcome:#?}");
    outcome.exits(3)
}

#[test]
fn the_time_limit_ends_one_operator_with_a_report_for_each_n() {
    for script in ["compare-forever", "slow-in"] {
        let line = format!("check {script}.star -n 3..5 -k 1 -f 0 --time-limit 500ms --json");
        let reports = runaways().start(&line).finish().exits(3).json_lines();
        let told: Vec<_> = reports.iter().map(|it| json!([it["n"], it["verdict"], it["reason"]])).collect();
        assert_eq!(told, [3, 4, 5].map(|n| json!([n, "incomplete", "reached the time limit of 500ms"])));
    }
}

#[test]
fn a_grid_that_is_cut_short_has_all_its_rows() {
    let line = "check compare-forever.star -n 3,5 -k 1 -f 0 --time-limit 500ms --csv";
    let table = runaways().start(line).finish().exits(3).stdout;
    assert_eq!(table.lines().map(|row| row.contains(",incomplete,")).collect::<Vec<_>>(), [false, true, true]);
}

#[test]
fn the_time_limit_holds_in_every_command() {
    let sandbox = runaways();
    add_endless_top_level(&sandbox);
    for line in [
        "replay compare-forever.json",
        "show compare-forever.json -o run.svg",
        "explain top.star -n 3",
        "threshold top.star -f 1",
        "check top.star -n 3",
        "worst compare-forever.star -n 3 -f 0",
        "diff compare-forever.star compare-forever.star -n 3 -f 0",
        "list top.star",
        "freeze top.star",
    ] {
        // A search that has not come to the operator by then stops in order.
        let Outcome { stdout, stderr, .. } = sandbox.start(&format!("{line} --time-limit 300ms")).finish().exits(3);
        assert!((stdout + &stderr).contains("reached the time limit"), "{line}: {stderr}");
    }
    let told = sandbox.start("replay compare-forever.json --json --time-limit 0").finish().exits(3).json();
    assert_eq!(told, json!({"verdict": "incomplete", "conclusive": false, "reason": "reached the time limit of 0s"}));
}

#[test]
fn every_command_that_reads_anything_takes_the_limits() {
    let help = |line: &str| Sandbox::new().run_line(line).exits(0).stdout;
    let overview = help("--help");
    let listed = overview.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let mut names: Vec<&str> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    let has_limits = |help: String| help.contains("--time-limit") && help.contains("--memory-limit");
    names.retain(|name| !["", "help"].contains(name) && !has_limits(help(&format!("{name} --help"))));
    assert_eq!(names, ["new", "completions", "man"]);
}

#[test]
fn a_signal_ends_whatever_runs() {
    for (line, signal) in [
        ("check compare-forever.star -n 3 -k 1 -f 0", libc::SIGINT),
        ("check slow-compile.star -n 12 -f 1 --checkpoint saved", libc::SIGTERM),
        ("check slow-compile.star -n 12 -f 1 --shard 0/2", libc::SIGINT),
        ("replay compare-forever.json", libc::SIGTERM),
    ] {
        let sandbox = runaways();
        let running = sandbox.start(line);
        wait_until("a handler", || running.handles(signal));
        running.signal(signal);
        assert_cut_short(running.finish(), "interrupted by a signal");
    }
}

#[test]
fn a_command_that_waits_for_a_pipe_is_ended() {
    let sandbox = Sandbox::new();
    let (silent, _writer) = std::io::pipe().unwrap();
    let mut merge = sandbox.command(&words("merge - --time-limit 100ms"));
    assert_cut_short(Running::start(merge.stdin(silent), None).finish(), "reached the time limit");

    // The reports are more than a pipe holds, and nobody reads them.
    let (_reader, unread) = std::io::pipe().unwrap();
    let mut check = sandbox.command(&words("check time-opt -n 3..128 --time-limit 0 --json"));
    let mut child = check.stdout(unread).stderr(std::process::Stdio::null()).spawn().unwrap();
    wait_until("the command to end", || child.try_wait().unwrap().is_some());
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_shard_that_is_cut_short_before_its_digest_merges_as_unfinished() {
    let sandbox = runaways();
    for index in 0..2 {
        let line = format!("check slow-compile.star -n 12 -f 1 --shard {index}/2 --time-limit 200ms --json");
        sandbox.write(&format!("{index}.json"), sandbox.start(&line).finish().exits(3).stdout);
    }
    sandbox.run_line("merge 0.json 1.json").exits(3).says("did not finish: 0, 1 (shard 0: reached the time limit");

    add_endless_top_level(&sandbox);
    let unread = sandbox.start("check top.star -n 12 --shard 1/2 --time-limit 0 --json").finish().exits(3);
    sandbox.write("1.json", unread.stdout);
    sandbox.run_line("merge 0.json 1.json").exits(3).says("1 of 2 shards are missing: 1");
}

#[test]
fn a_violation_stands_if_the_command_is_cut_short_after_it() {
    let sandbox = runaways();
    let idle_at_first = "here):\n    if here.n == 3:\n        return stay()\n";
    sandbox.write("my.star", sandbox.read("compare-forever.star").replace("here):\n", idle_at_first));
    let running = sandbox.start("check my.star -n 3..4 -k 1 -f 0 --json");
    wait_until("the first report", || running.stdout().contains("violated"));
    running.signal(libc::SIGINT);
    let verdicts: Vec<_> = running.finish().exits(1).json_lines().iter().map(|it| it["verdict"].clone()).collect();
    assert_eq!(verdicts, ["violated", "incomplete"]);
}

#[test]
fn the_memory_limit_ends_one_operator() {
    for line in [&format!("check replace-loop.star {ONE_ROBOT}"), "replay replace-loop.json"] {
        let (outcome, peak) = runaways().start(&format!("{line} --memory-limit 100MiB")).finish_with_peak_memory();
        assert_cut_short(outcome, "reached the memory limit of 100.0 MiB");
        assert!(peak < 250 * MIB, "{line}: {} MiB", peak / MIB);
    }
}

#[test]
fn a_stranger_cannot_take_the_machines_memory() {
    let (outcome, peak) = runaways().start("replay alias-abort.json").finish_with_peak_memory();
    // Where the system refuses to promise so much, the allocation fails at once.
    assert!(matches!(outcome.code, Some(2 | 3)) && peak < 600 * MIB, "{} MiB: {outcome:#?}", peak / MIB);
    runaways().start("replay replace-loop.json").finish().refuses("more than the limit of 256.0 MiB");
}

#[test]
fn a_failed_allocation_is_no_crash() {
    for line in [&format!("check alias-abort.star {ONE_ROBOT}"), "replay alias-abort.json"] {
        let outcome = runaways().shell(&format!("ulimit -v 400000; ringcheck {line} --json"));
        assert_eq!(assert_cut_short(outcome, "ran out of memory").json()["verdict"], "incomplete");
    }
}

#[test]
fn a_value_too_deep_for_the_stack_is_a_mistake() {
    let sandbox = Sandbox::new();
    let deep = "x = ()\n    for i in range(45000):\n        x = ((((((((x,),),),),),),),)\n    y = str(x)";
    sandbox.write("my.star", format!("about('t')\ndef last_round():\n    return 1\ndef step(me, here):\n    {deep}\n"));
    for search in ["", "--without sampling"] {
        sandbox.run_line(&format!("check my.star {ONE_ROBOT} {search}")).refuses("past the limit of the stack");
    }
}

#[test]
fn a_process_that_may_start_no_thread_is_ended_too() {
    for (script, limit, words) in [
        ("compare-forever", "--time-limit 100ms", "the time limit"),
        ("replace-loop", "--memory-limit 64MiB", "the memory limit"),
    ] {
        let line = format!("ulimit -t 60 -u 1; exec ringcheck replay {script}.json {limit}");
        let outcome = runaways().shell_without_root(&line).exits(3);
        assert!(outcome.stderr.contains(words), "{outcome:#?}");
    }
}

#[test]
fn the_cpu_time_limit_is_kept_before_it_kills() {
    let outcome = runaways().shell("ulimit -t 1; ringcheck replay compare-forever.json");
    assert_cut_short(outcome, "reached the CPU time limit of 1s");
}
