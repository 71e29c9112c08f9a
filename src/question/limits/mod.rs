//! When a search must stop: the user's limits, and those that the system would enforce by killing it.

mod groups;
mod process;
mod signals;

use bytesize::ByteSize;
use groups::Groups;
use process::{AddressSpace, CpuTime};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

pub(crate) use signals::survive_the_file_size_limit;

static GIVEN_UP: OnceLock<String> = OnceLock::new();

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    /// By default, one for each core.
    pub threads: Option<usize>,
    /// For all questions together.
    pub time: Option<Duration>,
    /// In bytes of resident memory. By default, three quarters of what is available.
    pub memory: Option<u64>,
}

pub(super) struct Budget {
    started: Instant,
    time: Option<Duration>,
    resident: u64,
    cpu_time: Option<CpuTime>,
    pub address_space: Option<AddressSpace>,
    groups: Groups,
}

/// Ends this and every later search of the process as incomplete.
pub(super) fn give_up(reason: String) {
    GIVEN_UP.get_or_init(|| reason);
}

impl Budget {
    /// From here on, signals end a search in order.
    pub fn new(limits: Limits) -> Result<Budget, String> {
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
        let is_overdue = |limit: &Duration| self.started.elapsed() >= *limit;
        let overdue = |limit: Duration| format!("reached the time limit of {}", humantime::format_duration(limit));
        (self.cpu_time.as_ref().and_then(CpuTime::reached))
            .or_else(signals::received)
            .or_else(|| GIVEN_UP.get().cloned())
            .or_else(|| crate::files::reader_is_gone().then(|| "standard output was closed".to_owned()))
            .or_else(|| self.time.filter(is_overdue).map(overdue))
    }

    /// Why this search must stop, though the next may fit.
    pub fn memory_shortage(&self) -> Option<String> {
        let used = memory_stats::memory_stats().map_or(0, |used| used.physical_mem as u64);
        if used > self.resident {
            return Some(format!("reached the memory limit of {}", ByteSize(self.resident)));
        }
        // Other processes of the group may have grown since the start.
        if self.groups.recent_room().is_some_and(|room| room < used / 8) {
            return Some("reached the memory limit of the control group".to_owned());
        }
        self.address_space.as_ref()?.reached()
    }
}
