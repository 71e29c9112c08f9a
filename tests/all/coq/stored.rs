//! The scenario files of the repository that the Coq model can play.

use super::ALGORITHMS;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// Coq's IDs are unary numbers.
const LARGEST_ID: u64 = 4096;

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Each with its path. It prints why it skips the others.
pub fn scenarios() -> Vec<(String, Value)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["baseline", "docs", "examples", "proofs", "results", "tests"];
    let files = folders.iter().flat_map(|folder| files_under(&root.join(folder)));
    let read = |path: PathBuf| {
        let mut scenario: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).ok()?;
        scenario["format"].as_str()?.strip_prefix("ringcheck-scenario/")?;
        let name = path.strip_prefix(root).unwrap().display().to_string();
        if let Some(reason) = reason_to_skip(&scenario) {
            println!("skipped {name}: {reason}");
            return None;
        }
        // A lemma changes what is judged, not the run.
        scenario.as_object_mut()?.remove("lemma");
        Some((name, scenario))
    };
    files.filter(|path| path.extension().is_some_and(|it| it == "json")).filter_map(read).collect()
}

fn reason_to_skip(scenario: &Value) -> Option<&'static str> {
    let has = |field: &str| !scenario[field].is_null();
    let ids = scenario["robots"].as_array()?.iter().filter_map(|robot| robot["id"].as_u64());
    if has("switches") {
        Some("its model is not the paper's")
    } else if has("script") {
        Some("its algorithm is a script")
    } else if !ALGORITHMS.iter().any(|&(name, _)| scenario["algorithm"] == name) {
        Some("its algorithm has no Coq program")
    } else if ids.max() > Some(LARGEST_ID) {
        Some("its IDs are too large")
    } else {
        None
    }
}
