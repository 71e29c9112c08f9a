//! When a search must stop: the user's limits, and those that the system would enforce by killing it.

use super::groups::Groups;
use super::process::{self, AddressSpace, CpuTime};
use super::signals;
use bytesize::ByteSize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

static GIVEN_UP: OnceLock<String> = OnceLock::new();
static IS_HEEDED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    /// By default, one for each core.
    pub threads: Option<usize>,
    /// For all questions together.
    pub time: Option<Duration>,
    /// In bytes of resident memory. By default, three quarters of what is available.
    pub memory: Option<u64>,
    /// Whether the checker is spared, so that "holds" is the engine's word.
    pub no_certify: bool,
}

pub(in crate::question) struct Budget {
    pub(super) started: Instant,
    pub(super) time: Option<Duration>,
    pub(super) resident: u64,
    pub(super) cpu_time: Option<CpuTime>,
    pub address_space: Option<AddressSpace>,
    groups: Groups,
}

/// Ends this and every later search of the process as incomplete.
pub(in crate::question) fn give_up(reason: String) {
    GIVEN_UP.get_or_init(|| reason);
}

/// Whether the command has begun to search, and so stops by itself with a report.
pub(super) fn is_heeded() -> bool {
    IS_HEEDED.load(Ordering::Relaxed)
}

impl Budget {
    /// From here on, signals end a search in order.
    pub fn of_searches(limits: Limits) -> Result<Budget, String> {
        IS_HEEDED.store(true, Ordering::Relaxed);
        Budget::new(limits)
    }

    pub(super) fn new(limits: Limits) -> Result<Budget, String> {
        signals::listen()?;
        let groups = Groups::of_this_process();
        let room = groups.room().unwrap_or(u64::MAX);
        let resident = match limits.memory {
            // The system would kill the process before a higher limit could stop it.
            Some(asked) => asked.min(room / 8 * 7),
            None => room.min(process::available_memory()) / 4 * 3,
        };
        let (cpu_time, address_space) = (CpuTime::limit(), AddressSpace::limit());
        Ok(Budget { started: Instant::now(), time: limits.time, resident, cpu_time, address_space, groups })
    }

    /// Why this search and every later one must stop.
    pub fn spent(&self) -> Option<String> {
        (self.time_or_signal())
            .or_else(|| GIVEN_UP.get().cloned())
            .or_else(|| crate::files::reader_is_gone().then(|| "standard output was closed".to_owned()))
    }

    pub(super) fn time_or_signal(&self) -> Option<String> {
        self.cpu_time.as_ref().and_then(CpuTime::reached).or_else(signals::received).or_else(|| self.overdue())
    }

    pub(super) fn overdue(&self) -> Option<String> {
        let limit = self.time.filter(|&limit| self.started.elapsed() >= limit)?;
        Some(format!("reached the time limit of {}", humantime::format_duration(limit)))
    }

    /// Why this search must stop, though the next may fit.
    pub fn memory_shortage(&self) -> Option<String> {
        self.resident_shortage(process::resident_memory()).or_else(|| self.address_space.as_ref()?.reached())
    }

    pub(super) fn resident_shortage(&self, used: u64) -> Option<String> {
        if used > self.resident {
            return Some(format!("reached the memory limit of {}", ByteSize(self.resident)));
        }
        // Other processes of the group may have grown since the start.
        let is_crowded = self.groups.recent_room().is_some_and(|room| room < used / 8);
        is_crowded.then(|| "reached the memory limit of the control group".to_owned())
    }
}
