//! Writing a file so that a crash leaves the old content or the new, and never a part.

use super::inputs::{input_at, regular_file};
use super::replace::{directory, hold_writes, open_existing, replace, stage};
use super::{is_dash, origin, print, shown};
use same_file::Handle;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Fails now if [`write_output`] would. Call it once the inputs are read, and before long work.
pub fn check_output(path: &Path) -> Result<(), String> {
    let refuse = |why: String| Err(format!("cannot write {}: {why}", shown(path)));
    if !is_dash(path) && (path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)) {
        refuse("it is a directory".to_owned())
    } else if !directory(path).is_dir() {
        refuse(format!("{} is not a directory", shown(directory(path))))
    } else if let Some(input) = (!is_dash(path) && !is_device(path)).then(|| input_at(path)).flatten() {
        refuse(format!("it is an input of this command ({}); choose another file", origin(&input)))
    } else if is_stream(path) {
        Ok(())
    } else {
        let probe = |existing: Option<fs::File>| existing.map_or_else(|| stage(path, b"").map(drop), |_| Ok(()));
        open_existing(path).and_then(probe).map_err(|cause| explain(path, &cause))
    }
}

/// Writes a file that the user named: never over an input, and to standard output for `-`.
pub fn write_output(path: &Path, bytes: &[u8]) -> Result<(), String> {
    check_output(path).and_then(|()| write_atomically(path, bytes))
}

/// Creates `path` or replaces its content as `cp` would, also if the command has read it.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let written = if is_dash(path) || path == Path::new("/dev/stdout") || is_open_as(path, Handle::stdout) {
        return print(bytes);
    } else if is_open_as(path, Handle::stderr) {
        io::stderr().write_all(bytes)
    } else if is_stream(path) {
        fs::File::options().append(true).open(path).and_then(|mut stream| stream.write_all(bytes))
    } else {
        replace(path, bytes)
    };
    written.or_else(|cause| if cause.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(explain(path, &cause)) })
}

/// Whether `path` takes one write after another. A descriptor may lead to a regular file that the
/// shell holds open, which a rename would orphan.
pub fn is_stream(path: &Path) -> bool {
    let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| path.starts_with(it));
    let is_redirection = || is_open_as(path, Handle::stdout) || is_open_as(path, Handle::stderr);
    is_dash(path) || is_descriptor || is_device(path) || is_redirection()
}

/// Or a pipe or a socket.
fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

fn is_open_as(path: &Path, stream: fn() -> io::Result<Handle>) -> bool {
    regular_file(path).is_some_and(|file| stream().is_ok_and(|stream| stream == file))
}

/// Writes to `path`, or to `name-2.ext`, `name-3.ext`... if that is taken, and returns the path used.
/// A file that already holds `bytes` is reused.
pub fn write_new(path: &Path, bytes: &[u8]) -> Result<PathBuf, String> {
    let _writing = hold_writes();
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
            format!("the directory {} does not exist", shown(directory(path)))
        }
        ErrorKind::StorageFull => "the disk is full".to_owned(),
        ErrorKind::FileTooLarge => "it would pass the limit on the size of a file (ulimit -f)".to_owned(),
        ErrorKind::PermissionDenied => "permission denied".to_owned(),
        _ => cause.to_string(),
    };
    format!("cannot write {}: {cause}", shown(path))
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
