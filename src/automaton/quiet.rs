//! Running a step on answers that no real run may give, where a panic is no news.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::sync::Once;

thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });

/// `None` if the step fails or panics. The simulator reports that, if a real run gets there.
#[inline]
pub(super) fn quietly<T>(step: impl FnOnce() -> Result<T, String>) -> Option<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = take_hook();
        set_hook(Box::new(move |panic| {
            if !IS_QUIET.get() {
                report(panic);
            }
        }));
    });
    IS_QUIET.set(true);
    let result = catch_unwind(AssertUnwindSafe(step));
    IS_QUIET.set(false);
    result.ok()?.ok()
}
