//! Running one check in a process of its own.

use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

#[derive(serde::Deserialize)]
pub struct Measurement {
    pub verdict: String,
    #[serde(default)]
    pub certified: bool,
    pub states: u64,
    pub successors: u64,
    pub stored_bytes: u64,
    /// Wall time of the whole process.
    pub seconds: f64,
    /// Zero where there is no `/proc`.
    #[serde(skip)]
    pub peak_mib: f64,
}

/// `check` is the arguments of `ringcheck check`, for one n. A script's path starts in `examples/`.
pub fn measure(check: &str, threads: usize) -> Measurement {
    let directory = tempfile::tempdir().expect("a directory for the trace");
    let mut command = Command::new(env!("CARGO_BIN_EXE_ringcheck"));
    command.arg("check").args(check.split_whitespace()).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples"));
    command.arg("--trace").arg(directory.path().join("trace.json"));
    command.args(["--json", "--memory-limit", "4GiB", "--threads", &threads.to_string()]);
    let started = Instant::now();
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("ringcheck starts");
    let (process, ended) = (child.id(), AtomicBool::new(false));
    std::thread::scope(|scope| {
        let peak = scope.spawn(|| {
            let mut peak_kib: f64 = 0.0;
            while !ended.load(Ordering::Relaxed) {
                peak_kib = high_water_mark(process).unwrap_or(peak_kib);
                std::thread::sleep(Duration::from_millis(10));
            }
            peak_kib / 1024.0
        });
        let output = child.wait_with_output();
        let seconds = started.elapsed().as_secs_f64();
        ended.store(true, Ordering::Relaxed);
        let output = output.expect("ringcheck ends");
        let report: Measurement = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("no report for `{check}`: {}", String::from_utf8_lossy(&output.stderr)));
        Measurement { seconds, peak_mib: peak.join().expect("the poll does not panic"), ..report }
    })
}

fn high_water_mark(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?.parse().ok()
}
