//! `check`: decide an algorithm for each instance of a grid.

use super::Exit;
use super::arguments::{GridArguments, LimitArguments};
use super::cut_short;
use super::map::MapFile;
use super::output::{say, warn};
use super::traces::{TraceFolder, Traces};
use crate::catalog::Catalog;
use crate::certificate::Certificate;
use crate::explore::{Reduction, Reductions};
use crate::program::{Goal, Instance};
use crate::question::{Answer, Checkpoint, Question};
use crate::study::{Cell, Map, MapFormat, Point, csv, file_stem};
use crate::verdict::{Report, Shard};
use crate::{files, scenario};
use itertools::Itertools;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  ringcheck check time-opt -n 3..6                     every f up to n-1
  ringcheck check opt -n 21 -f 1 --trace cex.json      the paper's first Byzantine case
  ringcheck check my.star -n 21 -f 1 --checkpoint run/ --time-limit 8h
  ringcheck check opt -n 21 --lemma members
  ringcheck check time-opt -n 6 --crash -k 4           another model
  ringcheck check opt -n 4,6,8 -f 0..2 --map map.svg   a grid, and a map of its verdicts
  ringcheck check guarded -n 3f+2 -f 1..3 --csv
  ringcheck check my.star -n 5                         an algorithm in a script

Exit code: 0 holds, 1 violated, 2 bad input, 3 incomplete.";

/// Check an algorithm against every initial configuration and every adversary
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("traces", |it| it.requires("csv").help("With --csv, write counterexamples in this directory")))]
pub(super) struct Arguments {
    #[command(flatten)]
    grid: GridArguments,
    /// Check only this property; may be repeated [default: all of the algorithm's goal]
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
    /// Write the certificate of a "holds" here, for `certify`; a further instance gets a new file beside it
    #[arg(long, value_name = "FILE", conflicts_with = "no_certify")]
    certificate: Option<PathBuf>,
    /// Print one line of JSON for each instance
    #[arg(long)]
    json: bool,
    /// Also tell how the search went: its stages, reductions and states
    #[arg(long, short)]
    verbose: bool,
    /// Print a header, and one row of CSV for each instance
    #[arg(long, conflicts_with_all = ["json", "trace", "shard"])]
    csv: bool,
    #[command(flatten)]
    folder: TraceFolder,
    /// Write a map of the verdicts: as a LaTeX table to FILE.tex, as SVG to FILE.svg, or as text to FILE.txt or -
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    map: Option<PathBuf>,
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
    let points = arguments.grid.points(catalog)?;
    let questions: Vec<Question> =
        points.iter().map(|point| question(arguments, point.instance.clone())).collect::<Result<_, _>>()?;
    let shard_sizes = arguments.shard.map(|_| range_of_sizes(&points)).transpose()?;
    let batches = batches(&questions, arguments.checkpoint.as_deref());
    batches.iter().filter_map(|(_, directory)| directory.as_deref()).for_each(Checkpoint::reserve);
    let mut output = Output::new(arguments)?;
    output.announce(&points, &questions, shard_sizes);
    let runner = arguments.limits.runner()?;
    let (mut exit, mut points) = (Exit::Holds, points.iter());
    for (batch, directory) in batches {
        let mut checkpoint = directory.map(|it| Checkpoint::open(&it, batch)).transpose()?;
        for (question, point) in batch.iter().zip(&mut points) {
            let mut answer = runner.decide(question, checkpoint.as_mut())?;
            output.write_certificate(&mut answer, question);
            if let Some(sizes) = shard_sizes {
                prepare_for_merge(&mut answer, sizes);
            }
            exit = exit.and(output.publish(answer, question, &series(point, &question.goal))?);
        }
    }
    output.finish(questions.len()).map(|()| exit)
}

/// The questions that share a checkpoint, with its directory. A checkpoint tells its questions apart by n alone, so
/// where an n comes twice, each question gets a directory of its own within the one that the user named.
fn batches<'a>(questions: &'a [Question], directory: Option<&Path>) -> Vec<(&'a [Question], Option<PathBuf>)> {
    let repeats_a_size = !questions.iter().map(|question| question.instance.n()).all_unique();
    match directory.filter(|&it| repeats_a_size && !files::is_dash(it)) {
        Some(directory) => {
            questions.chunks(1).map(|one| (one, Some(directory.join(file_stem(&one[0].instance))))).collect()
        }
        None => vec![(questions, directory.map(Path::to_owned))],
    }
}

/// The first and the last n. `merge` expects one report on each n between them.
fn range_of_sizes(points: &[Point]) -> Result<(usize, usize), String> {
    let sizes = points.iter().map(|point| point.instance.n()).sorted().collect_vec();
    if sizes.windows(2).any(|pair| pair[0] + 1 != pair[1]) {
        return Err(
            "--shard takes one n or a range of n, with one instance for each; shard a grid row by row".to_owned()
        );
    }
    Ok((sizes[0], sizes[sizes.len() - 1]))
}

/// A map's title must not pass off one lemma or property as the whole check.
fn series(point: &Point, goal: &Goal) -> String {
    match goal {
        Goal::Lemma(_, lemma) => format!("{}, lemma {}", point.series, lemma.name),
        _ if goal.names() == Goal::of(&point.instance).names() => point.series.clone(),
        _ => format!("{}, only {}", point.series, goal.names().join(" and ")),
    }
}

/// Where the answers go.
struct Output<'a> {
    arguments: &'a Arguments,
    traces: Traces,
    map: Map,
    map_file: Option<MapFile<'a>>,
    /// Whether standard output is for people, and not for JSON, CSV or a trace.
    is_for_people: bool,
    has_written_a_certificate: bool,
}

impl<'a> Output<'a> {
    /// Fails now if a file could not be written later.
    fn new(arguments: &'a Arguments) -> Result<Output<'a>, String> {
        let is_for_people =
            !(arguments.json || arguments.csv || arguments.trace.as_deref().is_some_and(files::is_dash));
        if !is_for_people && arguments.map.as_deref().is_some_and(files::is_dash) {
            return Err("--map - cannot share standard output with --json, --csv or --trace -; name a file".to_owned());
        }
        if arguments.csv {
            arguments.folder.check()?;
        }
        if arguments.certificate.as_deref().is_some_and(files::is_dash) {
            return Err(
                "--certificate takes a file, as standard output is the report's; write ./- for that name".to_owned()
            );
        }
        arguments.certificate.as_deref().map(files::check_output).transpose()?;
        let traces = Traces::new(arguments.trace.clone(), arguments.json, arguments.verbose)?;
        let map_file = arguments.map.as_deref().map(|path| MapFile::new(path, None)).transpose()?;
        Ok(Output { arguments, traces, map: Map::default(), map_file, is_for_people, has_written_a_certificate: false })
    }

    /// So that every question gets its report, even if the command is cut short.
    fn announce(&self, points: &[Point], questions: &[Question], sizes: Option<(usize, usize)>) {
        let blank = |it: &Question| Report { shard: it.shard, sizes, ..Report::blank(&it.instance, &it.goal) };
        let (blanks, traces) = (questions.iter().map(blank).collect(), self.traces.clone());
        if self.arguments.csv {
            let series = points.iter().zip(questions).map(|(point, it)| series(point, &it.goal)).collect_vec();
            cut_short::owe(blanks, move |index, report| say_row(report, &series[index], index == 0));
        } else {
            cut_short::owe(blanks, move |_, report| traces.tell_report(report));
        }
    }

    /// Only the file that the user named is ever replaced, and only once. A failure does not cost the verdict.
    fn write_certificate(&mut self, Answer { report, proof, .. }: &mut Answer, question: &Question) {
        let Some(path) = &self.arguments.certificate else { return };
        let Some(proof) = proof else {
            return warn(format_args!("note: there is no certificate for {}", report.subject));
        };
        let json = Certificate::new(&question.instance, &question.goal, proof).to_json();
        let written = if std::mem::replace(&mut self.has_written_a_certificate, true) {
            let (stem, extension) =
                (path.file_stem().unwrap_or_default(), path.extension().unwrap_or("proof".as_ref()));
            let name = format!("{}-n{}.{}", stem.display(), report.subject.n, extension.display());
            files::write_new(&path.with_file_name(name), &json)
        } else {
            files::write_output(path, &json).map(|()| path.clone())
        };
        let written = written.inspect_err(|error| warn(format_args!("warning: {error}")));
        report.certificate = written.ok().map(|path| path.display().to_string());
    }

    fn publish(&mut self, answer: Answer, question: &Question, series: &str) -> Result<Exit, String> {
        let (Answer { mut report, counterexample, .. }, is_first) = (answer, self.map.is_empty());
        self.map.add(series, Cell::of(&report))?;
        if !self.arguments.csv {
            return self.traces.publish(report, counterexample.as_ref(), &question.goal);
        }
        let (folder, stem) = (&self.arguments.folder, file_stem(&question.instance));
        report.trace = counterexample.and_then(|(schedule, breach)| folder.write(&stem, &schedule, &breach));
        cut_short::pay(&report, |report| say_row(report, series, is_first)).map(|()| report.verdict.into())
    }

    fn finish(self, instances: usize) -> Result<(), String> {
        let arguments = self.arguments;
        // A shard has no verdicts, and `--map -` prints the map anyway.
        let wants_map =
            instances > 1 && arguments.shard.is_none() && !arguments.map.as_deref().is_some_and(files::is_dash);
        if wants_map && self.is_for_people && std::io::stdout().is_terminal() {
            say(format_args!("\n{}", self.map.draw(MapFormat::Text).trim_end()))?;
        }
        self.map_file.map_or(Ok(()), |file| file.write(&self.map))
    }
}

fn say_row(report: &Report, series: &str, is_first: bool) -> Result<(), String> {
    if is_first {
        say(csv::HEADER)?;
    }
    say(csv::row(report, series))
}

fn prepare_for_merge(Answer { report, counterexample, .. }: &mut Answer, sizes: (usize, usize)) {
    let scenario = counterexample.as_ref().map(|(schedule, breach)| scenario::to_json(schedule, Some(breach)));
    report.scenario = scenario.and_then(|json| serde_json::from_str(&json).ok());
    report.sizes = Some(sizes);
    report.checksum = Some(report.digest());
}

fn question(arguments: &Arguments, instance: Instance) -> Result<Question, String> {
    let goal = match &arguments.lemma {
        Some(lemma) => Goal::lemma(&instance, lemma, None)?,
        None => Goal::properties(&instance, &arguments.properties)?,
    };
    let allowed = arguments.without.iter().copied().fold(Reductions::ALL, Reductions::except);
    let reductions = (!arguments.no_reduction).then_some(allowed);
    Ok(Question {
        reductions,
        shard: arguments.shard,
        is_patient: arguments.certificate.is_some(),
        ..Question::new(instance, goal)?
    })
}
