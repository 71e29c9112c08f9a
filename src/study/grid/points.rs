//! Every combination of the axes' values that makes sense.

use super::axis::{Axis, FIGURES, Item};
use crate::catalog::Catalog;
use crate::model::IdSpace;
use crate::program::{Instance, Program, Request, Switches};
use crate::question::Question;
use crate::study::naming::reading;
use itertools::Itertools;
use std::collections::BTreeSet;

// Positions in `FIGURES`.
const N: usize = 0;
const K: usize = 1;
const F: usize = 2;
const FAULTY: usize = 3;
const U: usize = 4;
const FLAGS: [&str; 5] = ["-n", "-k", "-f", "--faulty", "--id-bound"];
/// The figures that the default of each is made from.
const DEFAULTS_NEED: [&[usize]; 5] = [&[], &[N], &[N, K], &[F], &[N]];
const MOST_COMBINATIONS: usize = 100_000;

/// A figure without an axis has its default.
pub(crate) struct Grid<'a> {
    /// All but the figures.
    pub request: Request,
    pub n: &'a Axis,
    pub k: Option<&'a Axis>,
    pub f: Option<&'a Axis>,
    pub faulty: Option<&'a Axis>,
    pub id_bound: Option<&'a Axis>,
}

pub(crate) struct Point {
    pub instance: Instance,
    /// What it shares with the points that differ from it only in n and f, such as `opt tie=wait, k = n-1`.
    pub series: String,
}

pub(crate) struct Points {
    /// Never empty.
    pub kept: Vec<Point>,
    /// Each combination that makes no sense, with the reason.
    pub skipped: Vec<String>,
}

/// The figures that are chosen so far.
#[derive(Clone, Default)]
struct Choice {
    values: [Option<usize>; 5],
    /// For the name of the series.
    labels: Vec<String>,
}

impl Choice {
    fn figures(&self) -> Vec<(&'static str, usize)> {
        FIGURES.into_iter().zip(self.values).filter_map(|(name, value)| Some((name, value?))).collect()
    }

    fn with(&self, figure: usize, value: usize) -> Choice {
        let mut choice = self.clone();
        choice.values[figure] = Some(value);
        choice
    }

    fn value(&self, figure: usize) -> usize {
        self.values[figure].expect("a figure is chosen before those that need it")
    }
}

impl Grid<'_> {
    /// In the order typed. It is an error if no combination makes sense.
    pub fn points(&self, catalog: &Catalog) -> Result<Points, String> {
        let program = catalog.find(&self.request.algorithm)?;
        let (mut choices, mut skipped) = (vec![Choice::default()], Vec::<(Choice, String)>::new());
        for figure in self.order()? {
            let mut extended = Vec::new();
            for choice in &choices {
                extended.extend(self.extend(choice, figure, program.as_ref(), &mut skipped)?);
                if extended.len() + skipped.len() > MOST_COMBINATIONS {
                    return Err(format!("the grid has more than {MOST_COMBINATIONS} combinations; narrow it"));
                }
            }
            choices = extended;
        }
        let (mut kept, mut seen) = (Vec::new(), BTreeSet::new());
        for choice in choices.into_iter().filter(|choice| seen.insert(choice.values)) {
            match self.point(&choice, program.as_ref(), catalog) {
                Ok(point) => kept.push(point),
                Err(cause) if figures_clash(&choice) => skipped.push((choice, cause)),
                Err(cause) => return Err(cause),
            }
        }
        match &skipped[..] {
            [(_, cause)] if kept.is_empty() => Err(cause.clone()),
            [first, ..] if kept.is_empty() => Err(format!("no combination makes sense; take {}", self.note(first))),
            _ => Ok(Points { kept, skipped: skipped.iter().map(|it| self.note(it)).collect() }),
        }
    }

    fn axis(&self, figure: usize) -> Option<&Axis> {
        [Some(self.n), self.k, self.f, self.faulty, self.id_bound][figure]
    }

    /// The figures, each after those that it is made from.
    fn order(&self) -> Result<Vec<usize>, String> {
        let needs = |figure: usize, other: usize| match self.axis(figure) {
            Some(axis) => axis.names(FIGURES[other]),
            None => DEFAULTS_NEED[figure].contains(&other),
        };
        let (mut order, mut waiting) = (Vec::new(), Vec::from_iter(0..FIGURES.len()));
        while let Some(next) = waiting.iter().position(|&figure| !waiting.iter().any(|&other| needs(figure, other))) {
            order.push(waiting.remove(next));
        }
        let circular = waiting.iter().filter(|&&figure| self.axis(figure).is_some()).map(|&it| FLAGS[it]).join(", ");
        if waiting.is_empty() {
            return Ok(order);
        }
        Err(format!(
            "the formulas of {circular} go round in a circle; note that the default of f is made from n and k, and \
             those of k and U from n"
        ))
    }

    /// `choice` with each value of `figure`.
    fn extend(
        &self,
        choice: &Choice,
        figure: usize,
        program: &dyn Program,
        skipped: &mut Vec<(Choice, String)>,
    ) -> Result<Vec<Choice>, String> {
        let Some(axis) = self.axis(figure) else {
            let default = match figure {
                F => program.claimed_f(choice.value(N)).min(choice.value(K).saturating_sub(1)),
                FAULTY => choice.value(F),
                _ => choice.value(N),
            };
            return Ok(vec![choice.with(figure, default)]);
        };
        let (name, mut extended) = (FIGURES[figure], Vec::new());
        for item in &axis.items {
            let values = item.values(&choice.figures()).map_err(|cause| format!("{}: {cause}", FLAGS[figure]))?;
            let values = values.map_err(|cause| skipped.push((choice.clone(), format!("{} {cause}", FLAGS[figure]))));
            for value in values.into_iter().flatten() {
                let mut next = choice.with(figure, value);
                if matches!(figure, N | U) {
                    Question::check_size(name, value)?;
                }
                if figure == N && value < 3 {
                    let cause = format!("n = {value} is too small: a ring has at least 3 nodes");
                    if item.is_constant() {
                        return Err(cause);
                    }
                    skipped.push((next, cause));
                    continue;
                }
                next.labels.extend((!matches!(figure, N | F)).then(|| match item {
                    Item::One(formula) => format!("{name} = {formula}"),
                    Item::Range(..) => format!("{name} = {value}"),
                }));
                extended.push(next);
            }
        }
        Ok(extended)
    }

    fn point(&self, choice: &Choice, program: &dyn Program, catalog: &Catalog) -> Result<Point, String> {
        let (about, given) = (program.about(), |figure| self.axis(figure).map(|_| choice.value(figure)));
        let instance = catalog.instance(&Request {
            n: choice.value(N),
            f: Some(choice.value(F)),
            id_bound: given(U).or((about.ids == IdSpace::UpToBound).then(|| choice.value(U))),
            switches: Switches { k: given(K), faulty: given(FAULTY), ..self.request.switches },
            ..self.request.clone()
        })?;
        // Two scripts may give themselves one name.
        let name = if about.source().is_some() { &self.request.algorithm } else { about.name };
        let series = [&reading(name, &instance)].into_iter().chain(&choice.labels).join(", ");
        Ok(Point { instance, series })
    }

    fn note(&self, (choice, cause): &(Choice, String)) -> String {
        let typed = (0..FIGURES.len()).filter(|&figure| self.axis(figure).is_some());
        let values = typed.filter_map(|figure| Some(format!("{} = {}", FIGURES[figure], choice.values[figure]?)));
        format!("{}: {cause}", { values }.join(", "))
    }
}

/// Whether the figures rule each other out. Any other fault of a request would be one of every point.
fn figures_clash(choice: &Choice) -> bool {
    let [n, k, f, faulty, id_bound] = [N, K, F, FAULTY, U].map(|figure| choice.value(figure));
    k > n || f >= k || faulty >= k || id_bound < k
}
