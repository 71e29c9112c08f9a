//! `new`: a script to start from.

use super::Exit;
use super::output::say;
use crate::catalog::SCRIPTS;
use crate::files::{is_dash, shown, write_output};
use crate::program::find_name;
use std::path::{Path, PathBuf};

/// Write a script to edit: a short example, or one of the paper's algorithms
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ringcheck new my.star               a short, commented example
  ringcheck new mine.star --from opt  the paper's Opt-Ring-Dispersion")]
pub(super) struct Arguments {
    /// The file to create; its name ends in .star, and - is standard output
    file: PathBuf,
    /// The shipped script to copy
    #[arg(long, value_name = "NAME", default_value = "walk", long_help = names())]
    from: String,
}

fn names() -> String {
    format!("The shipped script to copy: {}", SCRIPTS.map(|(name, _)| name).join(", "))
}

pub(super) fn run(Arguments { file, from }: &Arguments) -> Result<Exit, String> {
    // The paper's names are known to the built-in twins.
    let from = crate::algorithms::catalog().find_named(from).map_or(from.as_str(), |twin| twin.about().name);
    let (from, text) = find_name("script", from, SCRIPTS.map(|script| (script.0, script)))?;
    if is_dash(file) {
        return write_output(file, text.as_bytes()).map(|()| Exit::Holds);
    }
    if !file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("star")) {
        return Err(format!("the name of a script ends in .star: try {}", shown(&file.with_extension("star"))));
    }
    if file.symlink_metadata().is_ok() {
        return Err(format!("{} already exists: choose another name, or remove it", shown(file)));
    }
    // Reports go by this name, and an edited copy must not pass for the original.
    let text = text.replacen(&format!("about(\"{from}\""), &format!("about(\"{}\"", name_for(file)), 1);
    write_output(file, text.as_bytes())?;
    say(format_args!("wrote {}, a copy of {from}: edit it, and give its path to `check`", shown(file)))?;
    Ok(Exit::Holds)
}

fn name_for(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let name = stem.replace(|char: char| !char.is_alphanumeric() && char != '_', "-");
    if SCRIPTS.iter().any(|(shipped, _)| shipped.eq_ignore_ascii_case(&name)) { format!("my-{name}") } else { name }
}
