//! What a checkpoint keeps beside its ledgers: the layers of views, and the turns that found nothing.
//!
//! That can be hundreds of megabytes, so it is never rewritten. Each save adds a file, with a checksum in its first line
//! and a key and a JSON value in each other. A note that is lost or damaged costs only the time to make it again.

use super::file::header;
use super::{SAVE_INTERVAL, give_up_saving};
use crate::files;
use crate::prove::{Growth, Notebook};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

const FORMAT: &str = "ringcheck-checkpoint/notes/1";

/// Saves grow rarer, so that a long run makes few files. A kill loses about one such part of the time so far.
const PARTS_OF_THE_TIME: u32 = 50;

/// More would take too long to save after a signal.
const MOST_UNSAVED_BYTES: usize = 8 << 20;

/// The notes on one question.
pub(in crate::question) struct Notes {
    directory: PathBuf,
    /// Each file's name is this and a number.
    prefix: String,
    opened: Instant,
    pages: Mutex<Pages>,
}

struct Pages {
    stored: FxHashMap<String, String>,
    unsaved: String,
    next_number: u64,
    saved: Instant,
    has_failed: bool,
}

impl Notes {
    pub(super) fn open(directory: &Path, prefix: String) -> Notes {
        let (mut stored, mut next_number) = (FxHashMap::default(), 0);
        for (path, number) in files_named(directory, &prefix) {
            next_number = next_number.max(number.saturating_add(1));
            let text = fs::read_to_string(path).unwrap_or_default();
            let body =
                text.split_once('\n').filter(|&(first, body)| first == header(FORMAT, body)).map_or("", |it| it.1);
            let notes = body.lines().filter_map(|line| line.split_once(' '));
            stored.extend(notes.map(|(key, value)| (key.to_owned(), value.to_owned())));
        }
        let opened = Instant::now();
        let pages = Pages { stored, unsaved: String::new(), next_number, saved: opened, has_failed: false };
        Notes { directory: directory.to_owned(), prefix, opened, pages: Mutex::new(pages) }
    }

    /// A note that an earlier run made. It is handed out once, which frees its memory.
    pub fn take<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        serde_json::from_str(&self.pages().stored.remove(key)?).ok()
    }

    /// `key` has no white space.
    pub fn add(&self, key: &str, value: &impl Serialize) {
        let (value, mut pages) = (serde_json::to_string(value).expect("a note has only plain keys"), self.pages());
        pages.unsaved.extend([key, " ", &value, "\n"]);
        let interval = SAVE_INTERVAL.max(self.opened.elapsed() / PARTS_OF_THE_TIME);
        if pages.saved.elapsed() >= interval || pages.unsaved.len() > MOST_UNSAVED_BYTES {
            drop(pages);
            self.save();
        }
    }

    pub fn save(&self) {
        let mut pages = self.pages();
        let body = std::mem::take(&mut pages.unsaved);
        if body.is_empty() || pages.has_failed {
            return;
        }
        let path = self.directory.join(format!("{}{}", self.prefix, pages.next_number));
        if let Err(error) = files::write_atomically(&path, format!("{}\n{body}", header(FORMAT, &body)).as_bytes()) {
            pages.has_failed = true;
            give_up_saving(format!("cannot save the checkpoint: {error}"));
        }
        (pages.next_number, pages.saved) = (pages.next_number.saturating_add(1), Instant::now());
    }

    /// Whether its question has taken long enough to be worth a file.
    pub(super) fn is_worth_saving(&self) -> bool {
        self.opened.elapsed() >= SAVE_INTERVAL
    }

    /// A file that stays does no harm.
    pub(super) fn remove(directory: &Path, prefix: &str) {
        files_named(directory, prefix).for_each(|(path, _)| drop(fs::remove_file(path)));
    }

    fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Notebook for Notes {
    fn recall(&self, key: u128) -> Option<Growth> {
        self.take(&format!("{key:032x}"))
    }

    fn note(&self, key: u128, growth: &Growth) {
        self.add(&format!("{key:032x}"), growth);
    }
}

/// The regular files whose name is `prefix` and a number, each with that number.
fn files_named(directory: &Path, prefix: &str) -> impl Iterator<Item = (PathBuf, u64)> {
    fs::read_dir(directory).into_iter().flatten().flatten().filter_map(move |entry| {
        let number = entry.file_name().to_str()?.strip_prefix(prefix)?.parse().ok()?;
        entry.file_type().ok()?.is_file().then(|| (entry.path(), number))
    })
}
