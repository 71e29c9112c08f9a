//! The algorithms that a binary knows by name, and the scripts that it reads.

mod frozen;
mod lookup;
#[cfg(not(feature = "scripts"))]
#[path = "no_scripts.rs"]
mod script;
mod shipped;

#[cfg(feature = "scripts")]
use ringcheck_script as script;

pub(crate) use frozen::{freeze, is_frozen};
pub(crate) use lookup::Catalog;
pub(crate) use script::activity;
pub(crate) use shipped::SCRIPTS;

/// Reads a script and every file that it loads, and runs none of them.
pub(crate) fn read_source(path: &std::path::Path) -> Result<crate::model::Source, String> {
    script::read_source(path, &SCRIPTS)
}
