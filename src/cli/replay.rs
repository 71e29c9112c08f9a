//! `ringcheck replay`: play one scenario in the plain simulator and judge it.

use super::opened::{Opened, ScenarioArguments};
use super::{Exit, output};
use crate::catalog::Catalog;
use crate::files;
use crate::program::Goal;
use crate::render::{Log, Narrator};
use crate::simulate::{Audit, Frame, Schedule};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};
use std::ops::ControlFlow;

/// A run of fewer robot steps than this ends before a progress bar could be read.
const LONG_RUN: usize = 20_000_000;
/// While nothing is printed, a closed pipe is looked for this often.
const QUIET_ROUNDS: usize = 64;

const EXAMPLES: &str = "\
Examples:
  ringcheck replay run.json                   the story, then what changed in each round
  ringcheck replay run.json --full            every robot in every round
  ringcheck replay run.json --lemma gathered  judge a lemma instead of the properties
  ringcheck replay run.json --with my.star    the same adversary against another algorithm
  ringcheck replay run.json --json            the outcome, for scripts

Exit code: 0 if the run holds, 1 if it is violated, 2 for a bad file, 3 at a limit or a signal.";

/// Play a scenario file round by round, and judge the run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// Show every robot in every round, not only what changed
    #[arg(long, conflicts_with = "json")]
    full: bool,
    /// Print the outcome as one line of JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let opened = arguments.scenario.open(catalog)?;
    let Opened { schedule, goal, .. } = &opened;
    check_choices(schedule).map_err(|cause| opened.blame(cause))?;
    match arguments {
        Arguments { json: true, .. } => report(&opened),
        Arguments { full: true, .. } if is_long(schedule) => stream(schedule, goal),
        _ => narrate(schedule, goal, arguments.full),
    }
}

fn is_long(schedule: &Schedule) -> bool {
    schedule.instance.last_round.saturating_mul(schedule.robots.len()) > LONG_RUN
}

fn exit(is_violated: bool) -> Exit {
    if is_violated { Exit::Violated } else { Exit::Holds }
}

/// Whether a choice is on offer shows only in play. This finds out before anything is printed.
fn check_choices(schedule: &Schedule) -> Result<(), String> {
    let last = schedule.rounds.iter().rposition(|round| !round.choices.is_empty()).map_or(0, |index| index + 1);
    schedule.play(false, |frame| if frame.round < last { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
}

/// The story, and then the log. The run is played once for each, as no past round is kept.
fn narrate(schedule: &Schedule, goal: &Goal, full: bool) -> Result<Exit, String> {
    let mut narrator = Narrator::new(schedule, goal);
    play(schedule, |frame| narrator.watch(frame).map_continue(|()| Vec::new()))?;
    let story = narrator.finish()?;
    output::say_styled(format_args!("{}\n", story.for_terminal()))?;
    let mut log = Log::new(schedule, full);
    play(schedule, |frame| ControlFlow::Continue(log.watch(frame)))?;
    Ok(exit(story.is_violated()))
}

/// The log at once, and the story last: whoever pipes a long run to `head` should not wait for its end.
fn stream(schedule: &Schedule, goal: &Goal) -> Result<Exit, String> {
    let (mut log, mut narrator) = (Log::new(schedule, true), Narrator::new(schedule, goal));
    output::say_styled(format_args!("{}\n  The run is long, so its story follows the log.\n", log.title()))?;
    let mut is_decided = false;
    play(schedule, |frame| {
        is_decided = narrator.watch(frame).is_break();
        ControlFlow::Continue(log.watch(frame))
    })?;
    if !is_decided {
        return Ok(Exit::Incomplete);
    }
    let story = narrator.finish()?;
    output::say_styled(format_args!("\n{}", story.for_terminal()))?;
    Ok(exit(story.is_violated()))
}

fn report(Opened { schedule, goal, script_edited, .. }: &Opened) -> Result<Exit, String> {
    let mut audit = Audit::new(&schedule.instance, goal);
    play(schedule, |frame| {
        audit.watch(frame);
        ControlFlow::Continue(Vec::new())
    })?;
    let breach = audit.breach();
    let ends = audit.end.iter().flat_map(|world| world.honest());
    let ends: Map<String, Value> = ends.map(|body| (schedule.label(body.id).to_string(), body.node.into())).collect();
    let properties = audit.violations.iter().map(|it| json!({"property": it.property.name(), "round": it.round}));
    let lemmas =
        audit.broken_lemmas.iter().map(|(it, _)| json!({"lemma": it.name, "round": it.round, "value": it.value}));
    let mut report = json!({
        "verdict": if breach.is_some() { "violated" } else { "holds" },
        "property": breach.map(|breach| breach.name),
        "round": breach.map(|breach| breach.round),
        "final": ends,
        "violations": properties.collect::<Value>(),
        "broken_lemmas": lemmas.collect::<Value>(),
        "skipped_lemmas": audit.skipped_lemmas,
    });
    if let Goal::Lemma(..) = goal {
        report["vacuous"] = audit.vacuous.into();
    }
    if let Some(source) = schedule.instance.about.source() {
        report["script"] = source.main.as_str().into();
    }
    if let Some(edited) = *script_edited {
        report["script_edited"] = edited.into();
    }
    output::say(report)?;
    Ok(exit(breach.is_some()))
}

/// Prints the lines that `watch` returns for each frame, until it breaks off or nobody reads them.
fn play(schedule: &Schedule, mut watch: impl FnMut(&Frame<'_>) -> ControlFlow<(), Vec<String>>) -> Result<(), String> {
    let rounds = schedule.instance.last_round as u64;
    let bar = if is_long(schedule) { ProgressBar::new(rounds) } else { ProgressBar::hidden() };
    bar.set_style(ProgressStyle::with_template("round {pos} of {len} {wide_bar} {eta}").expect("a valid template"));
    let mut printed: Result<(), String> = Ok(());
    let played = schedule.play(false, |frame| {
        let lines = watch(frame)?;
        if !lines.is_empty() {
            printed = bar.suspend(|| output::say_styled(lines.join("\n")));
        }
        bar.set_position(frame.round as u64);
        let is_unread = (!lines.is_empty() || frame.round % QUIET_ROUNDS == 0) && files::reader_is_gone();
        if printed.is_err() || is_unread { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    bar.finish_and_clear();
    played.and(printed)
}
