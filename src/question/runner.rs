//! The threads that search, and the watchdog that stops them.

use super::limits::{Budget, Limits};
use super::progress::Progress;
use crate::effort::{Halt, Ration};
use crate::ring::narrow;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// Shorter, because an allocation that comes too late for it aborts the process.
const OWN_LOOK_INTERVAL: Duration = Duration::from_millis(2);

/// Answers questions, one at a time.
pub(crate) struct Runner {
    pub(super) pool: Arc<ThreadPool>,
    pub(super) certifies: bool,
    budget: Arc<Budget>,
    ration: Option<Arc<Ration>>,
}

/// What the search of one question shares with its watchdog.
pub(super) struct Watch {
    stop: AtomicBool,
    reason: OnceLock<String>,
    budget: Arc<Budget>,
    /// Set if there is no watchdog, and the searching threads look at the limits themselves: when that
    /// began, and how many microseconds later the next look is due.
    unattended: OnceLock<(Instant, AtomicU64)>,
    ration: Option<Arc<Ration>>,
    pub progress: Arc<Progress>,
}

impl Watch {
    #[inline]
    pub fn should_stop(&self) -> bool {
        if let Some((since, due)) = self.unattended.get() {
            self.look_if_due(*since, due);
        }
        if self.ration.as_ref().is_some_and(|ration| !ration.take(1)) {
            self.stop(Ration::USED_UP.to_owned());
        }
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

    #[cold]
    fn look_if_due(&self, since: Instant, due: &AtomicU64) {
        let now = since.elapsed();
        if now.as_micros() >= u128::from(due.load(Ordering::Relaxed)) {
            due.store(narrow((now + OWN_LOOK_INTERVAL).as_micros()), Ordering::Relaxed);
            self.look();
        }
    }

    fn look(&self) {
        if let Some(reason) = self.budget.spent().or_else(|| self.budget.memory_shortage()) {
            self.stop(reason);
        }
        self.progress.show();
    }
}

impl Runner {
    /// From here on, signals end a search in order.
    pub fn new(limits: Limits) -> Result<Runner, String> {
        let budget = Budget::of_searches(limits)?;
        Ok(Runner {
            pool: shared_pool(limits.threads, &budget)?,
            certifies: !limits.no_certify,
            budget: Arc::new(budget),
            ration: None,
        })
    }

    /// The same limits, and `ration` as well. It has one thread, as several would do work that proves needless.
    pub fn rationed(&self, ration: Arc<Ration>) -> Result<Runner, String> {
        let is_single = self.pool.current_num_threads() == 1;
        let pool = if is_single { Arc::clone(&self.pool) } else { shared_pool(Some(1), &self.budget)? };
        Ok(Runner { pool, certifies: self.certifies, budget: Arc::clone(&self.budget), ration: Some(ration) })
    }

    /// Why every later question will be incomplete at once, such as a signal, a closed pipe or the time limit.
    pub fn ended(&self) -> Option<String> {
        self.budget.spent()
    }

    /// Runs `search` while the limits are enforced and progress is shown.
    pub(super) fn watched<T>(&self, title: String, search: impl FnOnce(&Watch) -> T) -> T {
        let watch = Watch {
            stop: AtomicBool::new(false),
            reason: OnceLock::new(),
            budget: Arc::clone(&self.budget),
            unattended: OnceLock::new(),
            ration: self.ration.clone(),
            progress: Progress::new(title),
        };
        watch.look();
        let (running, finished) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            let watch = &watch;
            let watchdog = move || {
                while finished.recv_timeout(WATCH_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    watch.look();
                }
            };
            // A watchdog may wait for a core while the search allocates the last of the address space.
            if self.budget.address_space.is_some() || std::thread::Builder::new().spawn_scoped(scope, watchdog).is_err()
            {
                watch.unattended.get_or_init(|| (Instant::now(), AtomicU64::new(0)));
            }
            // Dropping the sender ends the watchdog, after a panic too.
            let _running = running;
            search(watch)
        });
        watch.progress.clear();
        result
    }
}

/// The runners of one command take turns, so they share their threads, of which the system may allow few.
fn shared_pool(threads: Option<usize>, budget: &Budget) -> Result<Arc<ThreadPool>, String> {
    static POOLS: Mutex<BTreeMap<Option<usize>, Arc<ThreadPool>>> = Mutex::new(BTreeMap::new());
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(pool) = pools.get(&threads) {
        return Ok(Arc::clone(pool));
    }
    let pool = Arc::new(start_pool(threads, budget).map_err(|error| format!("cannot start the threads: {error}"))?);
    pools.insert(threads, Arc::clone(&pool));
    Ok(pool)
}

/// With as many of the wanted threads as the system allows, or else with the calling thread alone.
fn start_pool(threads: Option<usize>, budget: &Budget) -> Result<ThreadPool, rayon::ThreadPoolBuildError> {
    let start = |count: usize| ThreadPoolBuilder::new().num_threads(count).build().ok();
    let wanted = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let room = budget.address_space.as_ref().map(|space| space.most_threads());
    // Rayon chooses for 0, and heeds RAYON_NUM_THREADS.
    let as_asked = room.map_or_else(|| start(threads.unwrap_or(0)), |_| None);
    let fewer = std::iter::successors(Some(room.map_or(wanted / 2, |room| room.min(wanted))), |count| Some(count / 2));
    let pool = as_asked.or_else(|| fewer.take_while(|&count| count > 1).find_map(start));
    pool.map_or_else(|| ThreadPoolBuilder::new().num_threads(1).use_current_thread().build(), Ok)
}

/// A panic in an algorithm's step ends the search. Left to itself it would end one thread, and
/// surface only when the others had run out of classes.
pub(super) fn catch_panic<T>(search: impl FnOnce() -> Result<T, Halt>) -> Result<T, Halt> {
    catch_unwind(AssertUnwindSafe(search)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Halt::Faulty(format!("the search panicked: {}", message.unwrap_or("no message"))))
    })
}
