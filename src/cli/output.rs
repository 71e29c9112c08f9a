//! Writing to stdout and stderr, which may be closed pipes or terminals.

use crate::files::{self, printable_lines};
use std::io::Write;

/// Prints `text` and a newline. A reader that has gone away is no error; see [`files::reader_is_gone`].
pub(crate) fn say(text: impl std::fmt::Display) -> Result<(), String> {
    files::print(printable_lines(&format!("{text}\n")).as_bytes())
}

/// Like [`say`], for text that has colours of its own and is already printable.
pub(crate) fn say_styled(text: impl std::fmt::Display) -> Result<(), String> {
    files::print(format!("{text}\n").as_bytes())
}

/// Prints a line to stderr. If that fails, there is nowhere left to report it.
pub(crate) fn warn(text: impl std::fmt::Display) {
    let _ = std::io::stderr().write_all(printable_lines(&format!("{text}\n")).as_bytes());
}
