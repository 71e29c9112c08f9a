//! Where an algorithm came from, if it is a script.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::OnceLock;

/// All the text of a script. It does not depend on the folder that holds the files.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    /// The key of the script itself in `files`: its file name.
    pub main: String,
    /// The script and all that it loads, by path from the script's folder. A shipped script goes by its name.
    pub files: BTreeMap<String, String>,
}

#[derive(Debug)]
pub struct Origin {
    pub source: Source,
    /// The file, from the working directory. `None` if the script was built from its source alone.
    pub path: Option<PathBuf>,
    /// The first mistake in a callback that has no way to return one.
    pub mistake: OnceLock<String>,
}

/// What the scripts of a process are doing, for the thread that holds them to the limits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Activity {
    /// The threads that are in a call of a script.
    pub running: u32,
    /// The calls that have ended so far.
    pub ended: u64,
}
