//! Other goals, exposed values, and the switches that change who can fail and how the ring behaves.

use crate::measure::{Measurement, measure};

/// Returns whether each check has its verdict within a minute.
pub fn variety() -> bool {
    println!("\n| check | verdict | certified | seconds | peak MiB |\n| --- | --- | --- | ---: | ---: |");
    let examples = [
        "gather.star -n 32 -f 5 --trusted 1",
        "vote.star -n 16 -f 7 --equivocate",
        "patrol.star -n 32 -k 2 --dynamic",
        "explore.star -n 32",
        "spread.star -n 32 -k 8",
    ];
    let mut checks: Vec<(String, &str)> = examples.map(|check| (check.to_owned(), "holds")).into();
    for algorithm in ["rooted", "mem-opt", "time-opt"] {
        let switches =
            [("--vanish", "holds"), ("--trusted 1", "holds"), ("--oriented", "holds"), ("--dynamic", "violated")];
        checks.extend(switches.map(|(switch, verdict)| (format!("{algorithm} -n 16 {switch}"), verdict)));
    }
    let is_as_expected = |(check, expected): &(String, &str)| {
        let Measurement { verdict, certified, seconds, peak_mib, .. } =
            measure(&format!("{check} --time-limit 60s"), 2);
        let certified = if verdict == "holds" { ["no", "yes"][usize::from(certified)] } else { "" };
        println!("| `{check}` | {verdict} | {certified} | {seconds:.1} | {peak_mib:.0} |");
        verdict == *expected
    };
    checks.iter().filter(|check| !is_as_expected(check)).count() == 0
}
