//! `man`: one manual page for all commands.

use super::Exit;
use super::output::say;
use clap::Command;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use std::io;

const EXAMPLES: &str = "\
Examples:
  ringcheck man | man -l -
  ringcheck man > ~/.local/share/man/man1/ringcheck.1";

/// Print the manual page
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {}

pub(super) fn run(command: Command) -> Result<Exit, String> {
    let page = page(command).map_err(|error| format!("cannot make the manual page: {error}"))?;
    say(String::from_utf8_lossy(&page).trim_end()).map(|()| Exit::Holds)
}

fn page(command: Command) -> io::Result<Vec<u8>> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    write_synopsis(&command, &mut page)?;
    man.render_description_section(&mut page)?;
    write_examples(&command, &mut page)?;
    for subcommand in command.get_subcommands() {
        let (man, mut sections) = (Man::new(subcommand.clone()), Vec::new());
        write_synopsis(subcommand, &mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        let heading = format!("{} {}", command.get_name(), subcommand.get_name()).to_uppercase();
        Roff::new().control("SH", [heading.as_str()]).to_writer(&mut page)?;
        page.extend(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").bytes());
        write_examples(subcommand, &mut page)?;
    }
    Ok(page)
}

/// The usage line of `--help`. Unlike the generated synopsis, it names the values of options.
fn write_synopsis(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let usage = command.clone().render_usage().to_string();
    Roff::new().control("SH", ["SYNOPSIS"]).text([roman(usage.trim_start_matches("Usage: "))]).to_writer(page)
}

/// Unfilled, so that the columns stay.
fn write_examples(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    Roff::new()
        .control("PP", [])
        .control("nf", [])
        .text([roman(examples.to_string())])
        .control("fi", [])
        .to_writer(page)
}
