//! Putting a command under the backstop, and what it says if that ends it.

use super::Exit;
use super::duration::parse_time;
use super::output::{say, warn};
use crate::question::{self, Limits, Overrun};
use crate::verdict::{Report, Verdict};
use bytesize::ByteSize;
use clap::{Arg, ArgMatches, Command, value_parser};
use serde_json::json;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The names under which clap knows the flags, in every command.
const TIME_LIMIT: &str = "time_limit";
const MEMORY_LIMIT: &str = "memory_limit";
/// These read nothing that a user wrote.
const QUICK_COMMANDS: [&str; 3] = ["completions", "man", "new"];

/// How a command prints the report with an index.
type Printer = Box<dyn Fn(usize, &Report) -> Result<(), String> + Send>;

/// The reports of a command, as they would be with no work done.
struct Owed {
    reports: Vec<Report>,
    /// How many of them it has printed.
    paid: usize,
    print: Printer,
    since: Instant,
}

static OWED: Mutex<Option<Owed>> = Mutex::new(None);

fn owed() -> MutexGuard<'static, Option<Owed>> {
    OWED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives the limits to each command that does not declare them itself.
pub(super) fn with_limit_flags(program: Command) -> Command {
    program.mut_subcommands(|command| {
        if QUICK_COMMANDS.contains(&command.get_name()) || command.get_arguments().any(|it| it.get_id() == TIME_LIMIT) {
            return command;
        }
        let time = Arg::new(TIME_LIMIT).long("time-limit").value_name("TIME").value_parser(parse_time);
        let memory =
            Arg::new(MEMORY_LIMIT).long("memory-limit").value_name("SIZE").value_parser(value_parser!(ByteSize));
        let flags = [
            time.help("Stop as incomplete after this long, such as 90s"),
            memory.help("Stop as incomplete above this much memory [default: 3/4 of what is available]"),
        ];
        command.args(flags.map(|flag| flag.help_heading("Limits")))
    })
}

/// Runs `command` within the limits that its `flags` set.
pub(super) fn within_limits(
    flags: &ArgMatches,
    command: impl FnOnce() -> Result<Exit, String>,
) -> Result<Exit, String> {
    fn given<T: Copy + Send + Sync + 'static>(flags: &ArgMatches, name: &str) -> Option<T> {
        flags.try_get_one(name).ok()?.copied()
    }
    let memory = given::<ByteSize>(flags, MEMORY_LIMIT).map(|size| size.as_u64());
    let limits = Limits { threads: None, time: given::<Duration>(flags, TIME_LIMIT), memory, ..Limits::default() };
    let is_json = given(flags, "json").unwrap_or(false);
    question::with_backstop(limits, |overrun| last_words(overrun, is_json), command)?
}

/// Announces the command's reports. If it is cut short, those that are not [paid](pay) are printed as incomplete.
pub(super) fn owe(reports: Vec<Report>, print: impl Fn(usize, &Report) -> Result<(), String> + Send + 'static) {
    *owed() = Some(Owed { reports, paid: 0, print: Box::new(print), since: Instant::now() });
}

/// Prints the next report by `print`, unless the backstop has done so.
pub(super) fn pay(report: &Report, print: impl FnOnce(&Report) -> Result<(), String>) -> Result<(), String> {
    let mut owed = owed();
    if let Some(owed) = &mut *owed {
        (owed.paid, owed.since) = (owed.paid + 1, Instant::now());
    }
    if report.verdict == Verdict::Violated {
        note_violation();
    }
    print(report)
}

/// A violation decides the exit code, even if the command is cut short later.
pub(super) fn note_violation() {
    question::exit_code_if_cut_short(Exit::Violated as u8);
}

fn last_words(overrun: &Overrun, is_json: bool) {
    let mut stage = question::abandon_progress();
    let reason = match overrun {
        Overrun::Limit(reason) => reason,
        Overrun::Mistake(mistake) => return warn(format_args!("error: {mistake}")),
    };
    warn(format_args!("cut short: {reason}"));
    // The lock is never given back, so that the command cannot print a report as well.
    let Some(Owed { reports, paid, print, since }) = &mut **Box::leak(Box::new(owed())) else {
        if is_json {
            let _ = say(json!({"verdict": "incomplete", "conclusive": false, "reason": reason}));
        }
        return;
    };
    let mut seconds = since.elapsed().as_micros() as f64 / 1e6;
    for (index, report) in reports.iter_mut().enumerate().skip(*paid) {
        (report.reason, report.seconds) = (Some(reason.clone()), std::mem::take(&mut seconds));
        report.stages.extend(stage.take());
        report.checksum = report.shard.map(|_| report.digest());
        // There is nobody left to tell of an error.
        let _ = print(index, report);
    }
}
