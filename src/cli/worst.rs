//! `worst`: the true running time, or a lemma's extreme, with a run that reaches it.

use super::Exit;
use super::arguments::{GridArguments, LimitArguments};
use super::output::say;
use super::traces::TraceFolder;
use crate::catalog::Catalog;
use crate::files::printable;
use crate::model::{Bound, Span};
use crate::program::Instance;
use crate::study::{Extreme, Point, Quantity, Witness, WorstCase, file_stem, in_figures};
use crate::verdict::Trust;
use itertools::Itertools;
use serde_json::{Value, json};
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  ringcheck worst time-opt -n 3..8 -f 1                the latest round in which an honest robot settles
  ringcheck worst time-opt -n 3..8 -f 1 --until terminated
  ringcheck worst opt -n 9..12 -f 1 --lemma members    the fewest members

It does not check the properties: use `check` for that.
Exit code: 0 every extreme is found, 1 some robot is never done, 2 bad input, 3 incomplete.";

const FORMAT: &str = "ringcheck-worst/1";

/// Find the latest round in which an honest robot settles, or a lemma's extreme, and a run that reaches it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("traces", |it| it.help("Write the runs to new files in this directory")))]
pub(super) struct Arguments {
    #[command(flatten)]
    grid: GridArguments,
    /// When a robot is done
    #[arg(long, value_name = "STATE", default_value = "settled", ignore_case = true)]
    until: Until,
    /// Find the extreme of this lemma's quantity instead
    #[arg(long, value_name = "NAME", conflicts_with = "until")]
    lemma: Option<String>,
    #[command(flatten)]
    folder: TraceFolder,
    /// Print one line of JSON for each instance
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Until {
    Settled,
    Terminated,
}

/// The worst case of one instance.
struct Found<'a> {
    instance: &'a Instance,
    quantity: Quantity<'a>,
    /// For a lemma, its own.
    bound: Option<Bound>,
    extreme: Extreme,
    trust: Trust,
    trace: Option<String>,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let quantity = match (&arguments.lemma, arguments.until) {
        (Some(lemma), _) => Quantity::Lemma(lemma),
        (None, Until::Settled) => Quantity::Settling,
        (None, Until::Terminated) => Quantity::Terminating,
    };
    let points = arguments.grid.points(catalog)?;
    let cases: Vec<WorstCase<'_>> =
        points.iter().map(|point| WorstCase::new(&point.instance, quantity)).collect::<Result<_, _>>()?;
    arguments.folder.check()?;
    let (runner, mut exit, mut last_series) = (arguments.limits.runner()?, Exit::Holds, None);
    for (Point { instance, series }, case) in points.iter().zip(&cases) {
        let (started, (extreme, trust), (lemma, bound)) = (Instant::now(), case.measure(&runner)?, case.lemma());
        let (quantity, bound) = match quantity {
            Quantity::Lemma(_) => (Quantity::Lemma(lemma), Some(bound)),
            time => (time, None),
        };
        let stem = format!("worst-{}", file_stem(instance));
        let trace = extreme.witness().and_then(|witness| arguments.folder.write_run(&stem, &witness.run));
        let found = Found { instance, quantity, bound, extreme, trust, trace };
        if arguments.json {
            say(found.json(started))?;
        } else {
            if last_series.replace(series) != Some(series) {
                say(printable(&format!("{series}: {}", found.title())))?;
            }
            say(printable(&found.row()))?;
        }
        exit = exit.and(match found.extreme {
            Extreme::Reached(_) | Extreme::Vacuous => Exit::Holds,
            Extreme::Endless(_) => Exit::Violated,
            Extreme::Unknown(_) => Exit::Incomplete,
        });
    }
    Ok(exit)
}

impl Found<'_> {
    fn title(&self) -> String {
        match (self.quantity, self.bound) {
            (Quantity::Settling, _) => "the latest round in which an honest robot settles".to_owned(),
            (Quantity::Terminating, _) => "the latest round in which an honest robot terminates".to_owned(),
            (Quantity::Lemma(name), Some(Bound::AtLeast(_))) => format!("the least value of the lemma {name}"),
            (Quantity::Lemma(name), _) => format!("the greatest value of the lemma {name}"),
        }
    }

    fn is_within_bound(&self) -> Option<bool> {
        let value = self.extreme.witness()?.value;
        Some(self.bound?.admits(Span { least: value, greatest: value }))
    }

    fn row(&self) -> String {
        let last = self.instance.last_round;
        let finding = match (&self.extreme, self.bound) {
            (Extreme::Reached(Witness { value, .. }), None) => format!("round {value} of {last}"),
            (Extreme::Reached(Witness { value, round, .. }), Some(bound)) => {
                let relation = if self.is_within_bound() == Some(true) { "claimed" } else { "AGAINST the claim of" };
                format!("{value} after round {round}, {relation} {bound}")
            }
            (Extreme::Endless(_), _) => {
                let state = if matches!(self.quantity, Quantity::Settling) { "settled" } else { "terminated" };
                format!("never: in some run a robot has not {state} when the last round, {last}, ends")
            }
            (Extreme::Vacuous, _) => "vacuous: no run meets the premise".to_owned(),
            (Extreme::Unknown(reason), _) => format!("incomplete: {reason}"),
        };
        let (figures, trace) = (in_figures(self.instance), self.trace.as_deref().unwrap_or_default());
        let cells = [format!("{figures:<14}"), format!("{finding:<15}"), trace.to_owned(), self.trust.to_string()];
        format!("  {}", cells.iter().filter(|cell| !cell.is_empty()).join("  ").trim_end())
    }

    fn json(&self, started: Instant) -> Value {
        let instance = self.instance;
        let (outcome, reached, reason) = match &self.extreme {
            Extreme::Reached(witness) => ("found", Some(witness), None),
            Extreme::Endless(_) => ("never", None, None),
            Extreme::Vacuous => ("vacuous", None, None),
            Extreme::Unknown(reason) => ("incomplete", None, Some(reason)),
        };
        let (quantity, lemma) = match self.quantity {
            Quantity::Settling => ("settled", None),
            Quantity::Terminating => ("terminated", None),
            Quantity::Lemma(name) => ("lemma", Some(name)),
        };
        self.trust.added_to(json!({
            "format": FORMAT,
            "algorithm": instance.about.name,
            "script": instance.about.script_path().map(|path| path.to_string_lossy()),
            "n": instance.n(),
            "f": instance.f(),
            "id_bound": instance.explicit_id_bound(),
            "switches": instance.switches,
            "options": instance.params.options().iter().copied().collect::<Value>(),
            "quantity": quantity,
            "lemma": lemma,
            "outcome": outcome,
            "extreme": reached.map(|witness| witness.value),
            "round": reached.map(|witness| if lemma.is_some() { witness.round } else { witness.value }),
            "last_round": instance.last_round,
            "bound": self.bound.map(|bound| bound.to_string()),
            "within_bound": self.is_within_bound(),
            "trace": self.trace,
            "reason": reason,
            "seconds": started.elapsed().as_micros() as f64 / 1e6,
        }))
    }
}
