//! What a map holds, whatever it is drawn as.

use crate::verdict::{Report, Verdict};
use itertools::Itertools;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Holds,
    /// A lemma holds only because no state meets its premise.
    Vacuous,
    Violated,
    Incomplete,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub(super) n: usize,
    pub(super) f: usize,
    pub(super) mark: Mark,
    /// Whether the algorithm claims this f at this n. No claim is about another model than the paper's.
    pub(super) is_claimed: bool,
}

/// The cells of one series, by f and then by n.
pub(super) struct Panel {
    pub title: String,
    pub rows: BTreeMap<usize, BTreeMap<usize, Cell>>,
}

#[derive(Default)]
pub(crate) struct Map {
    pub(super) panels: Vec<Panel>,
}

impl Mark {
    pub fn of(verdict: Verdict, is_vacuous: bool) -> Mark {
        match verdict {
            Verdict::Holds if is_vacuous => Mark::Vacuous,
            Verdict::Holds => Mark::Holds,
            Verdict::Violated => Mark::Violated,
            Verdict::Incomplete => Mark::Incomplete,
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Mark::Holds => "holds",
            Mark::Vacuous => "vacuous",
            Mark::Violated => "violated",
            Mark::Incomplete => "incomplete",
        }
    }
}

impl Cell {
    pub fn of(report: &Report) -> Cell {
        let (subject, mark) = (&report.subject, Mark::of(report.verdict, report.vacuous));
        let is_claimed = subject.switches.is_papers_model() && subject.f <= report.claimed_f;
        Cell { n: subject.n, f: subject.f, mark, is_claimed }
    }
}

impl Panel {
    /// The n of its columns.
    pub fn sizes(&self) -> Vec<usize> {
        self.rows.values().flat_map(BTreeMap::keys).copied().sorted().dedup().collect()
    }
}

impl Map {
    /// A verdict takes the place of an incomplete search. Two verdicts that disagree are an error.
    pub fn add(&mut self, series: &str, cell: Cell) -> Result<(), String> {
        let index = self.panels.iter().position(|panel| panel.title == series).unwrap_or_else(|| {
            self.panels.push(Panel { title: series.to_owned(), rows: BTreeMap::new() });
            self.panels.len() - 1
        });
        let known = self.panels[index].rows.entry(cell.f).or_default().entry(cell.n).or_insert(cell);
        if known.mark == Mark::Incomplete {
            *known = cell;
        } else if ![known.mark, Mark::Incomplete].contains(&cell.mark) {
            let (n, f, [earlier, later]) = (cell.n, cell.f, [known.mark, cell.mark].map(Mark::meaning));
            return Err(format!("n = {n}, f = {f} is given both as `{earlier}` and as `{later}` in one series"));
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.panels.is_empty()
    }

    /// Those that appear, for the legend.
    pub(super) fn marks(&self) -> Vec<Mark> {
        self.cells().map(|cell| cell.mark).sorted().dedup().collect()
    }

    pub(super) fn has_claimed_cell(&self) -> bool {
        self.cells().any(|cell| cell.is_claimed)
    }

    fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.panels.iter().flat_map(|panel| panel.rows.values()).flat_map(BTreeMap::values)
    }
}
