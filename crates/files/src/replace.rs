//! Replacing a regular file's content as `cp` would, and in one step where a rename can do that.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use tempfile::NamedTempFile;

/// Waits until no file is being written, and keeps all other threads from writing one until it is dropped.
#[must_use]
pub fn hold_writes() -> impl Sized {
    static WRITING: Mutex<()> = Mutex::new(());
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The file at `path`, open for writing and unchanged; `None` if there is none yet.
pub(super) fn open_existing(path: &Path) -> io::Result<Option<File>> {
    match File::options().write(true).open(path) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => Err(cause),
        Err(_) if path.is_symlink() => Err(io::Error::other("it is a symbolic link to a file that does not exist")),
        opened => Ok(opened.ok()),
    }
}

pub(super) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let _writing = hold_writes();
    let Some(existing) = open_existing(path)? else { return rename(stage(path, bytes)?, path) };
    let target = path.canonicalize()?;
    let is_renamed = match stage(&target, bytes) {
        Ok(staged) => can_stand_in(staged.as_file(), &existing) && rename(staged, &target).is_ok(),
        Err(cause) if matches!(cause.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => false,
        Err(cause) => return Err(cause),
    };
    if is_renamed { Ok(()) } else { overwrite(existing, bytes) }
}

/// A temporary file beside `path` with `bytes` on disk.
pub(super) fn stage(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    let mut staged = tempfile::Builder::new().prefix(".ringcheck-").make_in(directory(path), create)?;
    staged.as_file_mut().write_all(bytes)?;
    staged.as_file().sync_all()?;
    Ok(staged)
}

pub(super) fn directory(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn rename(staged: NamedTempFile, target: &Path) -> io::Result<()> {
    staged.persist(target)?;
    // Makes the rename durable. Not every system can sync a directory, and the file is whole anyway.
    let _ = File::open(directory(target)).and_then(|directory| directory.sync_all());
    Ok(())
}

/// Gives `staged` the owner and permissions of `existing`. False if a rename would still lose something.
fn can_stand_in(staged: &File, existing: &File) -> bool {
    let Ok(old) = existing.metadata() else { return false };
    takes_identity(staged, &old)
        && staged.set_permissions(old.permissions()).is_ok()
        && attribute_bytes(staged) == attribute_bytes(existing)
}

#[cfg(unix)]
fn takes_identity(staged: &File, old: &fs::Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let has_owner = staged.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
    old.nlink() == 1 && (has_owner || fchown(staged, Some(old.uid()), Some(old.gid())).is_ok())
}

#[cfg(not(unix))]
fn takes_identity(_staged: &File, _old: &fs::Metadata) -> bool {
    true
}

/// The length of the list of extended attributes, among which are access control lists.
#[cfg(target_os = "linux")]
fn attribute_bytes(file: &File) -> usize {
    rustix::fs::flistxattr(file, &mut [0u8; 0]).unwrap_or(0)
}

#[cfg(not(target_os = "linux"))]
fn attribute_bytes(_file: &File) -> usize {
    0
}

/// The part that needs new room goes first, so that a full disk leaves the old content.
fn overwrite(mut file: File, bytes: &[u8]) -> io::Result<()> {
    let old_length = file.metadata()?.len();
    let (head, tail) = bytes.split_at(usize::try_from(old_length).map_or(bytes.len(), |old| old.min(bytes.len())));
    file.seek(SeekFrom::End(0))?;
    if let Err(cause) = file.write_all(tail) {
        return file.set_len(old_length).and(Err(cause));
    }
    file.rewind()?;
    file.write_all(head)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}
