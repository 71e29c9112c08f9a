//! `freeze`: a script and all that it loads, as one file.

use super::Exit;
use crate::catalog::{Catalog, freeze, is_frozen};
use crate::files::{is_dash, shown, write_output};
use std::path::PathBuf;

/// Write a script and all that it loads as one file, which later edits do not change
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  ringcheck freeze my.star -o my.frozen
  ringcheck check my.frozen -n 21 --checkpoint run/")]
pub(super) struct Arguments {
    /// The path of the script
    script: String,
    /// The file to write; its name ends in .frozen, and - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

pub(super) fn run(Arguments { script, output }: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let about = catalog.find(script)?.about();
    let source =
        about.source().ok_or_else(|| format!("{} is built in, and only a script can be frozen", about.name))?;
    if !is_dash(output) && !is_frozen(output) {
        let name = shown(&output.with_extension("frozen"));
        return Err(format!("the name of a frozen script ends in .frozen: try {name}"));
    }
    write_output(output, freeze(source).as_bytes()).map(|()| Exit::Holds)
}
