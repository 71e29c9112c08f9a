//! Standard input and output, which `-` names.

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

static HAS_PRINTED: AtomicBool = AtomicBool::new(false);
static PIPE_BROKE: AtomicBool = AtomicBool::new(false);

/// A file of that name is `./-`.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Writes to standard output. A reader that has gone away is no error: the exit code still counts.
pub fn print(bytes: &[u8]) -> Result<(), String> {
    let mut stdout = io::stdout().lock();
    HAS_PRINTED.store(true, Ordering::Relaxed);
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => {}
        // A terminal whose connection has dropped gives another error than a pipe.
        Err(error) if error.kind() == ErrorKind::BrokenPipe || has_hung_up() => {
            PIPE_BROKE.store(true, Ordering::Relaxed)
        }
        Err(error) => return Err(format!("cannot write to standard output: {error}")),
    }
    Ok(())
}

/// Whether the reader of standard output has left, as `head` does, so that more work is wasted. Until
/// something is printed it is false, as the work may be done for its exit code. It costs a system call.
pub fn reader_is_gone() -> bool {
    PIPE_BROKE.load(Ordering::Relaxed) || HAS_PRINTED.load(Ordering::Relaxed) && has_hung_up()
}

#[cfg(unix)]
fn has_hung_up() -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let mut watched = [PollFd::from_borrowed_fd(rustix::stdio::stdout(), PollFlags::empty())];
    let is_polled = poll(&mut watched, Some(&Timespec::default())).is_ok();
    is_polled && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
}

#[cfg(not(unix))]
fn has_hung_up() -> bool {
    false
}
