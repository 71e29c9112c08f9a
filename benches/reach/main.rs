//! How far ringcheck reaches, and at what cost. It prints Markdown tables.
//!
//! `cargo bench --bench reach` runs every part; `-- reach`, `-- threads` or `-- growth` runs one.

mod measure;

use measure::{Measurement, measure};
use std::process::ExitCode;

const RESET: &str = "--set sweep-sense=reset";

/// Prints a table, and returns whether every check in it was decided.
type Part = fn() -> bool;

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: [(&str, Part); 3] = [("reach", reach), ("threads", threads), ("growth", growth)];
    if let Some(unknown) = wanted.iter().find(|name| parts.iter().all(|(part, _)| part != name)) {
        eprintln!("unknown part `{unknown}`: choose reach, threads or growth");
        return ExitCode::from(2);
    }
    let chosen = parts.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|it| it == name));
    let undecided = chosen.filter(|(_, run)| !run()).count();
    if undecided == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn readings() -> Vec<String> {
    let options = [
        ["sweep-sense=own", "sweep-sense=reset"],
        ["quorum=total", "quorum=per-port"],
        ["tie=adversary", "tie=wait"],
        ["small-groups=stay", "small-groups=follow"],
    ];
    let reading =
        |bits: usize| (0..4).map(|option| format!("--set {} ", options[option][bits >> option & 1])).collect();
    (0..16).map(reading).collect()
}

/// Each row is a family of checks with a time goal for each, on two threads.
fn reach() -> bool {
    let one = |check: &str| vec![check.to_owned()];
    let up_to = |last: usize, rest: &str| (3..=last).map(|n| format!("opt -n {n} {rest}")).collect::<Vec<String>>();
    let every_reading = readings().into_iter().flat_map(|reading| up_to(22, &format!("-f 1 {reading}")));
    let families: [(&str, f64, Vec<String>); 11] = [
        ("opt, f = 1, n = 3..22, 16 readings", 10.0, every_reading.collect()),
        ("opt, f = 2, n = 3..20", 300.0, up_to(20, "-f 2")),
        ("opt, f = 2, n = 3..20, reset", 300.0, up_to(20, &format!("-f 2 {RESET}"))),
        ("opt, n = 38, f = 2", 1800.0, one("opt -n 38 -f 2")),
        ("opt, n = 38, f = 2, reset", 1800.0, one(&format!("opt -n 38 -f 2 {RESET}"))),
        ("opt, n = 55, f = 3", 1800.0, one("opt -n 55 -f 3")),
        ("time-opt, n = 8, f = 7", 60.0, one("time-opt -n 8 -f 7")),
        ("mem-opt, n = 16, f = 15", 60.0, one("mem-opt -n 16 -f 15")),
        ("mem-opt-known-f, n = 16, each f", 60.0, (0..16).map(|f| format!("mem-opt-known-f -n 16 -f {f}")).collect()),
        ("mem-opt-id-bound, n = 12, U = 14", 60.0, one("mem-opt-id-bound -n 12 --id-bound 14")),
        ("rooted, n = 64, f = 63", 60.0, one("rooted -n 64 -f 63")),
    ];
    println!("\n| checks | hold | violated | slowest, s | of the goal | its states | peak MiB |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    let mut decided = true;
    for (name, goal, checks) in families {
        let runs: Vec<Measurement> =
            checks.iter().map(|check| measure(&format!("{check} --time-limit {goal}s"), 2)).collect();
        let count = |verdict: &str| runs.iter().filter(|run| run.verdict == verdict).count();
        let slowest = runs.iter().max_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("a family has a check");
        let peak = runs.iter().map(|run| run.peak_mib).fold(0.0, f64::max);
        let (seconds, states, share) = (slowest.seconds, slowest.states, 100.0 * slowest.seconds / goal);
        println!(
            "| {name} | {} | {} | {seconds:.2} | {share:.1}% | {states} | {peak:.0} |",
            count("holds"),
            count("violated")
        );
        decided &= count("incomplete") == 0;
    }
    decided
}

fn threads() -> bool {
    println!("\n| check | 1 thread, s | 2 threads, s | speed-up |\n| --- | ---: | ---: | ---: |");
    let checks = [format!("opt -n 38 -f 2 {RESET}"), "time-opt -n 9".to_owned(), "mem-opt -n 24".to_owned()];
    let agrees = |check: &String| {
        let (one, two) = (measure(check, 1), measure(check, 2));
        println!("| `{check}` | {:.1} | {:.1} | {:.2} |", one.seconds, two.seconds, one.seconds / two.seconds);
        one.verdict != "incomplete" && (one.verdict, one.states) == (two.verdict, two.states)
    };
    checks.iter().filter(|check| !agrees(check)).count() == 0
}

fn growth() -> bool {
    println!("\n| check | verdict | seconds | peak MiB | states | successors/s | bytes/state |");
    println!("| --- | --- | ---: | ---: | ---: | ---: | ---: |");
    let series: [(&str, &str, &[usize]); 5] = [
        ("opt", &format!("-f 1 {RESET}"), &[21, 38, 64]),
        ("opt", &format!("-f 2 {RESET}"), &[20, 30, 38, 50, 64]),
        ("time-opt", "", &[5, 6, 7]),
        ("mem-opt", "", &[8, 16, 24]),
        ("rooted", "", &[16, 32, 64]),
    ];
    let checks = series
        .iter()
        .flat_map(|(algorithm, rest, sizes)| sizes.iter().map(move |n| format!("{algorithm} -n {n} {rest}")));
    let is_decided = |check: &String| {
        let Measurement { verdict, seconds, peak_mib, states, successors, stored_bytes } = measure(check, 1);
        let (rate, bytes) = (successors as f64 / seconds / 1e6, stored_bytes / states.max(1));
        println!(
            "| `{}` | {verdict} | {seconds:.2} | {peak_mib:.0} | {states} | {rate:.1} M | {bytes} |",
            check.trim()
        );
        verdict != "incomplete"
    };
    checks.filter(|check| !is_decided(check)).count() == 0
}
