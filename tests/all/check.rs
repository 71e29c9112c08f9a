//! `check` and `list`, as a user runs them.

use crate::common::process::{ENDLESS, run_line, words};
use crate::common::tamper::timeless;
use crate::common::{Outcome, Sandbox};
use itertools::Itertools;
use serde_json::{Value, json};

fn column(outcome: &Outcome, field: &str) -> Value {
    outcome.json_lines().iter().map(|report| report[field].clone()).collect()
}

#[test]
fn time_opt_holds_with_all_but_one_robot_byzantine() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run_line("check time-opt -n 3..6").exits(0);
    let verdicts: Vec<&str> = outcome.stdout.lines().filter(|line| !line.starts_with(' ')).collect();
    assert_eq!(verdicts, (3..=6).map(|n| format!("time-opt, n = {n}, f = {}: holds", n - 1)).collect_vec());
    assert!(!outcome.stdout.contains("note"));
    outcome.says("all 1512 initial configurations, under every adversary");
    assert!(sandbox.names_in(".").is_empty());
}

#[test]
fn a_violation_writes_a_trace_that_replays() {
    let sandbox = Sandbox::new();
    let text = sandbox.run_line("check opt -n 6 -f 1").exits(1).says("opt, n = 6, f = 1: violated (no-double-settle");
    assert!(!text.says("trace      cex-opt-n6-f1.json").stdout.contains("under every adversary"));
    let report = sandbox.run_line("check opt -n 6 -f 1 --json").exits(1).json();
    let replay = sandbox.run(&["replay", report["trace"].as_str().unwrap(), "--json"]).exits(1).json();
    assert!(report["round"].is_u64());
    for field in ["verdict", "property", "round"] {
        assert_eq!(replay[field], report[field]);
    }
}

#[test]
fn a_report_says_what_it_covers() {
    assert_eq!(report_that_covers_every_round("")["certified"], true);
    // With any reduction left out, the plan goes before views.
    let by_the_plan = report_that_covers_every_round("--without sampling");
    assert!(by_the_plan["reductions"].as_array().unwrap().contains(&json!("cuts")));
}

fn report_that_covers_every_round(flags: &str) -> serde_json::Value {
    let report = run_line(&format!("check opt -n 21 --set sweep-sense=reset --json {flags}")).exits(0).json();
    let expected = json!({
        "format": "ringcheck-report/1", "algorithm": "opt", "n": 21, "f": 1, "claimed_f": 1, "verdict": "holds",
        "options": {"sweep-sense": "reset", "quorum": "total", "tie": "adversary", "small-groups": "stay"},
        "checked": ["no-double-settle", "round-bound", "dispersion"],
        "property": null, "round": null, "trace": null, "reason": null, "notes": [],
        "initial_configurations": (21u128.pow(21) * (1 << 21) * 22).to_string(),
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(report.get(field), Some(value), "{field}");
    }
    assert!(report["states"].as_u64() > Some(0) && report["seconds"].is_f64());
    let proved = report["stages"].as_array().unwrap().iter().filter(|stage| stage["result"] == "proved");
    let mut reached = 0;
    // The automaton spans all rounds, and proves nothing of them.
    for stage in proved.filter(|stage| stage["stage"] != "rounds 0..85, automaton") {
        let rounds = stage["stage"].as_str().unwrap().split([' ', ',']).nth(1).unwrap();
        let (first, last) = rounds.split("..").map(|round| round.parse::<usize>().unwrap()).collect_tuple().unwrap();
        assert!(first <= reached, "no round is skipped");
        reached = reached.max(last);
        assert_eq!(stage["classes"], stage["classes_done"]);
    }
    assert_eq!(reached, 85);
    report
}

#[test]
fn a_report_warns_of_what_could_be_misread() {
    run_line("check opt -n 6").exits(0).says("f = 0: no robot is Byzantine");
    run_line("check opt -n 6 -f 1").exits(1).says("f = 1 is outside the claim, which is f <= 0 at n = 6");
    let vacuous = run_line("check opt -n 3..4 --lemma rounds --json").exits(0);
    assert_eq!(column(&vacuous, "vacuous"), json!([null, null]));
    run_line("check opt -n 3 --lemma subgroup-meets-robot-1").exits(0).says("the lemma is vacuous");
    assert_eq!(run_line("check opt -n 3 --lemma subgroup-meets-robot-1 --json").json()["vacuous"], true);
}

/// Lists them one by one, and shares no formula with the checker.
fn count_configurations(n: usize, f: usize, id_bound: usize, is_rooted: bool) -> usize {
    let mut count = 0;
    for _ids in (1..=id_bound).combinations(n) {
        for byzantine in (0..n).powerset().filter(|set| set.len() <= f) {
            for nodes in (0..n).map(|_| 0..n).multi_cartesian_product() {
                let mut honest_nodes = (0..n).filter(|robot| !byzantine.contains(robot)).map(|robot| nodes[robot]);
                if !is_rooted || honest_nodes.all_equal() {
                    count += (0..n).map(|_| ['+', '-']).multi_cartesian_product().count();
                }
            }
        }
    }
    count
}

#[test]
fn the_number_of_initial_configurations_is_exact() {
    for (n, f) in [(3, 0), (3, 2), (4, 1), (4, 3)] {
        for (algorithm, id_bound) in
            [("rooted", n), ("opt", n), ("mem-opt", n), ("time-opt", n), ("mem-opt-id-bound --id-bound 6", 6)]
        {
            let report = run_line(&format!("check {algorithm} -n {n} -f {f} --json")).json();
            let expected = count_configurations(n, f, id_bound, algorithm == "rooted");
            assert_eq!(report["initial_configurations"], expected.to_string(), "{algorithm}, n = {n}, f = {f}");
        }
    }
}

#[test]
fn bad_input_is_refused_before_any_search() {
    let cases = [
        ("opt -n 2", "at least 3 nodes"),
        ("opt -n 0..5", "at least 3 nodes"),
        ("opt -n 129", "limit of 128"),
        ("time-opt -n 60..18446744073709551615", "limit of 128"),
        ("opt -n 6..3", "the range is empty"),
        ("opt -n -4", "expected a number"),
        ("opt -n 3..", "expected a number"),
        ("opt -n 99999999999999999999999", "expected a number"),
        ("opt", "-n"),
        ("opt -n 5 -f 5", "must be below n"),
        ("time-opt -n 60..64 -f 64", "must be below n"),
        ("opt -n 5 -f -1", "invalid value '-1'"),
        ("time-op -n 5", "did you mean `time-opt`"),
        ("opt -n 5 --set tei=wait", "did you mean `tie`"),
        ("opt -n 5 --set tie=wiat", "did you mean `wait`"),
        ("opt -n 5 --set tie", "OPTION=VALUE"),
        ("opt -n 5 --set tie=wait --set tie=adversary", "set to both"),
        ("time-opt -n 64 --set tie=wait", "does not apply"),
        ("time-opt -n 64 --id-bound 64", "does not apply"),
        ("mem-opt-id-bound -n 40..64 --id-bound 39", "below n"),
        ("mem-opt-id-bound -n 5 --id-bound 129", "limit of 128"),
        ("opt -n 5 --property dispersal", "did you mean `dispersion`"),
        ("opt -n 5 --lemma member", "did you mean `members`"),
        ("opt -n 5 --lemma members --property dispersion", "cannot be used with"),
        ("opt -n 5 --without cut", "did you mean `cuts`"),
        ("opt -n 5 --without cuts --no-reduction", "cannot be used with"),
        ("opt -n 5 --threads 0", "--threads"),
        ("opt -n 5 --time-limit soon", "--time-limit"),
        ("opt -n 5 --time-limit NaN", "--time-limit"),
        ("opt -n 5 --time-limit 1e300", "--time-limit"),
        ("opt -n 5 --memory-limit plenty", "--memory-limit"),
        ("opt -n 5 --shard 2/2", "count from 0"),
        ("opt -n 5 --shard 0/0", "count from 0"),
        ("opt -n 5 --shard 1", "expected I/N"),
        ("time-opt -n 64 --trace .", "it is a directory"),
        ("time-opt -n 64 --trace new/", "it is a directory"),
        ("time-opt -n 64 --trace absent/cex.json", "absent is not a directory"),
        ("time-opt -n 64 --checkpoint file", "cannot create the checkpoint directory"),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("file", "");
    for (arguments, cause) in cases {
        assert_eq!(sandbox.run_line(&format!("check {arguments}")).refuses(cause).stdout, "", "{arguments}");
    }
    assert_eq!(sandbox.names_in("."), ["file"]);
}

#[test]
fn over_a_range_violated_wins_over_holds() {
    let outcome = run_line("check opt -n 6..21 -f 1 --set sweep-sense=reset --json").exits(1);
    assert_eq!(column(&outcome, "n"), (6..=21).collect::<Value>());
    let verdicts = column(&outcome, "verdict");
    assert_eq!((&verdicts[0], &verdicts[15]), (&json!("violated"), &json!("holds")));
}

#[test]
#[cfg(unix)]
fn over_a_range_incomplete_wins_over_holds_and_loses_to_violated() {
    for (algorithm, first, code) in [("time-opt -f 0", "holds", 3), ("opt -f 1", "violated", 1)] {
        let line = format!("check {algorithm} -n 3,12 --no-reduction --threads 1 --memory-limit 48MiB --json");
        let outcome = Sandbox::new().start(&line).finish().exits(code);
        let verdicts = column(&outcome, "verdict");
        assert_eq!((&verdicts[0], &verdicts[1]), (&json!(first), &json!("incomplete")));
    }
}

#[test]
fn only_the_named_properties_are_checked() {
    let check = |names: &str| run_line(&format!("check opt -n 6 -f 1 --json {names}"));
    assert_eq!(check("--property round-bound").exits(0).json()["checked"], json!(["round-bound"]));
    let report = check("--property dispersion --property ROUND-BOUND --property dispersion").exits(1).json();
    assert_eq!(report["checked"], json!(["round-bound", "dispersion"]));
    assert_eq!((&report["property"], &report["round"]), (&json!("dispersion"), &json!(25)));
}

#[test]
fn a_lemma_holds_or_fails_in_its_own_round() {
    let report = run_line("check opt -n 21 --lemma members --json").exits(0).json();
    assert_eq!((&report["checked"], &report["bound"]), (&json!(["members"]), &json!("at least 2")));
    run_line("check opt -n 6 -f 1 --lemma members").exits(1).says("violated (members in round 13)");
}

#[test]
fn a_reduction_that_is_switched_off_is_not_used() {
    let used = |flags: &str| {
        let report = run_line(&format!("check opt -n 4 -f 0 --json {flags}")).exits(0).json();
        serde_json::from_value::<Vec<String>>(report["reductions"].clone()).unwrap()
    };
    let names: Vec<String> = [used(""), used("--without focus")].concat().into_iter().unique().collect();
    assert!(names.len() > 3, "{names:?}");
    for name in &names {
        assert!(!used(&format!("--without {name}")).contains(name), "{name}");
    }
    assert!(used(&format!("--without {}", names.join(","))).iter().all(|name| !names.contains(name)));
    assert_eq!(run_line("check opt -n 3 --no-reduction --json").exits(0).json()["reductions"], json!([]));
}

#[test]
fn the_names_in_the_paper_work() {
    for name in ["Rooted", "Opt", "Mem-Opt", "Time-Opt"] {
        for typed in [format!("{name}-Ring-Dispersion"), name.to_uppercase()] {
            assert_eq!(
                run_line(&format!("check {typed} -n 3 --json")).exits(0).json()["algorithm"],
                name.to_lowercase()
            );
        }
    }
}

#[test]
fn reports_and_traces_do_not_depend_on_threads() {
    for question in [
        "opt -n 5..10 -f 1",
        "opt -n 5..10 -f 1 --without sampling",
        "opt -n 7 -f 2 --without sampling",
        "opt -n 6 -f 1 --lemma members --without sampling",
        "opt -n 3 -f 1 --no-reduction",
        "time-opt -n 5",
    ] {
        let results = [1, 2, 7].map(|threads| {
            let sandbox = Sandbox::new();
            let reports = sandbox.run_line(&format!("check {question} --json --threads {threads}")).json_lines();
            let traces = sandbox.names_in(".").iter().map(|name| sandbox.read(name)).collect_vec();
            assert!(!reports.is_empty());
            assert_eq!(traces.len(), reports.iter().filter(|report| report["verdict"] == "violated").count());
            (timeless(reports), traces)
        });
        assert_eq!(results[0], results[1], "{question}");
        assert_eq!(results[0], results[2], "{question}");
    }
}

#[test]
fn only_a_file_that_the_user_named_is_replaced() {
    let sandbox = Sandbox::new();
    for name in ["cex-opt-n6-f1.json", "named.json", "named-n6.json"] {
        sandbox.write(name, "precious");
    }
    assert_eq!(sandbox.run_line("check opt -n 6 -f 1 --json").json()["trace"], "cex-opt-n6-f1-2.json");
    sandbox.run_line("check opt -n 6 --trace named.json").exits(0);
    assert_eq!(sandbox.read("named.json"), "precious");
    let outcome = sandbox.run_line("check opt -n 5..6 -f 1 --json --trace named.json").exits(1);
    assert_eq!(column(&outcome, "trace"), json!(["named.json", "named-n6-2.json"]));
    assert!(sandbox.read("named.json").contains("ringcheck-scenario/1"));
    assert_eq!(sandbox.read("named-n6-2.json"), sandbox.read("cex-opt-n6-f1-2.json"));
    assert_eq!([sandbox.read("cex-opt-n6-f1.json"), sandbox.read("named-n6.json")], ["precious"; 2]);
}

#[test]
#[cfg(unix)]
fn a_stream_takes_every_trace_of_a_range() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.shell("ln -s /dev/null sink && ringcheck check opt -n 5..6 -f 1 --json --trace sink");
    assert_eq!(column(&outcome.exits(1), "trace"), json!(["sink", "sink"]));
    assert_eq!(sandbox.names_in("."), ["sink"]);
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_as_it_is() {
    let stopped = format!("{ENDLESS} --time-limit 0");
    let lines = [("check opt -n 5..6 -f 1", 1), ("check opt -n 3 --json", 0), ("check opt -n 2", 2), (&stopped, 3)];
    for (line, code) in lines.into_iter().chain(["list", "man", "completions bash", "--help"].map(|line| (line, 0))) {
        let ((reader, writer), sandbox) = (std::io::pipe().unwrap(), Sandbox::new());
        drop(reader);
        let status = sandbox.command(&words(line)).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(status.unwrap().code(), Some(code), "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_report_that_cannot_be_written_is_an_error() {
    Sandbox::new().shell("ringcheck check opt -n 3 > /dev/full").refuses("cannot write to standard output");
}

#[test]
fn list_describes_what_check_accepts() {
    let algorithms = ["rooted:", "opt:", "mem-opt:", "mem-opt-known-f:", "mem-opt-id-bound:", "time-opt:"];
    let others = ["--set tie=adversary|wait (default adversary)", "--lemma members:", "round-bound ", "symmetry "];
    let listing = run_line("list").exits(0).stdout;
    for start in algorithms.into_iter().chain(others) {
        assert!(listing.lines().any(|line| line.trim_start().starts_with(start)), "{start}");
    }
}
