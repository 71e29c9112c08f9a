//! The text of a file, from disk or built into the program.

use crate::files::{self, shown};
use itertools::Itertools;
use std::path::{Path, PathBuf};

pub(in crate::study) mod embedded {
    include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
}

#[derive(Default)]
pub(in crate::study) struct Source {
    /// The file's name, without its folder.
    pub name: String,
    /// Where the paths in it start.
    pub folder: PathBuf,
    /// How messages refer to it.
    pub origin: String,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source, String> {
        let name = if files::is_dash(path) { "stdin".as_ref() } else { path.file_name().unwrap_or_default() };
        Ok(Source {
            name: name.to_string_lossy().into_owned(),
            folder: path.parent().map(Path::to_owned).unwrap_or_default(),
            origin: files::origin(path),
            text: files::read_text(path)?,
        })
    }

    /// The files of `folder` with this extension, by name. `note` is told of what looks like one and is
    /// not read: a subfolder, a hidden file, or a name such as `a.toml.txt`.
    pub fn read_folder(folder: &Path, extension: &str, note: &mut dyn FnMut(String)) -> Result<Vec<Source>, String> {
        let listing = std::fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = listing.map_err(|error| format!("cannot list {}: {error}", shown(folder)))?;
        paths.sort();
        let ending = format!(".{extension}");
        let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        paths.retain(|path| name(path).contains(&ending) || path.is_dir() && !name(path).starts_with('.'));
        let is_read = |path: &PathBuf| name(path).ends_with(&ending) && !name(path).starts_with('.') && !path.is_dir();
        let (read, skipped): (Vec<PathBuf>, Vec<PathBuf>) = paths.into_iter().partition(is_read);
        if !skipped.is_empty() {
            let skipped = skipped.iter().map(|path| shown(path)).join(", ");
            note(format!("note: skipped {skipped}: only visible files that end in {ending} are read"));
        }
        read.iter().map(|path| Source::read(path)).collect()
    }

    pub fn built_in(table: &[(&str, &[u8])]) -> Result<Vec<Source>, String> {
        let decode = |&(name, bytes): &(&str, &[u8])| {
            let origin = format!("built-in {name}");
            let text = files::decode(bytes.to_vec()).map_err(|cause| format!("{origin}: {cause}"))?;
            Ok(Source { name: name.to_owned(), origin, text, ..Source::default() })
        };
        table.iter().map(decode).collect()
    }

    pub fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }
}
