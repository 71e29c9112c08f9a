//! `threshold`: decide every n for one f, and compare the largest failing n with the claim.

use super::Exit;
use super::arguments::{AlgorithmArguments, LimitArguments, parse_time};
use super::output::{say, say_styled, warn};
use super::traces::TraceFolder;
use crate::catalog::Catalog;
use crate::explore::MAX_SIZE;
use crate::files::{printable, shown};
use crate::program::{Goal, Instance};
use crate::question::{Answer, Checkpoint, Question};
use crate::render;
use crate::simulate::Schedule;
use crate::study::{Search, Searcher, Strategy, Threshold, file_stem, ranges};
use crate::verdict::{Report, Trust, Verdict};
use itertools::Itertools;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  ringcheck threshold opt -f 1                         up to the paper's n = 21, and on while that is cheap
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
    /// The last n to decide, at most 128 [default: the first at which the algorithm claims this f, and on while that is cheap]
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
    let robots = switches.trusted.numbers().fold(robots, usize::max);
    let first = arguments.min_n.unwrap_or(smallest.max(robots));
    let last = arguments.max_n.unwrap_or(claimed_from.unwrap_or(MAX_SIZE).min(MAX_SIZE).max(first));
    if last < first {
        return Err(format!("--max-n {last} leaves nothing to decide: the first n is {first}"));
    }
    Question::check_size("n", last)?;
    let question = |n| {
        let instance = catalog.instance(&arguments.algorithm.request(catalog, n, Some(f))?)?;
        let goal = Goal::of(&instance);
        Question::new(instance, goal)
    };
    let questions: Vec<Question> = (first..=last).map(question).collect::<Result<_, _>>()?;
    arguments.traces.check()?;
    let strategy = strategy(arguments);
    note_unused(arguments, &strategy);
    let searcher = Searcher::new(strategy, arguments.limits.limits())?;
    let mut checkpoint = arguments.checkpoint.as_deref().map(|it| Checkpoint::open(it, &questions)).transpose()?;

    let mut findings = Findings {
        arguments,
        threshold: Threshold::new(first..=last),
        refuting: Vec::new(),
        trusts: Vec::new(),
        largest_failure: None,
    };
    for question in &questions {
        findings.publish(question, searcher.decide(question, checkpoint.as_mut())?)?;
        if searcher.ended().is_some() {
            break;
        }
    }
    let is_decided = findings.threshold.with(Verdict::Incomplete).is_empty();
    let mut stopped_by = None;
    if is_decided
        && arguments.max_n.is_none()
        && let Some(scout) = searcher.scout()?
    {
        for n in last + 1..=MAX_SIZE {
            // A fixed U is too small from some n on, and that is no error here.
            let next = question(n);
            let answer = match &next {
                Ok(question) => scout.decide(question)?.map(|answer| (question, answer)),
                Err(cause) => Err(cause.clone()),
            };
            match answer {
                Ok((question, answer)) => findings.publish(question, answer)?,
                Err(reason) => {
                    stopped_by = Some(reason);
                    break;
                }
            }
        }
        catalog.check_callbacks()?;
    }
    if arguments.json {
        say(findings.json(claimed_from, stopped_by))?;
    } else {
        findings.summarize(claimed_from, stopped_by)?;
    }
    Ok(if is_decided { Exit::Holds } else { Exit::Incomplete })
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

fn row(report: &Report) -> String {
    let detail = match (&report.property, report.round) {
        (Some(property), Some(round)) => {
            format!("{property} in round {round}  {}", report.trace.as_deref().unwrap_or_default())
        }
        _ => report.reason.clone().unwrap_or_else(|| report.trust().to_string()),
    };
    let row = format!("  n = {:<3} {:<10} {:>7.2} s  {detail}", report.subject.n, report.verdict, report.seconds);
    printable(row.trim_end())
}

/// What the command has found so far.
struct Findings<'a> {
    arguments: &'a Arguments,
    threshold: Threshold,
    /// The failing n that the algorithm claims. Its claim is about the paper's model, so no switch can refute it.
    refuting: Vec<usize>,
    /// For each n that was tried.
    trusts: Vec<(usize, Trust)>,
    /// With its trace.
    largest_failure: Option<(Schedule, Option<String>)>,
}

impl Findings<'_> {
    fn publish(&mut self, Question { instance, .. }: &Question, answer: Answer) -> Result<(), String> {
        instance.about.check_callbacks()?;
        let (arguments, mut report) = (self.arguments, answer.report);
        if let Some((schedule, breach)) = answer.counterexample {
            report.trace = arguments.traces.write(&file_stem(instance), &schedule, &breach);
            self.largest_failure = Some((schedule, report.trace.clone()));
            if instance.switches.is_papers_model() && instance.claimed_f() >= instance.f() {
                self.refuting.push(instance.n());
            }
        }
        self.threshold.note(instance.n(), report.verdict);
        self.trusts.push((instance.n(), report.trust()));
        if !arguments.json && instance.n() == *self.threshold.sizes.start() {
            let file = instance.about.script_path().filter(|path| !crate::files::is_dash(path));
            let name = file.map_or(report.subject.algorithm.clone(), shown);
            let reading =
                [report.subject.options_text()].into_iter().chain(arguments.algorithm.switches().flags()).join(" ");
            say(format!("{name}, f = {}  {}", arguments.f, reading.trim_start()).trim_end())?;
        }
        say(if arguments.json { report.to_json() } else { row(&report) })
    }

    /// `stopped_by` says why the n after the range was not decided, if it was tried.
    fn json(&self, claimed_from: Option<usize>, stopped_by: Option<String>) -> Value {
        let (threshold, switches) = (&self.threshold, self.arguments.algorithm.switches());
        let mut summary = json!({
            "f": self.arguments.f,
            "largest_failing_n": threshold.largest_failing_n(),
            "checked_up_to": threshold.checked_up_to(),
            "checked_from": threshold.sizes.start(),
            "undecided": threshold.with(Verdict::Incomplete),
            "claimed_from": claimed_from,
            "range": [threshold.sizes.start(), threshold.sizes.end()],
        });
        if let Some(reason) = stopped_by {
            summary["stopped_by"] = json!(reason);
        }
        if !switches.is_papers_model() {
            summary["switches"] = json!(switches);
        }
        self.trusts.iter().map(|it| it.1.clone()).fold(Trust::NotNeeded, Trust::and).added_to(summary)
    }

    fn summarize(&self, claimed_from: Option<usize>, stopped_by: Option<String>) -> Result<(), String> {
        let line =
            |label: &str, text: String| if text.is_empty() { Ok(()) } else { say(format_args!("{label:<19}{text}")) };
        let (threshold, undecided) = (&self.threshold, self.threshold.with(Verdict::Incomplete));
        say("")?;
        line("fails at n", ranges(threshold.with(Verdict::Violated)))?;
        line("holds at n", ranges(threshold.with(Verdict::Holds)))?;
        line("not certified at n", ranges(self.trusts.iter().filter(|it| it.1.is_in_doubt()).map(|it| it.0)))?;
        line("undecided at n", ranges(undecided.iter().copied()))?;
        let (largest, last) = (threshold.largest_failing_n(), *threshold.sizes.end());
        let caution = if undecided.last().copied() > largest { " so far; an undecided n may fail" } else { "" };
        let largest = largest.map_or("none".to_owned(), |n| n.to_string());
        line("largest failing n", format!("{largest} (of n = {}){caution}", ranges(threshold.sizes.clone())))?;
        let stop = stopped_by.map(|reason| format!("; stopped at {}: {}", last + 1, printable(&reason)));
        let cure = if last < MAX_SIZE { "; --max-n sets the end" } else { "" };
        line("not known", format!("n above {last}{}{cure}", stop.unwrap_or_default()))?;
        line("claimed from n", self.against_claim(claimed_from))?;
        let Some((schedule, trace)) = &self.largest_failure else { return Ok(()) };
        line("counterexample", printable(trace.as_deref().unwrap_or_default()))?;
        say_styled(format_args!("\n{}", render::story(schedule, &Goal::of(&schedule.instance))?.trim_end()))
    }

    fn against_claim(&self, claimed_from: Option<usize>) -> String {
        let Some(from) = claimed_from else { return "never".to_owned() };
        let model = if self.arguments.algorithm.switches().is_papers_model() { "" } else { ", in the paper's model" };
        let inside = ranges(self.refuting.iter().copied());
        let verdict = if inside.is_empty() { inside } else { format!("; the claim is refuted at n = {inside}") };
        format!("{from}{model}{verdict}")
    }
}
