//! Reading files that people edit, and writing files that are never left half done.

mod read;
mod write;

pub(crate) use read::{decode, read_text};
pub(crate) use write::{write_atomically, write_new};
