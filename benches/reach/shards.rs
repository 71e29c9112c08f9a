//! What shards gain: the slowest of four against the whole check, each on one thread.

use crate::measure::{Measurement, measure};

const SHARDS: usize = 4;

/// Two with a case for each leader, and one whose proof is a chain of steps.
const CHECKS: [&str; 3] = ["mem-opt -n 68", "../benches/corpus/kings.star -n 128 -f 10", "guarded -n 26 -f 8"];

/// Returns whether each check and each shard holds.
pub fn shards() -> bool {
    println!("\n| check | whole, s | slowest shard, s | share |\n| --- | ---: | ---: | ---: |");
    let holds = |check: &&str| {
        let whole = measure(check, 1);
        let shard = |index: usize| measure(&format!("{check} --shard {index}/{SHARDS}"), 1);
        let shards: Vec<Measurement> = (0..SHARDS).map(shard).collect();
        let slowest = shards.iter().map(|shard| shard.seconds).fold(0.0, f64::max);
        let name = check.replace("../benches/corpus/", "");
        println!("| `{name}` | {:.1} | {slowest:.1} | {:.0}% |", whole.seconds, 100.0 * slowest / whole.seconds);
        shards.iter().chain([&whole]).all(|it| it.verdict == "holds")
    };
    CHECKS.into_iter().filter(|check| !holds(check)).count() == 0
}
