//! Resuming a proof by views. Work is counted in polls on one thread, so no test depends on the clock.

use super::Checkpoint;
use crate::algorithms::catalog;
use crate::effort::Ration;
use crate::program::{Goal, Request};
use crate::question::{Limits, Question, Runner};
use crate::verdict::{Report, Verdict};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::sync::Arc;

fn question(algorithm: &str, n: usize) -> Question {
    let request = Request { algorithm: algorithm.to_owned(), n, ..Request::default() };
    Question::new(catalog().instance(&request).unwrap(), Goal::all_properties()).unwrap()
}

/// The report, and how many of the `polls` it took.
fn decide(question: &Question, polls: u64, directory: Option<&Path>) -> (Report, u64) {
    let ration = Arc::new(Ration::new(polls));
    let runner = Runner::new(Limits::default()).unwrap().rationed(Arc::clone(&ration)).unwrap();
    let mut checkpoint = directory.map(|it| Checkpoint::open(it, std::slice::from_ref(question)).unwrap());
    let report = runner.decide(question, checkpoint.as_mut()).unwrap().report;
    let left: u64 = (0..64).rev().map(|bit| 1 << bit).filter(|&polls| ration.take(polls)).sum();
    (report, polls - left)
}

fn timeless(report: &Report) -> Value {
    let mut value = json!(report);
    value["seconds"] = json!(0);
    value
}

fn notes_in(directory: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| !path.ends_with("checkpoint")).collect()
}

#[test]
fn runs_that_are_each_too_short_add_up_to_the_same_report() {
    for question in [question("mem-opt", 16), question("guarded", 11)] {
        let ((whole, polls), directory) = (decide(&question, u64::MAX, None), tempfile::tempdir().unwrap());
        assert_eq!(whole.certified, Some(true));
        let reports = (0..6).map(|_| decide(&question, polls / 2, Some(directory.path())).0);
        let (cut_short, last) = reports.enumerate().find(|(_, it)| it.certified == Some(true)).unwrap();
        assert!(cut_short > 0);
        assert_eq!(timeless(&last), timeless(&whole));
        assert_eq!(notes_in(directory.path()), Vec::<PathBuf>::new());
    }
}

#[test]
fn damaged_notes_are_made_again() {
    let (question, directory) = (question("mem-opt", 16), tempfile::tempdir().unwrap());
    let (whole, polls) = decide(&question, u64::MAX, None);
    assert_eq!(decide(&question, polls / 2, Some(directory.path())).0.verdict, Verdict::Incomplete);
    assert!(!notes_in(directory.path()).is_empty());
    for path in notes_in(directory.path()) {
        // The views stay well formed, so only the checksum can tell.
        std::fs::write(&path, std::fs::read_to_string(&path).unwrap().replace(" + ", " - ")).unwrap();
    }
    assert_eq!(timeless(&decide(&question, u64::MAX, Some(directory.path())).0), timeless(&whole));
}

#[test]
fn notes_of_another_question_are_neither_used_nor_removed() {
    let (first, second, directory) = (question("guarded", 11), question("mem-opt", 11), tempfile::tempdir().unwrap());
    decide(&first, decide(&first, u64::MAX, None).1 / 2, Some(directory.path()));
    let notes = notes_in(directory.path());
    assert!(!notes.is_empty());
    std::fs::remove_file(directory.path().join("checkpoint")).unwrap();
    let (resumed, whole) = (decide(&second, u64::MAX, Some(directory.path())), decide(&second, u64::MAX, None));
    assert_eq!(timeless(&resumed.0), timeless(&whole.0));
    assert_eq!(notes_in(directory.path()), notes);
}
