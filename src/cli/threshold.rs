//! `threshold`: decide every n for one f, and compare the largest failing n with the claim.

use super::Exit;
use super::arguments::{AlgorithmArguments, LimitArguments, parse_time};
use super::output::{say, say_styled, warn};
use super::traces::TraceFolder;
use crate::catalog::Catalog;
use crate::explore::MAX_SIZE;
use crate::files::{printable, shown};
use crate::program::{Goal, Instance};
use crate::question::{Checkpoint, Question};
use crate::render;
use crate::simulate::Schedule;
use crate::study::{Search, Searcher, Strategy, Threshold, file_stem, ranges};
use crate::verdict::{Report, Verdict};
use itertools::Itertools;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  ringcheck threshold opt -f 1                         up to the paper's n = 21
  ringcheck threshold opt -f 2 --set sweep-sense=reset --checkpoint run/
  ringcheck threshold opt -f 3 --min-n 25 --max-n 32 --search guided --seed 7

Exit code: 0 every n is decided, 2 bad input, 3 some n is not.";

/// From this f on, exhaustion may be out of reach at some n.
const LARGE_F: usize = 3;
const CLIMBS: u64 = 256;
const TIME_PER_N_AT_LARGE_F: Duration = Duration::from_secs(60);

/// Find the largest n at which an algorithm fails for a given f
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The most Byzantine robots, as the program is told
    #[arg(short)]
    f: usize,
    /// The first n to decide [default: the smallest ring that holds the robots, one of them honest]
    #[arg(long, value_name = "N")]
    min_n: Option<usize>,
    /// The last n to decide, at most 128 [default: the first at which the algorithm claims this f]
    #[arg(long, value_name = "N")]
    max_n: Option<usize>,
    #[command(flatten)]
    algorithm: AlgorithmArguments,
    /// How to decide each n [default: exhaustive; from f = 3 on, both if --seed or --climbs is given]
    #[arg(long, value_name = "HOW")]
    search: Option<Searches>,
    /// The seed of the guided search
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How often the guided search starts afresh for each n
    #[arg(long, default_value_t = CLIMBS, value_parser = clap::value_parser!(u64).range(1..))]
    climbs: u64,
    /// Leave an n incomplete after this long [default: none, and 60s from f = 3 on unless --search is exhaustive]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time_per_n: Option<Duration>,
    /// Save the progress of exhaustive searches in this directory, and resume from it
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    traces: TraceFolder,
    /// Print one line of JSON for each n, then one with the threshold
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Searches {
    /// Cover every run
    Exhaustive,
    /// Look for a counterexample only; never says "holds"
    Guided,
    /// Guided first, then exhaustive
    Both,
}

impl Arguments {
    fn tunes_guided_search(&self) -> bool {
        (self.seed, self.climbs) != (0, CLIMBS)
    }
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let (f, program) = (arguments.f, catalog.find(&arguments.algorithm.algorithm)?);
    let switches = arguments.algorithm.switches();
    let smallest = f.saturating_add(1).max(3);
    let claimed_from = (smallest..=Instance::MAX_SIZE).find(|&n| program.claimed_f(n) >= f);
    let robots = switches.k.unwrap_or(switches.faulty.unwrap_or(f).saturating_add(1));
    let first = arguments.min_n.unwrap_or(smallest.max(robots));
    let last = arguments.max_n.unwrap_or(claimed_from.unwrap_or(MAX_SIZE).min(MAX_SIZE).max(first));
    if last < first {
        return Err(format!("--max-n {last} leaves nothing to decide: the first n is {first}"));
    }
    Question::check_size("n", last)?;
    let question = |n| {
        Question::new(catalog.instance(&arguments.algorithm.request(catalog, n, Some(f))?)?, Goal::all_properties())
    };
    let questions: Vec<Question> = (first..=last).map(question).collect::<Result<_, _>>()?;
    arguments.traces.check()?;
    let strategy = strategy(arguments);
    note_unused(arguments, &strategy);
    let searcher = Searcher::new(strategy, arguments.limits.limits())?;
    let mut checkpoint = arguments.checkpoint.as_deref().map(|it| Checkpoint::open(it, &questions)).transpose()?;

    let mut threshold = Threshold::new(first..=last);
    let mut largest_failure: Option<(Schedule, Option<String>)> = None;
    for question in &questions {
        let answer = searcher.decide(question, checkpoint.as_mut())?;
        question.instance.about.check_callbacks()?;
        let mut report = answer.report;
        if let Some((schedule, breach)) = answer.counterexample {
            report.trace = arguments.traces.write(&file_stem(&schedule.instance), &schedule, &breach);
            largest_failure = Some((schedule, report.trace.clone()));
        }
        threshold.note(report.subject.n, report.verdict);
        if !arguments.json && report.subject.n == first {
            let file = question.instance.about.script_path().filter(|path| !crate::files::is_dash(path));
            let name = file.map_or(report.subject.algorithm.clone(), shown);
            let reading = [report.subject.options_text()].into_iter().chain(switches.flags()).join(" ");
            say(format!("{name}, f = {f}  {}", reading.trim_start()).trim_end())?;
        }
        say(if arguments.json { report.to_json() } else { row(&report) })?;
        if searcher.ended().is_some() {
            break;
        }
    }

    let undecided = threshold.with(Verdict::Incomplete);
    if arguments.json {
        let mut summary = serde_json::json!({
            "f": f,
            "largest_failing_n": threshold.largest_failing_n(),
            "checked_up_to": threshold.checked_up_to(),
            "checked_from": first,
            "undecided": undecided,
            "claimed_from": claimed_from,
        });
        if !switches.is_papers_model() {
            summary["switches"] = serde_json::json!(switches);
        }
        say(summary)?;
    } else {
        summarize(&threshold, &against_claim(&threshold, &questions, claimed_from), largest_failure)?;
    }
    Ok(if undecided.is_empty() { Exit::Holds } else { Exit::Incomplete })
}

fn strategy(arguments: &Arguments) -> Strategy {
    let is_large = arguments.f >= LARGE_F;
    let guided = Search::Guided { seed: arguments.seed, climbs: arguments.climbs };
    let wants_guided = is_large && arguments.tunes_guided_search();
    let choice = arguments.search.unwrap_or(if wants_guided { Searches::Both } else { Searches::Exhaustive });
    let searches = match choice {
        Searches::Exhaustive => vec![Search::Exhaustive],
        Searches::Guided => vec![guided],
        Searches::Both => vec![guided, Search::Exhaustive],
    };
    let default_time = (is_large && arguments.search != Some(Searches::Exhaustive)).then_some(TIME_PER_N_AT_LARGE_F);
    Strategy { searches, time_per_n: arguments.time_per_n.or(default_time) }
}

fn note_unused(arguments: &Arguments, strategy: &Strategy) {
    match strategy.searches[..] {
        [Search::Exhaustive] if arguments.tunes_guided_search() => {
            warn("note: --seed and --climbs have no effect, as the search is exhaustive; see --search");
        }
        [Search::Guided { .. }] if arguments.checkpoint.is_some() => {
            warn("note: --checkpoint saves nothing of a guided search; see --search");
        }
        _ => {}
    }
}

/// The algorithm's claim is about the paper's model, so a failure under a switch does not refute it.
fn against_claim(threshold: &Threshold, questions: &[Question], claimed_from: Option<usize>) -> String {
    let Some(from) = claimed_from else { return "never".to_owned() };
    let failing = threshold.with(Verdict::Violated);
    let instances = || questions.iter().map(|question| &question.instance);
    let is_claimed = |instance: &&Instance| instance.switches.is_papers_model() && instance.claimed_f() >= instance.f();
    let inside = ranges(instances().filter(is_claimed).map(Instance::n).filter(|n| failing.contains(n)));
    let model = if instances().all(|it| it.switches.is_papers_model()) { "" } else { ", in the paper's model" };
    let verdict = if inside.is_empty() { inside } else { format!("; the claim is refuted at n = {inside}") };
    format!("{from}{model}{verdict}")
}

fn row(report: &Report) -> String {
    let detail = match (&report.property, report.round) {
        (Some(property), Some(round)) => {
            format!("{property} in round {round}  {}", report.trace.as_deref().unwrap_or_default())
        }
        _ => report.reason.clone().unwrap_or_default(),
    };
    let row = format!("  n = {:<3} {:<10} {:>7.2} s  {detail}", report.subject.n, report.verdict, report.seconds);
    printable(row.trim_end())
}

fn summarize(
    threshold: &Threshold,
    claimed: &str,
    largest_failure: Option<(Schedule, Option<String>)>,
) -> Result<(), String> {
    let line =
        |label: &str, text: String| if text.is_empty() { Ok(()) } else { say(format_args!("{label:<19}{text}")) };
    let (failing, undecided) = (threshold.with(Verdict::Violated), threshold.with(Verdict::Incomplete));
    say("")?;
    line("fails at n", ranges(failing.iter().copied()))?;
    line("holds at n", ranges(threshold.with(Verdict::Holds)))?;
    line("undecided at n", ranges(undecided.iter().copied()))?;
    let largest = threshold.largest_failing_n();
    let caution = if undecided.last().copied() > largest { " so far; an undecided n may fail" } else { "" };
    let among = format!("(of {})", ranges(threshold.sizes.clone()));
    line("largest failing n", format!("{} {among}{caution}", largest.map_or("none".to_owned(), |n| n.to_string())))?;
    line("claimed from n", claimed.to_owned())?;
    let Some((schedule, trace)) = largest_failure else { return Ok(()) };
    line("counterexample", printable(&trace.unwrap_or_default()))?;
    say_styled(format_args!("\n{}", render::story(&schedule, &Goal::all_properties())?.trim_end()))
}
