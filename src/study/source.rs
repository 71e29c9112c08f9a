//! The text of a file, from disk or built into the program.

use crate::files;
use std::path::{Path, PathBuf};

pub(super) mod embedded {
    include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
}

pub(super) struct Source {
    /// The file's name, without its folder.
    pub name: String,
    /// How messages refer to it.
    pub origin: String,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source, String> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Source { name, origin: path.display().to_string(), text: files::read_text(path)? })
    }

    /// The files of `folder` with this extension, by name. Hidden files are editors' leftovers.
    pub fn read_folder(folder: &Path, extension: &str) -> Result<Vec<Source>, String> {
        let listing = std::fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = listing.map_err(|error| format!("cannot list {}: {error}", folder.display()))?;
        paths.retain(|path| {
            let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            !is_hidden && path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
        });
        paths.sort();
        paths.iter().map(|path| Source::read(path)).collect()
    }

    pub fn built_in(table: &[(&str, &[u8])]) -> Result<Vec<Source>, String> {
        let decode = |&(name, bytes): &(&str, &[u8])| {
            let origin = format!("built-in {name}");
            let text = files::decode(bytes.to_vec()).map_err(|cause| format!("{origin}: {cause}"))?;
            Ok(Source { name: name.to_owned(), origin, text })
        };
        table.iter().map(decode).collect()
    }

    pub fn stem(&self) -> &str {
        self.name.rsplit_once('.').map_or(&self.name, |(stem, _)| stem)
    }
}
