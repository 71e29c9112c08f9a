//! Reading files that people edit, and writing files that are never left half done.

mod inputs;
mod printable;
mod read;
mod replace;
mod streams;
mod typing;
mod write;

pub(crate) use inputs::note_input;
pub(crate) use printable::{printable, printable_lines, shown};
pub(crate) use read::{decode, origin, read_text};
pub(crate) use streams::{is_dash, print, reader_is_gone};
pub(crate) use typing::{escape_tex, lookalike};
pub(crate) use write::{check_output, is_stream, write_atomically, write_new, write_output};
