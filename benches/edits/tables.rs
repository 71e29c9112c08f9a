//! The tables. Each check runs in a process of its own, on two threads.

use crate::shelf::{Expected, Shelf};
use ringcheck::Algorithm;
use std::time::Instant;

const MEMORY_LIMIT: &str = "4GiB";

struct Outcome {
    verdict: String,
    /// Wall time of the whole process.
    seconds: f64,
}

impl Shelf for Vec<(&'static str, Expected)> {
    fn add(&mut self, name: &'static str, _: impl Algorithm, expected: Expected) {
        self.push((name, expected));
    }
}

impl Outcome {
    fn is(&self, expected: Expected) -> bool {
        self.verdict == if expected.holds { "holds" } else { "violated" }
    }

    fn cells(&self, expected: Expected) -> String {
        format!("{}{} | {:.2}", self.verdict, if self.is(expected) { "" } else { " (unexpected)" }, self.seconds)
    }
}

/// Every edit against the built-in repaired `opt`, with `limit` seconds for each.
pub fn edits(n: usize, f: usize, limit: u64) -> bool {
    let mut edits: Vec<(&str, Expected)> = Vec::new();
    crate::edits::stock(&mut edits);
    println!("\n| n = {n}, f = {f} | verdict | seconds | times the unedited |\n| --- | --- | ---: | ---: |");
    let holds = Expected { n, f, holds: true };
    let unedited = check("opt --set sweep-sense=reset", holds, limit);
    println!("| unedited | {} | 1.0 |", unedited.cells(holds));
    let is_right = |&(name, expected): &(&str, Expected)| {
        let outcome = check(name, Expected { n, f, ..expected }, limit);
        println!("| `{name}` | {} | {:.1} |", outcome.cells(expected), outcome.seconds / unedited.seconds);
        outcome.is(expected)
    };
    edits.iter().filter(|edit| !is_right(edit)).count() == 0 && unedited.is(holds)
}

/// Every rare fault beside its twin, with `limit` seconds for each.
pub fn rare(limit: u64) -> bool {
    let mut programs: Vec<(&str, Expected)> = Vec::new();
    crate::rare::stock(&mut programs);
    println!("\n| fault | n | f | verdict | seconds | its twin | seconds |");
    println!("| --- | ---: | ---: | --- | ---: | --- | ---: |");
    let is_right = |pair: &[(&str, Expected); 2]| {
        let [(name, fails), (_, holds)] = *pair;
        let [fault, twin] = pair.map(|(name, expected)| check(name, expected, limit));
        println!("| `{name}` | {} | {} | {} | {} |", fails.n, fails.f, fault.cells(fails), twin.cells(holds));
        fault.is(fails) && twin.is(holds)
    };
    programs.as_chunks().0.iter().filter(|pair| !is_right(pair)).count() == 0
}

fn check(algorithm: &str, Expected { n, f, .. }: Expected, limit: u64) -> Outcome {
    let directory = tempfile::tempdir().expect("a directory for the trace");
    let limits = format!("--threads 2 --time-limit {limit}s --memory-limit {MEMORY_LIMIT}");
    let line = format!("check {algorithm} -n {n} -f {f} --json {limits}");
    let started = Instant::now();
    let output = crate::itself().args(line.split(' ')).current_dir(&directory).output().expect("the check runs");
    let report: serde_json::Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("no report for `{line}`: {}", String::from_utf8_lossy(&output.stderr)));
    let verdict = report["verdict"].as_str().expect("a report has a verdict").to_owned();
    Outcome { verdict, seconds: started.elapsed().as_secs_f64() }
}
