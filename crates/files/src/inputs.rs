//! The files that this command has read, which its outputs must not replace.
//!
//! The list belongs to the process, so that it also has the files which only another file names.

use super::is_dash;
use same_file::Handle;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

static INPUTS: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// [`read_text`](super::read_text) does this itself. The file need not exist yet.
pub fn note_input(path: &Path) {
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned());
}

/// The input that `output` is, under whatever name.
pub(super) fn input_at(output: &Path) -> Option<PathBuf> {
    let (file, place) = (regular_file(output), place_of(output));
    let is_same = |input: &&PathBuf| match &file {
        Some(file) if is_dash(input) => Handle::stdin().is_ok_and(|stdin| stdin == *file),
        Some(file) => regular_file(input).is_some_and(|input| input == *file),
        None => !is_dash(input) && place.is_some() && place_of(input) == place,
    };
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner).iter().find(is_same).cloned()
}

/// Opening anything else could block.
pub(super) fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

fn place_of(path: &Path) -> Option<PathBuf> {
    Some(super::replace::directory(path).canonicalize().ok()?.join(path.file_name()?))
}
