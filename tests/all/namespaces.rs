//! A full disk and a container's memory limit, staged in a private mount namespace.
//!
//! Needs Linux and `unshare`: `cargo test --test all namespaces:: -- --ignored`.

use crate::common::process::ENDLESS;
use crate::common::{Outcome, Sandbox};

fn in_namespace(script: &str) -> Outcome {
    Outcome::of(Sandbox::new().program("unshare").args(["--map-root-user", "--mount", "sh", "-ec", script]))
}

const SMALL_DISK: &str = "mkdir disk; mount -t tmpfs -o size=64k none disk";
const FILL_DISK: &str = "head -c 1000000 /dev/zero >> disk/ballast 2>/dev/null || true";

#[test]
#[ignore = "needs unshare"]
fn a_disk_that_fills_ends_the_search_and_the_checkpoint_survives() {
    let check = format!("ringcheck {ENDLESS} --checkpoint disk/saved --time-limit");
    let outcome = in_namespace(&format!(
        "{SMALL_DISK}
        {check} 60 & search=$!
        until grep -qs classes_done disk/saved/checkpoint; do kill -0 $search; sleep 0.05; done
        while kill -0 $search 2>/dev/null; do {FILL_DISK}; sleep 0.05; done
        wait $search || echo exit $?
        ls -A disk/saved
        rm disk/ballast
        {check} 0"
    ));
    assert!(
        outcome.stderr.contains("cannot save the checkpoint: cannot write disk/saved/checkpoint: the disk is full")
    );
    let outcome =
        outcome.exits(3).says("reason     cannot save the checkpoint").says("exit 3\ncheckpoint\nmem-opt-id-bound");
    assert!(!outcome.stdout.contains("covered 0 "));
}

#[test]
#[ignore = "needs unshare"]
fn a_trace_that_finds_no_room_goes_to_stderr() {
    let outcome = in_namespace(&format!("{SMALL_DISK}; {FILL_DISK}; cd disk; ringcheck check opt -n 6 -f 1")).exits(1);
    assert!(outcome.stderr.contains("the disk is full") && outcome.stderr.contains("ringcheck-scenario/1"));
}

/// `group DIRECTORY LIMIT TAKEN` writes the files of both versions of control groups.
const MOCK_GROUPS: &str = r#"
    mount -t tmpfs none /sys/fs/cgroup
    group() {
        mkdir -p "$1"
        for file in memory.max memory.limit_in_bytes; do echo "$2" > "$1/$file"; done
        for file in memory.current memory.usage_in_bytes; do echo "$3" > "$1/$file"; done
        printf 'anon %s\ntotal_rss %s\n' "$3" "$3" > "$1/memory.stat"
    }"#;
const HUNGRY: &str = "ringcheck check time-opt -n 12 --no-reduction --time-limit 5";

#[test]
#[ignore = "needs unshare"]
fn the_default_memory_limit_is_three_quarters_of_what_a_container_has_left() {
    for root in ["/sys/fs/cgroup", "/sys/fs/cgroup/memory"] {
        for (taken, limit) in [(0, "96.0 MiB"), (64, "48.0 MiB"), (128, "0 B")] {
            let script = format!("{MOCK_GROUPS}; group {root} $((128 << 20)) $(({taken} << 20)); {HUNGRY}");
            in_namespace(&script).exits(3).says(&format!("reached the memory limit of {limit}"));
        }
    }
}

#[test]
#[ignore = "needs unshare"]
fn a_group_also_binds_a_higher_limit_and_a_search_that_has_begun() {
    let group = format!("{MOCK_GROUPS}; group /sys/fs/cgroup $((128 << 20))");
    in_namespace(&format!("{group} 0; {HUNGRY} --memory-limit 1TiB")).exits(3).says("memory limit of 112.0 MiB");
    let crowded = format!(
        "{group} 0
        ringcheck {ENDLESS} --checkpoint saved --time-limit 60 & search=$!
        until test -e saved/checkpoint; do kill -0 $search; sleep 0.05; done
        group /sys/fs/cgroup $((128 << 20)) $((128 << 20))
        wait $search"
    );
    in_namespace(&crowded).exits(3).says("reached the memory limit of the control group");
}

/// Slurm and systemd limit the process's own group, far below the root.
#[test]
#[ignore = "needs unshare"]
fn the_default_memory_limit_honours_a_nested_group() {
    let script = format!(
        r#"{MOCK_GROUPS}
        root=/sys/fs/cgroup/memory own=$(sed -n 's/^[0-9]*:memory://p' /proc/self/cgroup)
        [ -n "$own" ] || root=/sys/fs/cgroup own=$(sed -n 's/^0:://p' /proc/self/cgroup)
        above=$own
        while [ "$above" != / ]; do above=$(dirname "$above"); group "$root$above" $((1 << 60)) 0; done
        group "$root$own" $((128 << 20)) 0
        {HUNGRY}"#
    );
    in_namespace(&script).exits(3).says("reached the memory limit of 96.0 MiB");
}
