//! The work that one turn of a strategy may take. It is counted and not timed, so it is the same on every machine.

use crate::effort::count_poll;
use std::sync::atomic::{AtomicU64, Ordering};

pub(super) struct Allowance {
    limit: u64,
    spent: AtomicU64,
}

impl Allowance {
    pub fn new(limit: u64) -> Allowance {
        Allowance { limit, spent: AtomicU64::new(0) }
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
        count_poll().into_iter().for_each(|polls| self.charge(polls));
        self.is_spent()
    }
}
