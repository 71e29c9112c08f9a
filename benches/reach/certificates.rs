//! What a certificate costs: to find, to store and to check.

use crate::measure::measure;
use std::process::Command;
use std::time::Instant;

const CHECKS: [&str; 7] = [
    "opt -n 123 -f 7 --set sweep-sense=reset",
    "guarded -n 17 -f 5",
    "mem-opt -n 64",
    "rooted -n 128",
    "../benches/corpus/kings.star -n 64 -f 2",
    "../benches/corpus/binary-merge.star -n 128 -f 0",
    "../benches/corpus/turns.star -n 32 -f 2",
];

/// Returns whether each has a valid certificate.
pub fn certificates() -> bool {
    println!("\n| check | search, s | `certify`, s | ratio | MB |\n| --- | ---: | ---: | ---: | ---: |");
    let directory = tempfile::tempdir().expect("a directory for the certificates");
    let is_valid = |&(index, check): &(usize, &str)| {
        let path = directory.path().join(format!("{index}.proof"));
        let search = measure(&format!("{check} --no-certify"), 2).seconds;
        measure(&format!("{check} --certificate {}", path.display()), 2);
        let (mut certify, started) = (Command::new(env!("CARGO_BIN_EXE_ringcheck")), Instant::now());
        let output = certify.arg("certify").arg(&path).args(["--threads", "2"]).output().expect("ringcheck runs");
        let (seconds, name) = (started.elapsed().as_secs_f64(), check.replace("../benches/corpus/", ""));
        let megabytes = path.metadata().map_or(0.0, |file| file.len() as f64 / 1e6);
        println!("| `{name}` | {search:.2} | {seconds:.2} | {:.2} | {megabytes:.1} |", seconds / search);
        output.status.success()
    };
    CHECKS.into_iter().enumerate().filter(|check| !is_valid(check)).count() == 0
}
