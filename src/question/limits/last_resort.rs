//! What the backstop needs of the system: to catch a crash, to keep watch without a thread, and to exit at once.
//!
//! A handler may interrupt anything. So the handlers here use atomics and system calls only, and never allocate.

#![allow(unsafe_code, reason = "no safe interface handles a crash")]

use super::overrun::Overrun;
use crate::catalog;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

#[cfg(unix)]
pub(super) use unix::arm;

static EXIT_CODE: AtomicU8 = AtomicU8::new(3);
/// A failed allocation aborts.
static HAS_ABORTED: AtomicBool = AtomicBool::new(false);
/// In safe code, a bad address means that the stack has run out.
static HAS_OVERFLOWED: AtomicBool = AtomicBool::new(false);

/// Sets the code with which the backstop exits. At first it is that of an incomplete result.
pub(crate) fn exit_code_if_cut_short(code: u8) {
    EXIT_CODE.store(code, Relaxed);
}

/// It runs no destructor and takes no lock, as other threads may be anywhere.
pub(super) fn exit() -> ! {
    signal_hook::low_level::exit(EXIT_CODE.load(Relaxed).into())
}

/// Why a thread has crashed, and now waits in its handler.
pub(super) fn crash() -> Option<Overrun> {
    if HAS_ABORTED.load(Relaxed) {
        Some(Overrun::Limit("ran out of memory, or was aborted".to_owned()))
    } else if !HAS_OVERFLOWED.load(Relaxed) {
        None
    } else if catalog::activity().running > 0 {
        let help = "= help: look for a value that is put into another, again and again";
        Some(Overrun::Mistake(format!("the script nests values past the limit of the stack\n  {help}")))
    } else {
        Some(Overrun::Limit("ran out of stack, or used a bad address".to_owned()))
    }
}

/// Glibc reserves 64 MiB of addresses for each thread's heap, which a tight `ulimit -v` cannot spare.
pub(super) fn share_one_heap() {
    // SAFETY: the call takes no pointer.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
}

#[cfg(not(unix))]
pub(super) fn arm(_unwatched: Option<&super::budget::Budget>) -> impl Sized {}

#[cfg(unix)]
mod unix {
    use super::super::{budget::Budget, overrun::GRACE, signals};
    use super::{HAS_ABORTED, HAS_OVERFLOWED, Relaxed, exit};
    use libc::c_int;
    use std::sync::OnceLock;
    use std::sync::atomic::AtomicU32;
    use std::time::{Duration, Instant};

    /// Of CPU time, so that no system call is interrupted.
    const TICK_MICROSECONDS: u16 = 20_000;
    /// For the watching thread to report a crash. It may need the memory or the lock that the crash has taken.
    const REPORT: Duration = Duration::from_millis(900);

    /// Where no thread watches: the end of the time, and the most resident memory.
    static UNWATCHED: OnceLock<(Option<Instant>, u64)> = OnceLock::new();

    /// The handlers that were there before. Dropping it puts them back.
    pub struct Armed(Vec<(c_int, libc::sigaction)>);

    /// `unwatched` is the budget if the system allows no thread to watch it. A timer does so then.
    pub(in super::super) fn arm(unwatched: Option<&Budget>) -> Armed {
        let mut armed = Armed([libc::SIGABRT, libc::SIGSEGV, libc::SIGBUS].map(|it| handle(it, on_crash)).into());
        if let Some(budget) = unwatched {
            UNWATCHED.get_or_init(|| (budget.time.and_then(|time| budget.started.checked_add(time)), budget.resident));
            armed.0.push(handle(libc::SIGPROF, on_tick));
            set_timer(TICK_MICROSECONDS);
        }
        armed
    }

    impl Drop for Armed {
        fn drop(&mut self) {
            for (signal, before) in &self.0 {
                if *signal == libc::SIGPROF {
                    set_timer(0);
                }
                // SAFETY: `before` is what the system gave for this signal.
                unsafe { libc::sigaction(*signal, before, std::ptr::null_mut()) };
            }
        }
    }

    fn handle(signal: c_int, handler: extern "C" fn(c_int)) -> (c_int, libc::sigaction) {
        // SAFETY: zero is valid for every field, both pointers are to live values, and see the top of the file.
        unsafe {
            let (mut action, mut before): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
            // Rust gives each thread a second stack, for when its own is full.
            (action.sa_sigaction, action.sa_flags) = (handler as usize, libc::SA_ONSTACK | libc::SA_RESTART);
            libc::sigfillset(&mut action.sa_mask);
            libc::sigaction(signal, &action, &mut before);
            (signal, before)
        }
    }

    fn set_timer(microseconds: u16) {
        let period = libc::timeval { tv_sec: 0, tv_usec: microseconds.into() };
        let timer = libc::itimerval { it_interval: period, it_value: period };
        // SAFETY: the first pointer is to a live value, and the second may be null.
        unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
    }

    extern "C" fn on_crash(signal: c_int) {
        if signal == libc::SIGABRT { &HAS_ABORTED } else { &HAS_OVERFLOWED }.store(true, Relaxed);
        if UNWATCHED.get().is_none() {
            std::thread::sleep(REPORT);
        }
        say_and_exit("incomplete: ran out of memory or stack\n")
    }

    extern "C" fn on_tick(_signal: c_int) {
        static TICKS_OVER: AtomicU32 = AtomicU32::new(0);
        let Some(&(end, most_resident)) = UNWATCHED.get() else { return };
        // A search that stops by itself may have doubled a table.
        if peak_memory() / 4 > most_resident {
            say_and_exit("incomplete: reached the memory limit\n");
        }
        let words = match signals::has_come() {
            true => "incomplete: interrupted by a signal\n",
            false if end.is_some_and(|end| Instant::now() >= end) => "incomplete: reached the time limit\n",
            false => return,
        };
        if Duration::from_micros(TICK_MICROSECONDS.into()) * TICKS_OVER.fetch_add(1, Relaxed) >= GRACE {
            say_and_exit(words);
        }
    }

    fn peak_memory() -> u64 {
        // SAFETY: zero is valid for every field, and the pointer is to a live value.
        let peak = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(libc::RUSAGE_SELF, &mut usage);
            usage.ru_maxrss
        };
        u64::try_from(peak).unwrap_or(0) * if cfg!(target_os = "macos") { 1 } else { 1024 }
    }

    fn say_and_exit(words: &str) -> ! {
        let _ = rustix::io::write(rustix::stdio::stderr(), words.as_bytes());
        exit()
    }
}
