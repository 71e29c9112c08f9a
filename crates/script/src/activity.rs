//! Whether the interpreter is at work, as another thread sees it. One operator can keep it for ever, and only a
//! watcher from outside can tell.

use crate::model::Activity;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// One thread's calls. Only that thread writes them, and they have a cache line to themselves.
#[derive(Default)]
#[repr(align(128))]
struct Calls {
    begun: AtomicU64,
    ended: AtomicU64,
}

static THREADS: Mutex<Vec<Arc<Calls>>> = Mutex::new(Vec::new());

thread_local! {
    static OWN: Arc<Calls> = {
        let calls = Arc::default();
        THREADS.lock().unwrap_or_else(PoisonError::into_inner).push(Arc::clone(&calls));
        calls
    };
}

/// `call` must not unwind.
#[inline]
pub(super) fn counted<T>(call: impl FnOnce() -> T) -> T {
    let count = |counter: &AtomicU64| counter.store(counter.load(Ordering::Relaxed) + 1, Ordering::Release);
    OWN.with(|calls| {
        count(&calls.begun);
        let result = call();
        count(&calls.ended);
        result
    })
}

/// Of all scripts, on all threads.
pub fn activity() -> Activity {
    let mut all = Activity::default();
    for calls in THREADS.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        let ended = calls.ended.load(Ordering::Acquire);
        all.running += u32::from(calls.begun.load(Ordering::Acquire) > ended);
        all.ended += ended;
    }
    all
}
