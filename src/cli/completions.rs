//! `completions`: a script with which a shell completes commands, options and names.

use super::Exit;
use super::output::say;
use crate::catalog::Catalog;
use crate::explore::Reduction;
use crate::program::Property;
use clap::{Arg, Command};
use clap_complete::Shell;

const EXAMPLES: &str = "\
Examples:
  ringcheck completions bash > ~/.local/share/bash-completion/completions/ringcheck
  ringcheck completions zsh > ~/.zfunc/_ringcheck
  ringcheck completions fish > ~/.config/fish/completions/ringcheck.fish";

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The shell
    shell: Shell,
}

pub(super) fn run(arguments: &Arguments, command: Command, catalog: &Catalog) -> Result<Exit, String> {
    let mut command = command.mut_subcommands(|subcommand| subcommand.mut_args(|it| with_names(it, catalog)));
    let (name, mut script) = (command.get_name().to_owned(), Vec::new());
    clap_complete::generate(arguments.shell, &mut command, name, &mut script);
    say(String::from_utf8_lossy(&script).trim_end()).map(|()| Exit::Holds)
}

/// The parser itself takes any text, as it knows aliases and suggests the nearest name.
fn with_names(argument: Arg, catalog: &Catalog) -> Arg {
    let names: Vec<&'static str> = match argument.get_id().as_str() {
        "algorithm" | "old" | "new" => catalog.programs().iter().map(|program| program.about().name).collect(),
        "properties" => Property::ALL.map(Property::name).into(),
        "without" => Reduction::ALL.map(Reduction::name).into(),
        _ => return argument,
    };
    argument.value_parser(names)
}
