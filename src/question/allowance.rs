//! The work that one turn of a strategy may take. It is a count of polls, so it is the same on every machine.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

/// Polls are charged so many at a time. Threads would otherwise fight over the count.
const BATCH: u64 = 64;

thread_local!(static POLLS: Cell<u64> = const { Cell::new(0) });

pub(super) struct Allowance {
    limit: u64,
    spent: AtomicU64,
}

impl Allowance {
    pub fn new(limit: u64) -> Allowance {
        Allowance { limit, spent: AtomicU64::new(0) }
    }

    pub fn unlimited() -> Allowance {
        Allowance::new(u64::MAX)
    }

    /// Counts one poll of this thread, and gives the number that is now due to be charged.
    #[inline]
    pub fn poll() -> Option<u64> {
        POLLS.set(POLLS.get().wrapping_add(1));
        POLLS.get().is_multiple_of(BATCH).then_some(BATCH)
    }

    pub fn charge(&self, polls: u64) {
        self.spent.fetch_add(polls, Ordering::Relaxed);
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.limit
    }

    /// For a search's `should_stop`.
    #[inline]
    pub fn poll_is_refused(&self) -> bool {
        Allowance::poll().into_iter().for_each(|polls| self.charge(polls));
        self.is_spent()
    }
}
