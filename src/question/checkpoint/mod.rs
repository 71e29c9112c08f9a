//! Checkpoints: one small file that is replaced atomically, and [`notes`] beside it.

mod file;
mod first_release;
mod notes;
#[cfg(test)]
mod tests;

pub(super) use notes::Notes;

use super::Question;
use super::build::build_digest;
use super::classes::Ledger;
use super::limits::give_up;
use crate::files::{self, shown};
use crate::verdict::{Subject, hex_digest};
use file::{Contents, FAMILY, damaged, typed};
use itertools::Itertools;
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const FILE_NAME: &str = "checkpoint";
const SAVE_INTERVAL: Duration = Duration::from_millis(500);

pub(crate) struct Checkpoint {
    directory: PathBuf,
    contents: Contents,
    /// The values of n that this run has decided.
    decided: BTreeSet<usize>,
    saved: Instant,
    has_failed: bool,
    /// Held so that two searches cannot share the directory.
    _lock: Option<File>,
}

impl Checkpoint {
    /// Keeps the command's outputs off the checkpoint in `directory`, before it is opened or even exists.
    pub fn reserve(directory: &Path) {
        files::note_input(&directory.join(FILE_NAME));
    }

    /// Resumes from `directory` if it holds a checkpoint, and starts one there otherwise. The
    /// questions are those of one command, and differ only in n.
    pub fn open(directory: &Path, questions: &[Question]) -> Result<Checkpoint, String> {
        let first = questions.first().ok_or("there is nothing to check")?;
        let mut contents = Contents {
            questions: questions.iter().map(|it| Subject::new(&it.instance, &it.goal)).collect(),
            shard: first.shard,
            reductions: first.reductions.map(|it| it.names().into_iter().map(str::to_owned).collect()),
            build: json!({}),
            ledgers: BTreeMap::new(),
        };
        if files::is_dash(directory) {
            return Err("--checkpoint takes a directory, and `-` is a stream; write ./- for that name".to_owned());
        }
        fs::create_dir_all(directory)
            .map_err(|error| format!("cannot create the checkpoint directory {}: {error}", shown(directory)))?;
        let (path, lock) = (directory.join(FILE_NAME), lock(directory)?);
        if path.symlink_metadata().is_ok() {
            let refuse = |why: String| format!("cannot resume from {}: {why}; it is left as it is", shown(&path));
            if !path.is_file() {
                return Err(refuse("it is not a regular file".to_owned()));
            }
            let stored = Contents::parse(&files::read_text(&path).map_err(refuse)?).map_err(refuse)?;
            if let Some(why) = mismatch(&stored, &contents, questions)? {
                return Err(format!("{}. It holds {}:{}", refuse(why), stored.asked(), stored.progress()));
            }
            if !stored.ledgers_as::<Ledger>().map_err(refuse)?.iter().all(Ledger::is_plausible) {
                return Err(refuse(damaged("its counts are impossible")));
            }
            (contents.build, contents.ledgers) = (stored.build, stored.ledgers);
        }
        // Also a plan that saves no stage must notice that its algorithm has changed.
        contents.tie_to(first)?;
        if lock.is_some() {
            remove_interrupted_saves(directory);
        }
        let mut checkpoint = Checkpoint {
            directory: directory.to_owned(),
            contents,
            decided: BTreeSet::new(),
            saved: Instant::now(),
            has_failed: false,
            _lock: lock,
        };
        // A directory that cannot be written must fail now, and not after hours.
        checkpoint.save()?;
        Ok(checkpoint)
    }

    pub(super) fn open_notes(&self, question: &Question) -> Notes {
        Notes::open(&self.directory, self.notes_prefix(question.instance.n()))
    }

    /// Notes are large, so they go once every question has its verdict.
    pub(super) fn close_notes(&mut self, question: &Question, notes: &Notes, is_decided: bool) {
        self.decided.extend(is_decided.then(|| question.instance.n()));
        if self.contents.questions.iter().all(|it| self.decided.contains(&it.n)) {
            self.decided.iter().for_each(|&n| Notes::remove(&self.directory, &self.notes_prefix(n)));
        } else if !is_decided || notes.is_worth_saving() {
            notes.save();
        }
    }

    /// It tells these notes from any that a deleted checkpoint has left in the directory.
    fn notes_prefix(&self, n: usize) -> String {
        let Contents { questions, shard, build, .. } = &self.contents;
        let first = &questions[0];
        let owner = json!([apart_from_text(first), shard, build[first.n.to_string()]]);
        format!("notes-{}-n{n}-", &hex_digest(owner.to_string().as_bytes())[..16])
    }

    fn save(&mut self) -> Result<(), String> {
        files::write_atomically(&self.directory.join(FILE_NAME), self.contents.to_text().as_bytes())
            .map_err(|error| format!("cannot save the checkpoint: {error}"))?;
        self.saved = Instant::now();
        Ok(())
    }

    fn save_or_give_up(&mut self) {
        if !self.has_failed
            && let Err(reason) = self.save()
        {
            self.has_failed = true;
            give_up_saving(reason);
        }
    }
}

/// Work that cannot be saved would be lost, so a failure ends the search. The last save stays.
fn give_up_saving(reason: String) {
    // The search may reach its verdict first, and the report would then not say it.
    let _ = writeln!(std::io::stderr(), "warning: {reason}");
    give_up(reason);
}

/// A script's comments may change between runs.
fn apart_from_text(subject: &Subject) -> Subject {
    Subject { script: subject.script.as_ref().map(|_| String::new()), ..subject.clone() }
}

impl Contents {
    /// Records the digest that work on `question` is valid for.
    fn tie_to(&mut self, question: &Question) -> Result<(), String> {
        let digest = &mut self.build[question.instance.n().to_string()];
        if digest.is_null() {
            *digest = build_digest(question)?.into();
        }
        Ok(())
    }
}

/// Some file systems have no locks. Saves are atomic even so.
fn lock(directory: &Path) -> Result<Option<File>, String> {
    let handle = File::open(directory).ok();
    match handle.as_ref().map(File::try_lock) {
        Some(Err(TryLockError::WouldBlock)) => Err(format!("another search is using {}", shown(directory))),
        Some(Ok(())) => Ok(handle),
        _ => Ok(None),
    }
}

/// A kill in the middle of a save leaves its temporary file. One that stays does no harm.
fn remove_interrupted_saves(directory: &Path) {
    let is_part_of_a_checkpoint = |path: &Path| {
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(FAMILY.len() as u64).read_to_end(&mut start));
        read.is_ok() && FAMILY.as_bytes().starts_with(&start)
    };
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        let is_temporary = entry.file_name().to_string_lossy().starts_with(".ringcheck-");
        if is_temporary && entry.path().is_file() && is_part_of_a_checkpoint(&entry.path()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Why `stored` cannot be resumed. Digests are compared last, as they take work.
fn mismatch(stored: &Contents, wanted: &Contents, questions: &[Question]) -> Result<Option<String>, String> {
    let another_build = || Some("it was made by another build, whose algorithm or search may differ".to_owned());
    if stored.is_of_first_release() {
        return Ok(another_build());
    }
    if !stored.questions.iter().map(apart_from_text).eq(wanted.questions.iter().map(apart_from_text)) {
        let sizes = |contents: &Contents| contents.questions.iter().map(|it| it.n).collect_vec();
        let difference = stored.questions.iter().zip(&wanted.questions).find_map(|(a, b)| a.difference(b));
        let difference = difference.or((sizes(stored) != sizes(wanted)).then_some("range of n"));
        let with = difference.map_or(String::new(), |what| format!(", with another {what}"));
        return Ok(Some(format!("it belongs to another question{with}")));
    }
    if stored.shard != wanted.shard {
        return Ok(Some("it belongs to another shard".to_owned()));
    }
    if stored.reductions != wanted.reductions {
        return Ok(Some("it was made with other reductions".to_owned()));
    }
    for question in questions {
        let (n, digest) = (question.instance.n(), &stored.build[question.instance.n().to_string()]);
        if (stored.ledgers.contains_key(&n) || !digest.is_null()) && *digest != build_digest(question)? {
            let is_edited = stored.questions != wanted.questions;
            let edited = is_edited.then(|| "it was made with another version of the script".to_owned());
            return Ok(edited.or_else(another_build));
        }
    }
    Ok(None)
}

/// One question's part of a checkpoint, if there is one.
pub(super) struct Journal<'a> {
    checkpoint: Option<&'a mut Checkpoint>,
    question: &'a Question,
    stages_begun: usize,
}

impl<'a> Journal<'a> {
    pub fn new(checkpoint: Option<&'a mut Checkpoint>, question: &'a Question) -> Journal<'a> {
        Journal { checkpoint, question, stages_begun: 0 }
    }

    /// The ledger to continue the route's next stage from.
    pub fn next_stage(&mut self, stage: String) -> Result<Ledger, String> {
        self.stages_begun += 1;
        let ledgers = self.checkpoint.as_ref().and_then(|it| it.contents.ledgers.get(&self.question.instance.n()));
        match ledgers.and_then(|ledgers| ledgers.get(self.stages_begun - 1)).map(typed::<Ledger>).transpose()? {
            Some(ledger) if ledger.stage == stage => Ok(ledger),
            Some(_) => Err(format!("cannot resume: the checkpoint has another stage where {stage} belongs")),
            None => Ok(Ledger { stage, ..Ledger::default() }),
        }
    }

    /// Saves the current stage's ledger if it is time.
    pub fn note(&mut self, ledger: &Ledger) -> Result<(), String> {
        let is_time = self.checkpoint.as_ref().is_some_and(|it| it.saved.elapsed() >= SAVE_INTERVAL);
        if is_time { self.flush(ledger) } else { Ok(()) }
    }

    /// Saves the current stage's ledger now. A disk that does not take it is no error, but stops the search.
    pub fn flush(&mut self, ledger: &Ledger) -> Result<(), String> {
        let Some(checkpoint) = &mut self.checkpoint else { return Ok(()) };
        let (n, contents) = (self.question.instance.n(), &mut checkpoint.contents);
        contents.tie_to(self.question)?;
        let ledgers = contents.ledgers.entry(n).or_default();
        ledgers.truncate(self.stages_begun - 1);
        ledgers.push(serde_json::to_value(ledger).map_err(|error| format!("cannot save the checkpoint: {error}"))?);
        checkpoint.save_or_give_up();
        Ok(())
    }
}
