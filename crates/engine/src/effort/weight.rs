//! Work in one unit for all searches, so that they can share time fairly without looking at a clock.
//!
//! A poll counts as one. A search that does much between two polls adds the rest here. A unit takes about 40 ns.

use crate::program::Instance;
use std::cell::Cell;

thread_local!(static UNCHARGED: Cell<u64> = const { Cell::new(0) });

/// Work is charged so much at a time. Threads would otherwise fight over the count.
const BATCH: u64 = 64;

#[inline]
pub fn add_work(units: u64) {
    UNCHARGED.set(UNCHARGED.get() + units);
}

/// Counts one poll of this thread, and gives the work that is now due to be charged.
#[inline]
pub fn count_poll() -> Option<u64> {
    add_work(1);
    (UNCHARGED.get() >= BATCH).then(|| UNCHARGED.take())
}

/// Of running the author's step once.
pub fn work_of_a_step(instance: &Instance) -> u64 {
    if instance.about.source().is_some() { 48 } else { 3 }
}

/// Of one robot's round in a concrete run, where a script's steps are remembered.
pub fn work_of_a_remembered_step(instance: &Instance) -> u64 {
    work_of_a_step(instance).min(8)
}
