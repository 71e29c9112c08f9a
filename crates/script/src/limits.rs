//! The limits that `docs/script-reference.md` states.

pub(super) const FILE_BYTES: usize = 100_000;
pub(super) const FILES: usize = 32;
/// Of brackets and blocks in the text.
pub(super) const NESTING: usize = 50;
/// Of the syntax tree, in which a chain of operators or of `elif` is as deep as it is long.
pub(super) const TREE_DEPTH: usize = 200;
pub(super) const STATEMENT_TOKENS: usize = 5_000;
pub(super) const CALL_DEPTH: usize = 40;
/// Calls and turns of a loop, in one step.
pub(super) const STEP_TICKS: u64 = 100_000;
/// The same in any other callback. A lemma may look at every pair of robots.
pub(super) const CALLBACK_TICKS: u64 = 5_000_000;
pub(super) const HEAP_BYTES: usize = 32 << 20;
/// Items and characters in one field of the memory.
pub(super) const FIELD_SIZE: usize = 256;
/// Of one exposed field, unless they are a range with the step 1.
pub(super) const LISTED_VALUES: usize = 4096;
/// Characters in a name, a reason or a description.
pub(super) const TEXT_LENGTH: usize = 500;
/// Of the different reasons that one thread keeps.
pub(super) const REASON_BYTES: usize = 8 << 20;
pub(super) const LAST_ROUND: usize = 10_000_000;
/// No instance has a higher ID.
pub(super) const HIGHEST_ID: i32 = 2048;

/// The parser and the compiler recurse, and the limits above keep them within this.
const STACK_BYTES: usize = 64 << 20;

/// Where the system allows no further thread, the caller's stack must do. It holds any ordinary script.
pub(super) fn on_deep_stack<T: Send>(mut work: impl FnMut() -> T + Send) -> T {
    if deepens_own_stack() {
        return work();
    }
    let result = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &mut work).ok()?;
        Some(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    result.unwrap_or_else(work)
}

/// Under `ulimit -v` or `-d`, a thread's stack and the heap that glibc reserves it would take the search's room.
/// The main thread's stack counts only as far as it has grown.
#[cfg(target_os = "linux")]
fn deepens_own_stack() -> bool {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
    let is_confined = [Resource::As, Resource::Data].into_iter().any(|it| getrlimit(it).current.is_some());
    if !is_confined || std::thread::current().name() != Some("main") {
        return false;
    }
    let (stack, wanted) = (getrlimit(Resource::Stack), STACK_BYTES as u64);
    stack.current.is_none_or(|bytes| bytes >= wanted)
        || setrlimit(Resource::Stack, Rlimit { current: Some(wanted), ..stack }).is_ok()
}

#[cfg(not(target_os = "linux"))]
fn deepens_own_stack() -> bool {
    false
}
