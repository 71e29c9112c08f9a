//! The interpreter panics at some things that a script can ask for, such as a value of 4 GiB. That is the script's
//! mistake. A panic of the checker, while it answers a script's question, is not.

use super::activity::counted;
use super::mistake::Mistake;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind, set_hook, take_hook};
use std::sync::Once;

thread_local!(static IS_INTERPRETING: Cell<bool> = const { Cell::new(false) });

#[inline]
pub(super) fn in_interpreter<T>(work: impl FnOnce() -> starlark::Result<T>) -> starlark::Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = take_hook();
        set_hook(Box::new(move |panic| {
            if !IS_INTERPRETING.get() {
                report(panic);
            }
        }));
    });
    let outer = IS_INTERPRETING.replace(true);
    match (counted(|| catch_unwind(AssertUnwindSafe(work))), IS_INTERPRETING.replace(outer)) {
        (Ok(result), _) => result,
        (Err(panic), false) => resume_unwind(panic),
        (Err(panic), true) => {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let mistake = Mistake::new(format!("the interpreter cannot run this: {}", message.unwrap_or("it failed")));
            Err(mistake.cure("look for a huge value").into())
        }
    }
}

#[inline]
pub(super) fn in_checker<T>(work: impl FnOnce() -> T) -> T {
    let outer = IS_INTERPRETING.replace(false);
    let result = work();
    IS_INTERPRETING.set(outer);
    result
}
