//! `explain`: what the checker derives from an algorithm, and the plan that it makes.

use super::arguments::{AlgorithmArguments, LimitArguments};
use super::{Exit, output};
use crate::catalog::Catalog;
use crate::program::Goal;
use crate::question::Question;
use crate::verdict::{Report, StageReport, StageResult};

const EXAMPLES: &str = "\
Examples:
  ringcheck explain opt -n 38 -f 2 --set sweep-sense=reset
  ringcheck explain my.star -n 21 -f 1

It gives no verdict: use `check` for that. Exit code: 0 done, 2 bad input, 3 stopped by a limit.";

/// Print an algorithm's phases, memories and IDs, and what makes it costly to check
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The number of nodes, from 3 to 128
    #[arg(short, allow_negative_numbers = true)]
    n: usize,
    /// The most Byzantine robots [default: the most that the algorithm claims]
    #[arg(short, allow_negative_numbers = true)]
    f: Option<usize>,
    #[command(flatten)]
    algorithm: AlgorithmArguments,
    /// Plan for one of the algorithm's lemmas instead of the properties
    #[arg(long, value_name = "NAME")]
    lemma: Option<String>,
    #[command(flatten)]
    limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    Question::check_size("n", arguments.n)?;
    let instance = catalog.instance(&arguments.algorithm.request(catalog, arguments.n, arguments.f)?)?;
    let goal =
        arguments.lemma.as_ref().map_or_else(|| Ok(Goal::of(&instance)), |it| Goal::lemma(&instance, it, None))?;
    let question = Question::new(instance, goal)?;
    let explanation = arguments.limits.runner()?.explain(&question)?;
    let mut lines = vec![Report::blank(&question.instance, &question.goal).subject.to_string(), "\nPhases".to_owned()];
    lines.extend(explanation.program.iter().map(|line| format!("  {line}")));
    lines.push("\nPlan".to_owned());
    lines.extend(explanation.proof.iter().map(|proof| format!("  A proof is at hand: {proof}.")));
    lines.extend(explanation.plan.iter().map(|stage| format!("  {}: {}", stage.stage, outlook(stage))));
    lines.extend(explanation.is_proved.then(|| "  This leaves nothing to search.".to_owned()));
    lines.extend(explanation.advice.iter().map(|advice| format!("\nNote: {advice}")));
    lines.extend(explanation.halted.iter().map(|reason| format!("\nIncomplete: {reason}")));
    output::say(lines.join("\n"))?;
    Ok(if explanation.halted.is_some() { Exit::Incomplete } else { Exit::Holds })
}

fn outlook(stage: &StageReport) -> String {
    let classes = match stage.classes {
        Some(1) => "1 class".to_owned(),
        Some(classes) => format!("{classes} classes"),
        None => "too many classes to count".to_owned(),
    };
    match stage.result {
        StageResult::Proved => format!("done, in {classes}"),
        StageResult::Unfinished | StageResult::Violated => format!("to search, in {classes}"),
        StageResult::Replaced => format!("given up ({})", stage.reason.as_deref().unwrap_or("it was replaced")),
    }
}
