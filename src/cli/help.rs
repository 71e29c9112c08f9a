//! The top-level help, and the program's name in all help.

use clap::Command;
use std::path::PathBuf;

const LIBRARY: &str = "ringcheck";

pub(super) const OVERVIEW: &str = "\
Examples:
  ringcheck list                                    what there is to check
  ringcheck check time-opt -n 3..6                  holds, for every f up to n-1
  ringcheck check opt -n 6 -f 1 --trace cex.json    violated; writes a counterexample
  ringcheck replay cex.json                         that run, round by round
  ringcheck show cex.json -o cex.html               that run as a web page
  ringcheck new my.star --from opt                  a script to edit, and to check by its path
  ringcheck explain my.star -n 21 -f 1              its phases, and how it will be searched
  ringcheck verify --max-n 4                        the paper's claims, on small rings
  ringcheck threshold opt -f 1 --max-n 12           the largest n that fails
  ringcheck check opt -n 8..10 -f 0,1 --map -       a grid, and a map of its verdicts
  ringcheck worst time-opt -n 3..5 -f 1             the true running time, and a run that takes it
  ringcheck diff opt my.star -n 9 -f 1              whether an edit has changed anything
  ringcheck check rooted -n 8 --certificate proof   keep the proof of a \"holds\"
  ringcheck certify proof                           confirm it, without any search

Exit codes:
  0  holds, or the command did its job
  1  violated, not as recorded, not alike, or not a valid certificate
  2  bad usage or input
  3  incomplete: a limit, a signal, a missing shard, or too coarse an abstraction";

/// A user's binary knows algorithms that `ringcheck` does not, so its help must name that binary.
pub(super) fn under_own_name(command: Command) -> Command {
    let Some(name) = program_name().filter(|name| name != LIBRARY) else { return command };
    let version = format!("({LIBRARY} {})", env!("CARGO_PKG_VERSION"));
    rename_in_examples(command, &name).name(name).version(version)
}

/// `None` for a name that a completion script could not hold.
fn program_name() -> Option<String> {
    let path = PathBuf::from(std::env::args_os().next()?);
    let file = path.file_name()?.to_str()?;
    let name = file.strip_suffix(std::env::consts::EXE_SUFFIX).unwrap_or(file);
    let is_plain = name.chars().all(|char| char.is_ascii_alphanumeric() || "-_.".contains(char));
    (is_plain && name.starts_with(|char: char| char.is_ascii_alphanumeric()) && !name.contains("__"))
        .then(|| name.to_owned())
}

fn rename_in_examples(mut command: Command, name: &str) -> Command {
    if let Some(examples) = command.get_after_help().map(ToString::to_string) {
        command = command.after_help(examples.replace(&format!(" {LIBRARY} "), &format!(" {name} ")));
    }
    command.mut_subcommands(|subcommand| rename_in_examples(subcommand, name))
}
