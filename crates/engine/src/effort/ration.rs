//! Work that several searches may spend between them.

use std::sync::atomic::{AtomicU64, Ordering};

/// A count of polls. On one thread it runs out at the same point on every machine.
pub struct Ration(AtomicU64);

impl Ration {
    pub const USED_UP: &str = "it takes too much work";

    pub fn new(polls: u64) -> Ration {
        Ration(AtomicU64::new(polls))
    }

    /// False if fewer are left.
    pub fn take(&self, polls: u64) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(polls)).is_ok()
    }
}
