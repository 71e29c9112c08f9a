//! Giving up on an attempt after a count of work, which unlike a time is the same on every machine.

use super::{Halt, ShouldStop};
use std::sync::atomic::{AtomicU64, Ordering};

/// The result of `attempt`, or `None` if it polls more than `polls` times.
pub fn within_budget<T>(
    polls: u64,
    should_stop: ShouldStop<'_>,
    attempt: impl FnOnce(ShouldStop<'_>) -> Result<T, Halt>,
) -> Result<Option<T>, Halt> {
    if polls == u64::MAX {
        return attempt(should_stop).map(Some);
    }
    let spent = AtomicU64::new(0);
    match attempt(&|| spent.fetch_add(1, Ordering::Relaxed) >= polls || should_stop()) {
        Err(Halt::Stopped) if !should_stop() => Ok(None),
        result => result.map(Some),
    }
}

/// Polls `should_stop` as often as it is polled itself, but many times in a row. Threads that share a budget
/// would otherwise fight over its count.
pub fn in_bursts(should_stop: ShouldStop<'_>) -> impl Fn() -> bool + Sync {
    const BURST: u64 = 64;
    let polls = AtomicU64::new(0);
    move || polls.fetch_add(1, Ordering::Relaxed) % BURST == BURST - 1 && (0..BURST).any(|_| should_stop())
}
