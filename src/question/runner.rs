//! The threads that search, and the watchdog that stops them.

use super::progress::Progress;
use crate::explore::Halt;
use bytesize::ByteSize;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

const WATCH_INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    /// By default, one for each core.
    pub threads: Option<usize>,
    /// For all questions together.
    pub time: Option<Duration>,
    /// In bytes of resident memory. By default, three quarters of what is available.
    pub memory: Option<u64>,
}

/// Answers questions, one at a time.
pub(crate) struct Runner {
    pub(super) pool: rayon::ThreadPool,
    started: Instant,
    time_limit: Option<Duration>,
    memory_limit: u64,
    signalled: Arc<AtomicBool>,
}

/// What the search of one question shares with its watchdog.
pub(super) struct Watch {
    stop: AtomicBool,
    reason: OnceLock<String>,
    pub progress: Progress,
}

impl Watch {
    #[inline]
    pub fn should_stop(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    /// The first reason given is the one reported.
    pub fn stop(&self, reason: String) {
        self.reason.get_or_init(|| reason);
        self.stop.store(true, Ordering::Relaxed);
    }

    pub fn reason(&self) -> Option<String> {
        self.reason.get().cloned()
    }
}

impl Runner {
    /// From here on, Ctrl-C and SIGTERM end a search in order.
    pub fn new(limits: Limits) -> Result<Runner, String> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(limits.threads.unwrap_or(0)).build();
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&signalled))
                .map_err(|error| format!("cannot handle signals: {error}"))?;
        }
        Ok(Runner {
            pool: pool.map_err(|error| format!("cannot start the threads: {error}"))?,
            started: Instant::now(),
            time_limit: limits.time,
            memory_limit: limits.memory.unwrap_or_else(|| available_memory() / 4 * 3),
            signalled,
        })
    }

    /// Why every later question will be incomplete at once: a signal, a closed pipe, or the time limit.
    pub fn ended(&self) -> Option<String> {
        if self.signalled.load(Ordering::Relaxed) {
            return Some("interrupted by a signal".to_owned());
        }
        if crate::files::reader_is_gone() {
            return Some("standard output was closed".to_owned());
        }
        let limit = self.time_limit.filter(|&limit| self.started.elapsed() >= limit)?;
        Some(format!("reached the time limit of {}", humantime::format_duration(limit)))
    }

    /// Runs `search` while a second thread enforces the limits and shows progress.
    pub(super) fn watched<T>(&self, title: String, search: impl FnOnce(&Watch) -> T) -> T {
        let watch = Watch { stop: AtomicBool::new(false), reason: OnceLock::new(), progress: Progress::new(title) };
        self.enforce(&watch);
        let (running, finished) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            let watch = &watch;
            scope.spawn(move || {
                while finished.recv_timeout(WATCH_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    self.enforce(watch);
                    watch.progress.show();
                }
            });
            // Dropping the sender ends the watchdog, after a panic too.
            let _running = running;
            search(watch)
        });
        watch.progress.clear();
        result
    }

    fn enforce(&self, watch: &Watch) {
        if let Some(reason) = self.ended() {
            watch.stop(reason);
        } else if memory_stats::memory_stats().is_some_and(|used| used.physical_mem as u64 > self.memory_limit) {
            watch.stop(format!("reached the memory limit of {}", ByteSize(self.memory_limit)));
        }
    }
}

/// The least of what the machine and the process's control group have left.
fn available_memory() -> u64 {
    let Ok(mut system) = sysinfo::System::new() else { return u64::MAX };
    system.refresh_memory();
    let process = sysinfo::get_current_pid().ok().and_then(|pid| {
        let only_this = sysinfo::ProcessesToUpdate::Some(&[pid]);
        system.refresh_processes_specifics(only_this, false, sysinfo::ProcessRefreshKind::nothing());
        system.process(pid)?.cgroup_limits()
    });
    // The group's page cache can be reclaimed, so only its resident memory counts as taken.
    let groups = [process, system.cgroup_limits()].into_iter().flatten();
    // A platform that cannot tell reports 0.
    let machine = Some(system.available_memory()).filter(|&bytes| bytes > 0);
    groups.map(|group| group.total_memory.saturating_sub(group.rss)).chain(machine).min().unwrap_or(u64::MAX)
}

/// A panic in an algorithm's step ends the search. Left to itself it would end one thread, and
/// surface only when the others had run out of classes.
pub(super) fn catch_panic<T>(search: impl FnOnce() -> Result<T, Halt>) -> Result<T, Halt> {
    catch_unwind(AssertUnwindSafe(search)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Halt::Faulty(format!("the search panicked: {}", message.unwrap_or("no message"))))
    })
}
