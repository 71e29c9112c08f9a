//! Running the author's code on something that no real run may reach, where a failure is no news.
//!
//! A search covers more than the real runs, so a correct step, lemma or description may fail on what it is shown.
//! Only the simulator may blame the author.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::sync::Once;

#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    None,
    Running,
    Failed,
}

thread_local!(static ATTEMPT: Cell<Attempt> = const { Cell::new(Attempt::None) });

/// `None` if `work` panics, or a script makes a mistake in it. Neither is reported.
#[inline]
pub fn tentatively<T>(work: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = take_hook();
        set_hook(Box::new(move |panic| {
            if ATTEMPT.get() == Attempt::None {
                report(panic);
            }
        }));
    });
    let outer = ATTEMPT.replace(Attempt::Running);
    let result = catch_unwind(AssertUnwindSafe(work));
    let has_failed = ATTEMPT.replace(outer) == Attempt::Failed;
    result.ok().filter(|_| !has_failed)
}

/// Fails the work that [`tentatively`] is running. False if there is none, and the caller must report its mistake.
pub fn fail_tentative_work() -> bool {
    let is_tentative = ATTEMPT.get() != Attempt::None;
    if is_tentative {
        ATTEMPT.set(Attempt::Failed);
    }
    is_tentative
}
