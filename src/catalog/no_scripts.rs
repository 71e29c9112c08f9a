//! What stands in for `ringcheck-script` in a build without scripts.

use crate::model::{About, Action, Activity, Algorithm, Params, Source, View};
use std::path::{Path, PathBuf};

const ABSENT: &str = "this build cannot run scripts: build it with the cargo feature `scripts`";

/// Reads a script and every file that it loads, and runs none of them.
pub(crate) fn read_source(_path: &Path, _shipped: &[(&str, &str)]) -> Result<Source, String> {
    Err(ABSENT.to_owned())
}

/// Touches no file: `path` only names the script in messages.
pub(crate) fn build(_source: Source, _path: Option<PathBuf>) -> Result<Script, String> {
    Err(ABSENT.to_owned())
}

pub(crate) fn activity() -> Activity {
    Activity::default()
}

/// There is no script in this build.
pub(crate) enum Script {}

impl Algorithm for Script {
    type Memory = ();

    fn about(&self) -> About {
        match *self {}
    }

    fn last_round(&self, _params: &Params) -> usize {
        match *self {}
    }

    fn step(&self, _params: &Params, _memory: &mut (), _view: &mut View<'_>) -> Action {
        match *self {}
    }
}
