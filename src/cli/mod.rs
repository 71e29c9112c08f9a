//! The command line.

mod arguments;
mod certify;
mod check;
mod completions;
mod cut_short;
mod diff;
mod duration;
mod exit;
mod explain;
mod freeze;
mod help;
mod list;
mod man;
mod map;
mod merge;
mod new;
mod opened;
mod output;
mod regress;
mod replay;
mod show;
mod threshold;
mod traces;
mod verify;
mod worst;

use crate::catalog::Catalog;
use crate::files;
use crate::model::Algorithm;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use exit::Exit;
use std::process::ExitCode;

/// The `ringcheck` commands over the paper's algorithms and any that you add.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     ringcheck::Cli::new().run()
/// }
/// ```
#[must_use]
pub struct Cli {
    catalog: Catalog,
}

#[derive(Parser)]
#[command(name = "ringcheck", version, about, after_help = help::OVERVIEW)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Certify(certify::Arguments),
    Explain(explain::Arguments),
    Verify(verify::Arguments),
    Threshold(threshold::Arguments),
    Worst(worst::Arguments),
    Diff(diff::Arguments),
    Regress(regress::Arguments),
    Replay(replay::Arguments),
    Show(show::Arguments),
    Map(map::Arguments),
    Merge(merge::Arguments),
    New(new::Arguments),
    Freeze(freeze::Arguments),
    List(list::Arguments),
    Completions(completions::Arguments),
    Man(man::Arguments),
}

impl Cli {
    /// The commands, knowing the paper's six algorithms.
    pub fn new() -> Cli {
        Cli { catalog: crate::algorithms::catalog() }
    }

    /// Adds an algorithm. It replaces one of the same name.
    pub fn algorithm(mut self, algorithm: impl Algorithm) -> Cli {
        self.catalog.add(algorithm);
        self
    }

    /// Runs the command that the process's arguments name.
    pub fn run(self) -> ExitCode {
        let command = help::under_own_name(cut_short::with_limit_flags(Arguments::command()));
        let matches = command.clone().try_get_matches().unwrap_or_else(|error| exit_with(&error));
        let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| exit_with(&error));
        let flags = matches.subcommand().map_or(&matches, |(_, flags)| flags);
        let result = cut_short::within_limits(flags, || match arguments.command {
            Command::Completions(arguments) => completions::run(&arguments, command, &self.catalog),
            Command::Man(_) => man::run(command),
            Command::Check(arguments) => check::run(&arguments, &self.catalog),
            Command::Certify(arguments) => certify::run(&arguments, &self.catalog),
            Command::Explain(arguments) => explain::run(&arguments, &self.catalog),
            Command::Verify(arguments) => verify::run(&arguments, &self.catalog),
            Command::Threshold(arguments) => threshold::run(&arguments, &self.catalog),
            Command::Worst(arguments) => worst::run(&arguments, &self.catalog),
            Command::Diff(arguments) => diff::run(&arguments, &self.catalog),
            Command::Map(arguments) => map::run(&arguments),
            Command::Regress(arguments) => regress::run(&arguments, &self.catalog),
            Command::Merge(arguments) => merge::run(&arguments, &self.catalog),
            Command::New(arguments) => new::run(&arguments),
            Command::Freeze(arguments) => freeze::run(&arguments, &self.catalog),
            Command::List(arguments) => list::run(&arguments, &self.catalog),
            Command::Replay(arguments) => replay::run(&arguments, &self.catalog),
            Command::Show(arguments) => show::run(&arguments, &self.catalog),
        });
        let exit = self.catalog.check_callbacks().and(result).unwrap_or_else(|message| {
            output::warn(format_args!("error: {message}"));
            Exit::BadInput
        });
        ExitCode::from(exit as u8)
    }
}

/// Clap quotes a wrong argument as it is, and that may be a file name with control characters.
fn exit_with(error: &clap::Error) -> ! {
    let is_plain = |argument: &str| files::printable(argument) == argument;
    if !error.use_stderr() || std::env::args_os().all(|argument| is_plain(&argument.to_string_lossy())) {
        error.exit();
    }
    output::warn(error.render().to_string().trim_end());
    std::process::exit(Exit::BadInput as i32)
}

impl Default for Cli {
    fn default() -> Cli {
        Cli::new()
    }
}
