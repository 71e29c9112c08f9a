//! Telling one build from another. The running program holds the algorithm's code, whichever crate
//! that came from, so checkpoints and shards are tied to its digest.

use super::Question;
use crate::explore::Reductions;
use crate::verdict::{hex_digest, hex_digest_of_file};
use std::fs::File;
use std::sync::OnceLock;

fn executable_digest() -> Result<String, String> {
    static DIGEST: OnceLock<Result<String, String>> = OnceLock::new();
    let compute = || {
        // Unlike its path, this link survives a rebuild while the program runs.
        let file = File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?));
        file.and_then(hex_digest_of_file).map_err(|error| format!("cannot read the running program: {error}"))
    };
    DIGEST.get_or_init(compute).clone()
}

/// Shards and resumed runs have the same classes only if they have the same code and the same reductions.
pub(super) fn build_digest(question: &Question) -> Result<String, String> {
    Ok(hex_digest(format!("{} {:?}", executable_digest()?, question.reductions.map(Reductions::names)).as_bytes()))
}
