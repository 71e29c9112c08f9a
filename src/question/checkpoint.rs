//! Checkpoints, `ringcheck-checkpoint/1`: one small file that is replaced atomically.
//!
//! Its first line is the format and the SHA-256 of the rest. The rest is JSON: the questions, the
//! build, and for each n the ledger of every stage so far.

use super::Question;
use super::build::executable_digest;
use super::campaign::Ledger;
use crate::files;
use crate::verdict::{Shard, Subject, hex_digest};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const FORMAT: &str = "ringcheck-checkpoint/1";
const FILE_NAME: &str = "checkpoint";
const SAVE_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Contents {
    questions: Vec<Subject>,
    shard: Option<Shard>,
    /// The names of those allowed; `None` for the literal search.
    reductions: Option<Vec<String>>,
    build: String,
    ledgers: BTreeMap<usize, Vec<Ledger>>,
}

pub(crate) struct Checkpoint {
    path: PathBuf,
    contents: Contents,
    saved: Instant,
    /// Held so that two searches cannot share the directory.
    _lock: Option<File>,
}

impl Checkpoint {
    /// Resumes from `directory` if it holds a checkpoint, and starts one there otherwise. The
    /// questions are those of one command, and differ only in n.
    pub fn open(directory: &Path, questions: &[Question]) -> Result<Checkpoint, String> {
        let first = questions.first().ok_or("there is nothing to check")?;
        let mut contents = Contents {
            questions: questions.iter().map(|it| Subject::new(&it.instance, &it.goal)).collect(),
            shard: first.shard,
            reductions: first.reductions.map(|it| it.names().into_iter().map(str::to_owned).collect()),
            build: executable_digest()?,
            ledgers: BTreeMap::new(),
        };
        fs::create_dir_all(directory)
            .map_err(|error| format!("cannot create the checkpoint directory {}: {error}", directory.display()))?;
        let (path, lock) = (directory.join(FILE_NAME), lock(directory)?);
        if path.symlink_metadata().is_ok() {
            let refuse = |why: String| format!("cannot resume from {}: {why}; it is left as it is", path.display());
            if !path.is_file() {
                return Err(refuse("it is not a regular file".to_owned()));
            }
            let stored = parse(&files::read_text(&path).map_err(refuse)?).map_err(refuse)?;
            mismatch(&stored, &contents).map_or(Ok(()), |why| Err(refuse(why)))?;
            contents = stored;
        }
        if lock.is_some() {
            remove_interrupted_saves(directory);
        }
        let mut checkpoint = Checkpoint { path, contents, saved: Instant::now(), _lock: lock };
        // A directory that cannot be written must fail now, and not after hours.
        checkpoint.save()?;
        Ok(checkpoint)
    }

    fn save(&mut self) -> Result<(), String> {
        let body = serde_json::to_string(&self.contents).expect("a checkpoint has only plain keys") + "\n";
        let text = format!("{FORMAT} {}\n{body}", hex_digest(body.as_bytes()));
        files::write_atomically(&self.path, text.as_bytes())
            .map_err(|error| format!("cannot save the checkpoint: {error}"))?;
        self.saved = Instant::now();
        Ok(())
    }
}

/// Some file systems have no locks. Saves are atomic even so.
fn lock(directory: &Path) -> Result<Option<File>, String> {
    let handle = File::open(directory).ok();
    match handle.as_ref().map(File::try_lock) {
        Some(Err(TryLockError::WouldBlock)) => Err(format!("another search is using {}", directory.display())),
        Some(Ok(())) => Ok(handle),
        _ => Ok(None),
    }
}

/// A kill in the middle of a save leaves its temporary file. One that stays does no harm.
fn remove_interrupted_saves(directory: &Path) {
    let is_part_of_a_checkpoint = |path: &Path| {
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(FORMAT.len() as u64).read_to_end(&mut start));
        read.is_ok() && FORMAT.as_bytes().starts_with(&start)
    };
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        let is_temporary = entry.file_name().to_string_lossy().starts_with(".ringcheck-");
        if is_temporary && entry.path().is_file() && is_part_of_a_checkpoint(&entry.path()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn parse(text: &str) -> Result<Contents, String> {
    let (header, body) = text.split_once('\n').unwrap_or((text, ""));
    match header.split_once(' ') {
        Some((FORMAT, checksum)) if checksum == hex_digest(body.as_bytes()) => {
            let damaged = |why: &str| format!("it is damaged ({})", why.escape_debug());
            let contents: Contents = serde_json::from_str(body).map_err(|error| damaged(&error.to_string()))?;
            let is_plausible = contents.ledgers.values().flatten().all(Ledger::is_plausible);
            is_plausible.then_some(contents).ok_or_else(|| damaged("its counts are impossible"))
        }
        Some((FORMAT, _)) => Err("it is damaged (the checksum does not match)".to_owned()),
        Some((format, _)) if format.starts_with("ringcheck-checkpoint/") => {
            Err(format!("it has the unknown format {format:?}, and this version reads {FORMAT}"))
        }
        _ => Err("it is damaged, or is not a checkpoint".to_owned()),
    }
}

fn mismatch(stored: &Contents, wanted: &Contents) -> Option<String> {
    if stored.questions != wanted.questions {
        let describe = |it: &Subject| {
            let parts = [it.to_string(), it.options_text(), format!("checking {}", it.checked.join(", "))];
            parts.into_iter().filter(|part| !part.is_empty()).join(", ")
        };
        let first = stored.questions.first().map(describe).unwrap_or_default();
        let more = stored.questions.last().filter(|_| stored.questions.len() > 1);
        let more = more.map_or(String::new(), |last| format!(", up to n = {}", last.n));
        return Some(format!("it belongs to another question ({}{more})", first.escape_debug()));
    }
    let differences = [
        (stored.shard != wanted.shard, "it belongs to another shard"),
        (stored.reductions != wanted.reductions, "it was made with other reductions"),
        (stored.build != wanted.build, "it was made by another build, whose algorithm may differ"),
    ];
    differences.into_iter().find(|&(differs, _)| differs).map(|(_, why)| why.to_owned())
}

/// One question's part of a checkpoint, if there is one.
pub(super) struct Journal<'a> {
    checkpoint: Option<&'a mut Checkpoint>,
    n: usize,
    stages_begun: usize,
}

impl<'a> Journal<'a> {
    pub fn new(checkpoint: Option<&'a mut Checkpoint>, question: &Question) -> Journal<'a> {
        Journal { checkpoint, n: question.instance.n(), stages_begun: 0 }
    }

    /// The ledger to continue the route's next stage from.
    pub fn next_stage(&mut self, stage: String) -> Result<Ledger, String> {
        self.stages_begun += 1;
        let stored =
            self.checkpoint.as_ref().and_then(|it| it.contents.ledgers.get(&self.n)?.get(self.stages_begun - 1));
        match stored {
            Some(ledger) if ledger.stage == stage => Ok(ledger.clone()),
            Some(_) => Err(format!("cannot resume: the checkpoint has another stage where {stage} belongs")),
            None => Ok(Ledger { stage, ..Ledger::default() }),
        }
    }

    /// Saves the current stage's ledger if it is time.
    pub fn note(&mut self, ledger: &Ledger) -> Result<(), String> {
        let is_time = self.checkpoint.as_ref().is_some_and(|it| it.saved.elapsed() >= SAVE_INTERVAL);
        if is_time { self.flush(ledger) } else { Ok(()) }
    }

    /// Saves the current stage's ledger now.
    pub fn flush(&mut self, ledger: &Ledger) -> Result<(), String> {
        let Some(checkpoint) = &mut self.checkpoint else { return Ok(()) };
        let ledgers = checkpoint.contents.ledgers.entry(self.n).or_default();
        ledgers.truncate(self.stages_begun - 1);
        ledgers.push(ledger.clone());
        checkpoint.save()
    }
}
