//! `ringcheck replay`: play one scenario in the plain simulator and judge it.

use super::{Exit, output};
use crate::program::{Catalog, Goal};
use crate::render::{Log, Narrator};
use crate::scenario;
use crate::simulate::{Audit, Frame, Script};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Map, Value, json};
use std::ops::ControlFlow;
use std::path::PathBuf;

/// A run of fewer robot steps than this ends before a progress bar could be read.
const LONG_RUN: usize = 20_000_000;

const EXAMPLES: &str = "\
Examples:
  ringcheck replay run.json                   what changed in each round, then the story
  ringcheck replay run.json --full            every robot in every round
  ringcheck replay run.json --lemma gathered  judge a lemma instead of the properties
  ringcheck replay run.json --json            the outcome, for scripts

Exit code: 0 if the run holds, 1 if it is violated, 2 for a bad file.";

/// Play a scenario file round by round, and judge the run
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A counterexample, or a run that you typed
    scenario: PathBuf,
    /// Judge this lemma instead of the three properties
    #[arg(long, value_name = "NAME")]
    lemma: Option<String>,
    /// Show every robot in every round, not only what changed
    #[arg(long, conflicts_with = "json")]
    full: bool,
    /// Print the outcome as one line of JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let script = scenario::read(&arguments.scenario, catalog)?;
    let goal = goal(&script, arguments.lemma.as_deref())?;
    check_choices(&script).map_err(|cause| format!("{}: {cause}", arguments.scenario.display()))?;
    let violated = if arguments.json { report(&script, &goal)? } else { narrate(&script, &goal, arguments.full)? };
    Ok(if violated { Exit::Violated } else { Exit::Holds })
}

pub(super) fn goal(script: &Script, lemma: Option<&str>) -> Result<Goal, String> {
    lemma.map_or(Ok(Goal::all_properties()), |name| Goal::lemma(&script.instance, name, None))
}

/// Whether a choice is on offer shows only in play. This finds out before anything is printed.
fn check_choices(script: &Script) -> Result<(), String> {
    let last = script.rounds.iter().rposition(|round| !round.choices.is_empty()).map_or(0, |index| index + 1);
    script.play(false, |frame| if frame.round < last { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
}

/// Returns whether the goal is violated. The story comes last, where a terminal leaves it in view.
fn narrate(script: &Script, goal: &Goal, full: bool) -> Result<bool, String> {
    let (mut log, mut narrator) = (Log::new(script, full), Narrator::new(script, goal));
    play(script, |frame| {
        narrator.watch(frame);
        log.watch(frame)
    })?;
    let story = narrator.finish()?;
    output::say_styled(format_args!("\n{}", story.for_terminal()))?;
    Ok(story.is_violated())
}

/// Returns whether the goal is violated.
fn report(script: &Script, goal: &Goal) -> Result<bool, String> {
    let mut audit = Audit::new(&script.instance, goal);
    play(script, |frame| {
        audit.watch(frame);
        Vec::new()
    })?;
    let breach = audit.breach();
    let ends = audit.end.iter().flat_map(|world| world.honest());
    let ends: Map<String, Value> = ends.map(|body| (script.label(body.id).to_string(), body.node.into())).collect();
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
    output::say(report)?;
    Ok(breach.is_some())
}

/// Plays to the end, and prints the lines that `watch` returns for each frame.
fn play(script: &Script, mut watch: impl FnMut(&Frame<'_>) -> Vec<String>) -> Result<(), String> {
    let rounds = script.instance.last_round;
    let is_long = rounds.saturating_mul(script.instance.n()) > LONG_RUN;
    let bar = if is_long { ProgressBar::new(rounds as u64) } else { ProgressBar::hidden() };
    bar.set_style(ProgressStyle::with_template("round {pos} of {len} {wide_bar} {eta}").expect("a valid template"));
    let mut printed: Result<(), String> = Ok(());
    let played = script.play(false, |frame| {
        let lines = watch(frame);
        if !lines.is_empty() {
            printed = bar.suspend(|| output::say_styled(lines.join("\n")));
        }
        bar.set_position(frame.round as u64);
        if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    bar.finish_and_clear();
    played.and(printed)
}
