//! Writing a file so that a crash leaves the old content or the new, and never a part.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// Creates or replaces `path`. A symbolic link is followed; a device or a pipe is written to.
pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    replace(path, bytes).map_err(|cause| explain(path, &cause))
}

/// Writes to `path`, or to `name-2.ext`, `name-3.ext`... if that is taken, and returns the path used.
/// A file that already holds `bytes` is reused.
pub(crate) fn write_new(path: &Path, bytes: &[u8]) -> Result<PathBuf, String> {
    let mut number = 1;
    loop {
        let candidate = numbered(path, number);
        if candidate.symlink_metadata().is_err() {
            match stage(&candidate, bytes).and_then(|staged| Ok(staged.persist_noclobber(&candidate)?)) {
                Ok(_) => return Ok(candidate),
                // Another process took the name in between, perhaps for the same content.
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                Err(cause) => return Err(explain(&candidate, &cause)),
            }
        }
        if holds(&candidate, bytes) {
            return Ok(candidate);
        }
        number += 1;
    }
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // These may lead to a regular file that the shell holds open, which a rename would orphan.
    if path == Path::new("/dev/stdout") {
        return io::stdout().write_all(bytes).and_then(|()| io::stdout().flush());
    }
    let is_descriptor = path == Path::new("/dev/stderr") || path.starts_with("/dev/fd") || path.starts_with("/proc");
    let existing = path.metadata().ok();
    if is_descriptor || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::OpenOptions::new().append(true).open(path)?.write_all(bytes);
    }
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let staged = stage(&target, bytes)?;
    if let Some(metadata) = existing {
        staged.as_file().set_permissions(metadata.permissions())?;
    }
    staged.persist(&target)?;
    // Makes the rename durable. Not every system can sync a directory, and the file is whole anyway.
    let _ = fs::File::open(directory(&target)).and_then(|directory| directory.sync_all());
    Ok(())
}

/// A temporary file beside `path` with `bytes` on disk.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let create = |path: &Path| fs::File::create_new(path);
    let mut staged = tempfile::Builder::new().prefix(".ringcheck-").make_in(directory(path), create)?;
    staged.as_file_mut().write_all(bytes)?;
    staged.as_file().sync_all()?;
    Ok(staged)
}

fn directory(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() == bytes.len() as u64)
        && fs::read(path).is_ok_and(|content| content == bytes)
}

fn numbered(path: &Path, number: usize) -> PathBuf {
    if number == 1 {
        return path.to_owned();
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

fn explain(path: &Path, cause: &io::Error) -> String {
    let cause = match cause.kind() {
        ErrorKind::NotFound if !directory(path).exists() => {
            format!("the directory {} does not exist", directory(path).display())
        }
        ErrorKind::StorageFull => "the disk is full".to_owned(),
        _ => cause.to_string(),
    };
    format!("cannot write {}: {cause}", path.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_file_never_replaces_another() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.json");
        let names = ["a", "b", "a", "c", "b"].map(|text| write_new(&path, text.as_bytes()).unwrap());
        let expected = ["run.json", "run-2.json", "run.json", "run-3.json", "run-2.json"];
        assert_eq!(names, expected.map(|name| folder.path().join(name)));
        assert_eq!(fs::read(&path).unwrap(), b"a");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }

    #[test]
    fn a_missing_directory_is_named() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("absent/run.json");
        assert!(write_atomically(&path, b"a").unwrap_err().ends_with("absent does not exist"));
        assert!(write_new(&path, b"a").unwrap_err().ends_with("absent does not exist"));
    }

    #[test]
    #[cfg(unix)]
    fn links_stay_links_and_permissions_are_the_usual_ones() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link, usual] = ["file", "link", "usual"].map(|name| folder.path().join(name));
        write_atomically(&file, b"old").unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        write_atomically(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        fs::write(&usual, b"").unwrap();
        assert_eq!(file.metadata().unwrap().permissions(), usual.metadata().unwrap().permissions());
    }

    #[test]
    #[cfg(unix)]
    fn a_pipe_is_written_through() {
        let folder = tempfile::tempdir().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let reader = std::thread::spawn({
            let pipe = pipe.clone();
            move || fs::read(pipe).unwrap()
        });
        write_atomically(&pipe, b"a").unwrap();
        assert!(!pipe.is_file());
        assert_eq!(reader.join().unwrap(), b"a");
    }
}
