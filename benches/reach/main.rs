//! How far ringcheck reaches, and at what cost. It prints Markdown tables.
//!
//! `cargo bench --bench reach` runs every part; `-- reach` runs that one, and so on.

mod certificates;
mod corpus;
mod measure;
mod shards;
mod strategies;
mod variety;

use measure::{Measurement, measure};
use std::process::ExitCode;

const RESET: &str = "--set sweep-sense=reset";

/// Prints a table, and returns whether every check in it came out as it should.
type Part = fn() -> bool;

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let parts: [(&str, Part); 12] = [
        ("reach", reach),
        ("switches", switches),
        ("variety", variety::variety),
        ("scripts", scripts),
        ("threads", threads),
        ("shards", shards::shards),
        ("growth", growth),
        ("line", line),
        ("fresh", fresh),
        ("corpus", corpus::corpus),
        ("certificates", certificates::certificates),
        ("strategies", strategies::strategies),
    ];
    if let Some(unknown) = wanted.iter().find(|name| parts.iter().all(|(part, _)| part != name)) {
        eprintln!("unknown part `{unknown}`: choose one of {}", parts.map(|(part, _)| part).join(", "));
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

/// A name, a time goal in seconds, and checks that each have that goal.
type Family = (String, f64, Vec<String>);

fn single(check: &str, goal: f64) -> Family {
    (format!("`{}`", check.replace(RESET, "reset").replace("--set ", "")), goal, vec![check.to_owned()])
}

fn reach() -> bool {
    let up_to = |last: usize, rest: &str| (3..=last).map(|n| format!("opt -n {n} {rest}")).collect::<Vec<String>>();
    let every_reading = readings().into_iter().flat_map(|reading| up_to(22, &format!("-f 1 {reading}")));
    let steps =
        ["groups", "idle", "subgroup-meets-robot-1", "meet-robot-1", "honest-meet-robot-1", "members", "gathered"];
    let each_f = (0..16).map(|f| format!("mem-opt-known-f -n 16 -f {f}"));
    families(vec![
        ("opt, f = 1, n = 3..22, 16 readings".to_owned(), 10.0, every_reading.collect()),
        ("opt, f = 2, n = 3..20".to_owned(), 300.0, up_to(20, "-f 2")),
        ("opt, f = 2, n = 3..20, reset".to_owned(), 300.0, up_to(20, &format!("-f 2 {RESET}"))),
        single("opt -n 38 -f 2", 1800.0),
        single(&format!("opt -n 38 -f 2 {RESET}"), 1800.0),
        (
            "the same, as written: each step of Theorem 2".to_owned(),
            300.0,
            steps.map(|it| format!("opt -n 38 -f 2 --lemma {it}")).into(),
        ),
        single("opt -n 55 -f 3", 1800.0),
        single(&format!("opt -n 55 -f 3 {RESET}"), 300.0),
        single(&format!("opt -n 31 -f 3 {RESET}"), 300.0),
        single("opt -n 39 -f 3 --set quorum=per-port", 600.0),
        single("opt -n 42 -f 3 --set quorum=per-port", 600.0),
        single(&format!("opt -n 72 -f 4 {RESET}"), 1800.0),
        single("time-opt -n 8 -f 7", 60.0),
        single("time-opt -n 16 -f 15", 60.0),
        single("mem-opt -n 16 -f 15", 60.0),
        single("mem-opt -n 32 -f 31", 10.0),
        ("mem-opt-known-f, n = 16, each f".to_owned(), 60.0, each_f.collect()),
        single("mem-opt-id-bound -n 12 --id-bound 14", 60.0),
        single("rooted -n 64 -f 63", 60.0),
    ])
}

/// Each algorithm under each single switch, with as many faulty robots as that allows.
fn switches() -> bool {
    let family = |algorithm: &str, n: usize, f: usize| {
        let plain = ["--equivocate", "--fake-ids", "--crash"].map(|switch| format!("-f {f} {switch}"));
        let (fewer, faulty) = (f.min(n - 2), (f + 1).min(n - 1));
        let others = [format!("-f {fewer} -k {}", n - 1), format!("-f {} --faulty {faulty}", faulty - 1)];
        let checks = plain.into_iter().chain(others).map(|rest| format!("{algorithm} -n {n} {rest}"));
        (format!("{algorithm}, n = {n}, f = {f}, five switches"), 60.0, checks.collect())
    };
    families(vec![family("opt", 21, 1), family("rooted", 8, 7), family("mem-opt", 8, 7), family("time-opt", 8, 7)])
}

/// The repaired `opt` on the paper's line n = 17f+4, as far as the search's limit on n.
fn line() -> bool {
    families((5..=7).map(|f| single(&format!("opt -n {} -f {f} {RESET}", 17 * f + 4), 3600.0)).collect())
}

/// Algorithms that are not shaped like the paper's, and `guarded` at its threshold n = 3f+2.
fn fresh() -> bool {
    let corpus = [
        "lowest-takes -n 32 -f 0",
        "beacon -n 32 -f 0",
        "turns -n 32 -f 2",
        "kings -n 64 -f 2",
        "binary-merge -n 128 -f 0",
    ];
    let script = |check: &str| {
        (format!("`{check}`"), 60.0, vec![format!("../benches/corpus/{}", check.replacen(' ', ".star ", 1))])
    };
    let guarded = (5..=7).map(|f| single(&format!("guarded -n {} -f {f}", 3 * f + 2), 300.0));
    families([single("walk.star -n 32 -f 0", 60.0)].into_iter().chain(corpus.map(script)).chain(guarded).collect())
}

/// For ratios of short runs, which the machine's noise would swamp.
fn fastest_of_three(check: &str, threads: usize) -> Measurement {
    (0..3).map(|_| measure(check, threads)).min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("there are three")
}

/// Each script against its Rust twin.
fn scripts() -> bool {
    println!("\n| check | Rust, s | script, s | ratio |\n| --- | ---: | ---: | ---: |");
    let checks = [
        ("opt", "-n 21 -f 1".to_owned()),
        ("opt", "-n 38 -f 2".to_owned()),
        ("opt", format!("-n 38 -f 2 {RESET}")),
        ("time-opt", "-n 8".to_owned()),
        ("mem-opt", "-n 16".to_owned()),
        ("mem-opt-known-f", "-n 16 -f 15".to_owned()),
        ("mem-opt-id-bound", "-n 12 --id-bound 14".to_owned()),
        ("rooted", "-n 64".to_owned()),
    ];
    let agrees = |(name, rest): &(&str, String)| {
        let [rust, script] = [name.to_string(), format!("{name}.star")]
            .map(|algorithm| fastest_of_three(&format!("{algorithm} {rest}"), 2));
        println!(
            "| `{name} {rest}` | {:.2} | {:.2} | {:.1} |",
            rust.seconds,
            script.seconds,
            script.seconds / rust.seconds
        );
        rust.verdict != "incomplete" && rust.verdict == script.verdict
    };
    checks.iter().filter(|check| !agrees(check)).count() == 0
}

/// One row for each family, on two threads.
fn families(families: Vec<Family>) -> bool {
    println!("\n| checks | hold | certified | violated | slowest, s | of the goal | its states | peak MiB |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    let mut decided = true;
    for (name, goal, checks) in families {
        let runs: Vec<Measurement> =
            checks.iter().map(|check| measure(&format!("{check} --time-limit {goal}s"), 2)).collect();
        let count = |verdict: &str| runs.iter().filter(|run| run.verdict == verdict).count();
        let slowest = runs.iter().max_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("a family has a check");
        let peak = runs.iter().map(|run| run.peak_mib).fold(0.0, f64::max);
        let (seconds, states, share) = (slowest.seconds, slowest.states, 100.0 * slowest.seconds / goal);
        println!(
            "| {name} | {} | {} | {} | {seconds:.2} | {share:.1}% | {states} | {peak:.0} |",
            count("holds"),
            runs.iter().filter(|run| run.certified).count(),
            count("violated")
        );
        decided &= count("incomplete") == 0;
    }
    decided
}

fn threads() -> bool {
    println!("\n| check | 1 thread, s | 2 threads, s | speed-up |\n| --- | ---: | ---: | ---: |");
    let checks = [
        format!("opt -n 123 -f 7 {RESET}"),
        "opt -n 42 -f 3 --set quorum=per-port".to_owned(),
        "opt -n 55 -f 3".to_owned(),
        "guarded -n 17 -f 5".to_owned(),
        "../benches/corpus/binary-merge.star -n 128 -f 0".to_owned(),
        "mem-opt -n 48".to_owned(),
        "time-opt -n 32".to_owned(),
    ];
    let agrees = |check: &String| {
        let (one, two) = (fastest_of_three(check, 1), fastest_of_three(check, 2));
        println!("| `{check}` | {:.1} | {:.1} | {:.2} |", one.seconds, two.seconds, one.seconds / two.seconds);
        one.verdict != "incomplete" && (one.verdict, one.states) == (two.verdict, two.states)
    };
    checks.iter().filter(|check| !agrees(check)).count() == 0
}

fn growth() -> bool {
    println!("\n| check | verdict | seconds | peak MiB | states | successors/s | bytes/state |");
    println!("| --- | --- | ---: | ---: | ---: | ---: | ---: |");
    let series: [(&str, &str, &[usize]); 5] = [
        ("opt", &format!("-f 1 {RESET}"), &[21, 64, 128]),
        ("opt", &format!("-f 2 {RESET}"), &[20, 38, 64]),
        ("time-opt", "", &[8, 16, 24]),
        ("mem-opt", "", &[8, 16, 32]),
        ("rooted", "", &[32, 64, 128]),
    ];
    let checks = series
        .iter()
        .flat_map(|(algorithm, rest, sizes)| sizes.iter().map(move |n| format!("{algorithm} -n {n} {rest}")));
    let is_decided = |check: &String| {
        let Measurement { verdict, seconds, peak_mib, states, successors, stored_bytes, .. } = measure(check, 1);
        let (rate, bytes) = (successors as f64 / seconds / 1e6, stored_bytes / states.max(1));
        println!(
            "| `{}` | {verdict} | {seconds:.2} | {peak_mib:.0} | {states} | {rate:.1} M | {bytes} |",
            check.trim()
        );
        verdict != "incomplete"
    };
    checks.filter(|check| !is_decided(check)).count() == 0
}
