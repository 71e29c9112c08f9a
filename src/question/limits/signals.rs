//! The signals with which people, terminals and schedulers ask a process to end.

use crate::ring::narrow;
use signal_hook::consts::signal::*;
use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

/// The number of the last signal, or 0.
static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

pub(super) fn listen() -> Result<(), String> {
    static LISTENING: OnceLock<Result<(), String>> = OnceLock::new();
    let register = |signal: c_int| signal_hook::flag::register_usize(signal, Arc::clone(&RECEIVED), narrow(signal));
    let register_all = || {
        let mut signals = [SIGINT, SIGTERM].into_iter().chain(other_signals());
        signals.try_for_each(|it| register(it).map(drop)).map_err(|error| format!("cannot handle signals: {error}"))
    };
    LISTENING.get_or_init(register_all).clone()
}

/// After [`listen`], a signal handler may ask this.
pub(super) fn has_come() -> bool {
    RECEIVED.load(Ordering::Relaxed) != 0
}

pub(super) fn received() -> Option<String> {
    match narrow::<c_int, _>(RECEIVED.load(Ordering::Relaxed)) {
        0 => None,
        #[cfg(unix)]
        SIGXCPU => Some("reached the CPU time limit".to_owned()),
        _ => Some("interrupted by a signal".to_owned()),
    }
}

/// Makes a write past `ulimit -f` an error, and not the end of the process.
pub(super) fn survive_the_file_size_limit() {
    // Without the handler, all but such a write still works.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

#[cfg(unix)]
fn other_signals() -> impl Iterator<Item = c_int> {
    let signals = [SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGXCPU].into_iter();
    #[cfg(target_os = "linux")]
    let signals = signals.chain([rustix::process::Signal::POWER.as_raw()]);
    signals.filter(|&signal| !is_ignored(signal))
}

#[cfg(not(unix))]
fn other_signals() -> impl Iterator<Item = c_int> {
    std::iter::empty()
}

/// What the caller chose to ignore, as `nohup` does, must not stop the search.
#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    use std::io::IsTerminal;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Where the system does not tell, `nohup` shows in that it takes both streams off the terminal.
    let may_be_nohup = || signal == SIGHUP && !std::io::stdout().is_terminal() && !std::io::stderr().is_terminal();
    mask.map_or_else(may_be_nohup, |mask| mask >> (signal - 1) & 1 == 1)
}
