//! `check`: decide an algorithm for each n of a range.

use super::Exit;
use super::arguments::{AlgorithmArguments, LimitArguments, parse_sizes};
use super::traces::Traces;
use crate::catalog::Catalog;
use crate::explore::{Reduction, Reductions};
use crate::program::Goal;
use crate::question::{Answer, Checkpoint, Question};
use crate::scenario;
use crate::verdict::Shard;
use std::ops::RangeInclusive;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  ringcheck check time-opt -n 3..6                     every f up to n-1
  ringcheck check opt -n 21 -f 1 --trace cex.json      the paper's first Byzantine case
  ringcheck check my.star -n 21 -f 1 --checkpoint run/ --time-limit 8h
  ringcheck check opt -n 21 --lemma members
  ringcheck check time-opt -n 6 --crash -k 4           another model
  ringcheck check my.star -n 5                         an algorithm in a script

Exit code: 0 holds, 1 violated, 2 bad input, 3 incomplete.";

/// Check an algorithm against every initial configuration and every adversary
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The number of nodes, and of robots unless -k is given, from 3 to 128, or a range that includes both ends
    #[arg(short, value_name = "N|A..B", value_parser = parse_sizes, allow_negative_numbers = true)]
    n: RangeInclusive<usize>,
    /// The most Byzantine robots [default: the most that the algorithm claims]
    #[arg(short, allow_negative_numbers = true)]
    f: Option<usize>,
    #[command(flatten)]
    algorithm: AlgorithmArguments,
    /// Check only this property; may be repeated [default: all three]
    #[arg(long = "property", value_name = "NAME")]
    properties: Vec<String>,
    /// Check one of the algorithm's lemmas instead of the properties
    #[arg(long, value_name = "NAME", conflicts_with = "properties")]
    lemma: Option<String>,
    /// Enumerate every concrete state; for tiny n only
    #[arg(long)]
    no_reduction: bool,
    /// Switch off one reduction, as `list` names it; may be repeated
    #[arg(long, value_name = "REDUCTION", value_delimiter = ',', value_parser = Reduction::parse)]
    #[arg(conflicts_with = "no_reduction")]
    without: Vec<Reductions>,
    /// Write the counterexample here; - is standard output [default: a new file cex-ALGORITHM-nN-fF.json]
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print one line of JSON for each n
    #[arg(long)]
    json: bool,
    /// Save progress in this directory, and resume from it
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,
    /// Do share I of N, counted from 0; `merge` combines the JSON reports
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let questions: Vec<Question> =
        arguments.n.clone().map(|n| question(arguments, catalog, n)).collect::<Result<_, _>>()?;
    arguments.checkpoint.as_deref().inspect(|directory| Checkpoint::reserve(directory));
    let mut traces = Traces::new(arguments.trace.clone(), arguments.json)?;
    let runner = arguments.limits.runner()?;
    let mut checkpoint = arguments.checkpoint.as_deref().map(|it| Checkpoint::open(it, &questions)).transpose()?;
    let mut exit = Exit::Holds;
    for question in &questions {
        let mut answer = runner.decide(question, checkpoint.as_mut())?;
        if question.shard.is_some() {
            prepare_for_merge(&mut answer, &arguments.n);
        }
        exit = exit.and(traces.publish(answer.report, answer.counterexample.as_ref(), &question.goal)?);
    }
    Ok(exit)
}

fn prepare_for_merge(Answer { report, counterexample, .. }: &mut Answer, sizes: &RangeInclusive<usize>) {
    let scenario = counterexample.as_ref().map(|(schedule, breach)| scenario::to_json(schedule, Some(breach)));
    report.scenario = scenario.and_then(|json| serde_json::from_str(&json).ok());
    report.sizes = Some((*sizes.start(), *sizes.end()));
    report.checksum = Some(report.digest());
}

fn question(arguments: &Arguments, catalog: &Catalog, n: usize) -> Result<Question, String> {
    Question::check_size("n", n)?;
    let instance = catalog.instance(&arguments.algorithm.request(catalog, n, arguments.f)?)?;
    let goal = match &arguments.lemma {
        Some(lemma) => Goal::lemma(&instance, lemma, None)?,
        None => Goal::properties(&arguments.properties)?,
    };
    let allowed = arguments.without.iter().copied().fold(Reductions::ALL, Reductions::except);
    let reductions = (!arguments.no_reduction).then_some(allowed);
    Ok(Question { reductions, shard: arguments.shard, ..Question::new(instance, goal)? })
}
