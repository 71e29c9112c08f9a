//! Counting a callback's calls and turns of a loop, which the interpreter calls ticks.
//!
//! The interpreter's own limit would also count the calls that [`instrument`](super::instrument) has put in.

use super::mistake::Mistake;
use std::cell::Cell;

/// The interpreter asks [`is_overdrawn`] after this many ticks, and when a call from Rust returns.
const PERIOD: u64 = 1000;

struct Account {
    limit: Cell<u64>,
    refunded: Cell<u64>,
    /// How often the interpreter has asked, and how often that may have been before a period was over.
    asked: Cell<u64>,
    asked_early: Cell<u64>,
}

thread_local! {
    static ACCOUNT: Account = const {
        Account { limit: Cell::new(0), refunded: Cell::new(0), asked: Cell::new(0), asked_early: Cell::new(0) }
    };
}

/// Before each callback.
pub(super) fn open_account(limit: u64) {
    ACCOUNT.with(|account| {
        account.limit.set(limit);
        account.refunded.set(0);
        account.asked.set(0);
        // The first period may have begun in an earlier callback, and this one will return.
        account.asked_early.set(2);
    });
}

/// The author did not write the running call.
#[inline]
pub(super) fn refund_call() {
    ACCOUNT.with(|account| account.refunded.update(|calls| calls + 1));
}

/// Before Rust calls a function of the script within a callback.
pub(super) fn expect_return() {
    ACCOUNT.with(|account| account.asked_early.update(|times| times + 1));
}

/// Whether the callback is surely past its limit. It says so only once: the interpreter asks again on its way out,
/// and would replace the error by one without a place.
pub(super) fn is_overdrawn() -> bool {
    ACCOUNT.with(|account| {
        account.asked.update(|times| times + 1);
        let at_least = account.asked.get().saturating_sub(account.asked_early.get()) * PERIOD;
        let is_overdrawn = check(at_least).is_err();
        if is_overdrawn {
            account.asked.set(0);
        }
        is_overdrawn
    })
}

/// Fails if a callback with so many ticks is past its limit.
#[inline]
pub(super) fn check(ticks: u64) -> Result<(), Mistake> {
    let is_within = ACCOUNT.with(|account| ticks <= account.limit.get() + account.refunded.get());
    if is_within { Ok(()) } else { Err(too_many()) }
}

pub(super) fn too_many() -> Mistake {
    let limit = ACCOUNT.with(|account| account.limit.get());
    let mistake = Mistake::new(format!("this runs past the limit of {limit} calls and turns of a loop"));
    mistake.cure("look for a loop that does not end; a step is one round, and need not wait for anything")
}
