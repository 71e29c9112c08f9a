//! Reading files that people edit, and writing files that are never left half done.

mod inputs;
mod printable;
mod read;
mod replace;
mod streams;
mod typing;
mod write;

pub use inputs::note_input;
pub use printable::{printable, printable_lines, shown};
pub use read::{decode, origin, read_text, read_text_up_to};
pub use replace::hold_writes;
pub use streams::{is_dash, print, reader_is_gone};
pub use typing::{escape_tex, lookalike};
pub use write::{check_output, is_stream, write_atomically, write_new, write_output};
