//! Writing to stdout and stderr, which may be closed pipes.

use std::io::{ErrorKind, Write};

/// Prints `text` and a newline. A reader that has gone away is no error: the exit code still counts.
pub(crate) fn say(text: impl std::fmt::Display) -> Result<(), String> {
    match writeln!(std::io::stdout().lock(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write to standard output: {error}")),
        _ => Ok(()),
    }
}

/// Prints a line to stderr. If that fails, there is nowhere left to report it.
pub(crate) fn warn(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}
