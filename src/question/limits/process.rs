//! The limits that `ulimit` sets on one process. Their use is read from `/proc`, so only on Linux.

use bytesize::ByteSize;
use std::sync::OnceLock;
use std::time::Duration;

const MIB: u64 = 1 << 20;
/// For what is allocated between two looks, and for the report.
const RESERVE: u64 = 8 * MIB;
/// `/proc` counts time in hundredths of a second, whatever the kernel's own tick.
const TICK: Duration = Duration::from_millis(10);

#[derive(Clone, Copy)]
enum Resource {
    CpuSeconds,
    Mapped,
    Data,
    Resident,
}

#[cfg(target_os = "linux")]
fn soft_limit(resource: Resource) -> Option<u64> {
    use rustix::process::{Resource as Limit, getrlimit};
    let limit = match resource {
        Resource::CpuSeconds => Limit::Cpu,
        Resource::Mapped => Limit::As,
        Resource::Data => Limit::Data,
        Resource::Resident => Limit::Rss,
    };
    getrlimit(limit).current
}

#[cfg(not(target_os = "linux"))]
fn soft_limit(_resource: Resource) -> Option<u64> {
    None
}

/// What the machine has left, or `ulimit -m` if that is less.
pub(super) fn available_memory() -> u64 {
    let machine = sysinfo::System::new().map_or(0, |mut system| {
        system.refresh_memory();
        system.available_memory()
    });
    // A platform that cannot tell reports 0.
    [Some(machine).filter(|&bytes| bytes > 0), soft_limit(Resource::Resident)]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(u64::MAX)
}

/// `ulimit -t` sets the hard limit too, at which the process is killed with no warning.
pub(super) struct CpuTime(Duration);

impl CpuTime {
    pub fn limit() -> Option<CpuTime> {
        soft_limit(Resource::CpuSeconds).map(|seconds| CpuTime(Duration::from_secs(seconds)))
    }

    /// It leaves the threads time to free their tables.
    pub fn reached(&self) -> Option<String> {
        let reason = || format!("reached the CPU time limit of {} (ulimit -t)", humantime::format_duration(self.0));
        (cpu_time()? + self.margin() >= self.0).then(reason)
    }

    /// The kernel counts by samples, so its figure may be ahead of this one.
    pub fn is_all_but_used(&self) -> bool {
        cpu_time().is_some_and(|used| used + self.margin() / 2 >= self.0)
    }

    fn margin(&self) -> Duration {
        (self.0 / 10).clamp(Duration::from_millis(400), Duration::from_secs(60))
    }
}

/// What all threads have used so far.
pub(super) fn cpu_time() -> Option<Duration> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    // The program's name may hold spaces. User and system time are the 12th and 13th field after it.
    let times = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    Some(TICK.mul_f64(times.filter_map(|ticks| ticks.parse::<f64>().ok()).sum()))
}

pub(super) fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |used| used.physical_mem as u64)
}

/// `ulimit -v` and `ulimit -d`. Past either, an allocation fails, and that aborts the process.
pub(in crate::question) struct AddressSpace {
    mapped: Option<u64>,
    data: Option<u64>,
}

impl AddressSpace {
    pub(super) fn limit() -> Option<AddressSpace> {
        let (mapped, data) = (soft_limit(Resource::Mapped), soft_limit(Resource::Data));
        mapped.or(data).map(|_| AddressSpace { mapped, data })
    }

    /// As many as take about a quarter of the room. Each has a stack, and glibc reserves it 64 MiB of addresses.
    pub fn most_threads(&self) -> usize {
        let (mapped, data) = usage().unwrap_or_default();
        let fitting =
            |limit: Option<u64>, used: u64, each: u64| limit.map_or(u64::MAX, |it| it.saturating_sub(used) / each);
        fitting(self.mapped, mapped, 256 * MIB).min(fitting(self.data, data, 32 * MIB)).try_into().unwrap_or(usize::MAX)
    }

    /// A table that doubles takes twice its size more before it frees itself, and all that the search holds
    /// may be one table. So it stops at about a third of the room.
    pub(super) fn reached(&self) -> Option<String> {
        static DATA_BEFORE_ANY_SEARCH: OnceLock<u64> = OnceLock::new();
        let (mapped, data) = usage()?;
        let needed = 2 * data.saturating_sub(*DATA_BEFORE_ANY_SEARCH.get_or_init(|| data)) + RESERVE;
        [(self.mapped, mapped, "-v"), (self.data, data, "-d")].into_iter().find_map(|(limit, used, flag)| {
            let limit = ByteSize(limit.filter(|&limit| used + needed > limit)?);
            Some(format!("reached the memory limit of {limit} (ulimit {flag}), less the room for a table to grow"))
        })
    }
}

/// All the bytes that are mapped, and those of them that are private and writable.
fn usage() -> Option<(u64, u64)> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let bytes = |name: &str| {
        let kibibytes = status.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?;
        Some(kibibytes.parse::<u64>().ok()? << 10)
    };
    bytes("VmSize:").zip(bytes("VmData:"))
}
