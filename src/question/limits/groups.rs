//! The memory limits of Linux control groups, in both versions.

use itertools::Itertools;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The kernel adds up a group's statistics for each reader, so they are not read at every look.
const READ_INTERVAL: Duration = Duration::from_millis(50);
/// Version 1 writes "no limit" as a number near 2^63.
const NO_LIMIT: u64 = 1 << 60;

/// The directories of the process's own group and of those above it, where they have a limit.
pub(super) struct Groups {
    limited: Vec<PathBuf>,
    last_read: Mutex<Option<(Instant, Option<u64>)>>,
}

impl Groups {
    pub fn of_this_process() -> Groups {
        let read = |name: &str| String::from_utf8_lossy(&std::fs::read(name).unwrap_or_default()).into_owned();
        Groups::new(&read("/proc/self/cgroup"), &read("/proc/self/mountinfo"))
    }

    fn new(membership: &str, mounts: &str) -> Groups {
        let mut limited = Vec::new();
        for is_unified in [true, false] {
            let own = own_group(membership, is_unified);
            for (top, mount_point) in hierarchies(mounts, is_unified) {
                let below = Path::new(own).strip_prefix(top).unwrap_or(Path::new(""));
                // A group whose memory controller is off has no such files, and its parents' limits still bind.
                limited.extend(below.ancestors().map(|group| Path::new(mount_point).join(group)));
            }
        }
        let limited = limited.into_iter().unique().filter(|group| limit(group, &statistics(group)).is_some()).collect();
        Groups { limited, last_read: Mutex::default() }
    }

    /// The least that any of them has left, after all of its processes.
    pub fn room(&self) -> Option<u64> {
        let room = |group: &PathBuf| {
            let statistics = statistics(group);
            Some(limit(group, &statistics)?.saturating_sub(taken(group, &statistics)))
        };
        self.limited.iter().filter_map(room).min()
    }

    pub fn recent_room(&self) -> Option<u64> {
        let mut last = self.last_read.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(read, _)| read.elapsed() >= READ_INTERVAL);
        last.get_or_insert_with(|| (Instant::now(), self.room())).1
    }
}

fn own_group(membership: &str, is_unified: bool) -> &str {
    let mut lines = membership.lines().filter_map(|line| line.splitn(3, ':').collect_tuple());
    let own =
        lines.find(|(_, controllers, _)| if is_unified { controllers.is_empty() } else { has_memory(controllers) });
    own.map_or("/", |(.., group)| group)
}

fn has_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// Each mount of the hierarchy, as the group at its top and its directory. The usual place is always tried.
fn hierarchies(mounts: &str, is_unified: bool) -> impl Iterator<Item = (&str, &str)> {
    let listed = mounts.lines().filter_map(move |line| {
        let (mount, source) = line.split_once(" - ")?;
        let (kind, _, options) = source.split(' ').next_tuple()?;
        let fits = if is_unified { kind == "cgroup2" } else { kind == "cgroup" && has_memory(options) };
        mount.split(' ').skip(3).next_tuple().filter(|_| fits)
    });
    listed.chain([("/", if is_unified { "/sys/fs/cgroup" } else { "/sys/fs/cgroup/memory" })])
}

fn statistics(group: &Path) -> String {
    std::fs::read_to_string(group.join("memory.stat")).unwrap_or_default()
}

/// The first of `names` that is there.
fn statistic(statistics: &str, names: &[&str]) -> Option<u64> {
    let find =
        |name: &&str| statistics.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok());
    names.iter().find_map(find)
}

fn number(group: &Path, file: &str) -> Option<u64> {
    std::fs::read_to_string(group.join(file)).ok()?.trim().parse().ok()
}

/// Above `memory.high` the process is not killed, but slowed until it is of no use.
fn limit(group: &Path, statistics: &str) -> Option<u64> {
    let own = ["memory.max", "memory.high", "memory.limit_in_bytes"].into_iter().filter_map(|file| number(group, file));
    own.chain(statistic(statistics, &["hierarchical_memory_limit"])).min().filter(|&limit| limit < NO_LIMIT)
}

/// Cached files can be reclaimed, so they do not count. Files in shared memory cannot.
/// In version 1, only the figures that begin with `total_` take in the groups below.
fn taken(group: &Path, statistics: &str) -> u64 {
    let bytes = |names: &[&str]| statistic(statistics, names).unwrap_or(0);
    let cached = bytes(&["file", "total_cache"]).saturating_sub(bytes(&["total_shmem", "shmem"]));
    let reclaimable = cached.saturating_add(bytes(&["slab_reclaimable"]));
    let charged = number(group, "memory.current").or_else(|| number(group, "memory.usage_in_bytes")).unwrap_or(0);
    charged.saturating_sub(reclaimable).max(bytes(&["anon", "total_rss"]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The room in `/job/task`, under a hierarchy with these files that is mounted from `top`.
    fn room(kind: &str, top: &str, files: &[(&str, &str)]) -> Option<u64> {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        let mounts = format!("36 32 0:33 {top} {} rw shared:9 - {kind} cgroup rw,memory", folder.path().display());
        let mut groups = Groups::new("5:cpu:/other\n4:memory:/job/task\n0::/job/task\n", &mounts);
        groups.limited.retain(|group| group.starts_with(folder.path()));
        groups.room()
    }

    #[test]
    fn the_lowest_limit_binds_wherever_it_is() {
        let room = |files: &[(&str, &str)]| room("cgroup2", "/", files);
        assert_eq!(room(&[("job/task/memory.max", "max\n"), ("other/memory.max", "5\n")]), None);
        assert_eq!(room(&[("job/task/memory.max", "900\n"), ("job/task/memory.high", "700\n")]), Some(700));
        assert_eq!(room(&[("job/task/cgroup.procs", ""), ("job/memory.max", "600\n")]), Some(600));
    }

    #[test]
    fn what_siblings_hold_is_taken_and_cached_files_are_not() {
        let files = [
            ("job/task/memory.max", "500"),
            ("job/task/memory.current", "10"),
            ("job/memory.max", "1000"),
            ("job/memory.current", "950"),
            ("job/memory.stat", "anon 600\nfile_mapped 7\nfile 350\nshmem 100\n"),
        ];
        assert_eq!(room("cgroup2", "/", &files), Some(300));
    }

    #[test]
    fn version_1_counts_the_shared_memory_of_the_groups_below() {
        let files = [
            ("job/memory.limit_in_bytes", "1000"),
            ("job/memory.usage_in_bytes", "900"),
            ("job/memory.stat", "cache 0\nrss 0\nshmem 0\ntotal_cache 800\ntotal_rss 100\ntotal_shmem 600\n"),
        ];
        assert_eq!(room("cgroup", "/", &files), Some(300));
    }

    #[test]
    fn version_1_is_read_in_a_container_that_sees_a_part_of_the_tree() {
        let unlimited = ("memory.limit_in_bytes", "9223372036854771712");
        assert_eq!(room("cgroup", "/job", &[unlimited]), None);
        let task = [unlimited, ("task/memory.limit_in_bytes", "800"), ("task/memory.usage_in_bytes", "50")];
        assert_eq!(room("cgroup", "/job", &task), Some(750));
        assert_eq!(room("cgroup", "/job", &[unlimited, ("memory.stat", "hierarchical_memory_limit 400\n")]), Some(400));
    }
}
