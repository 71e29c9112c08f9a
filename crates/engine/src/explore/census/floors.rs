//! The least that any number of satellites bring to the core, by dynamic programming.
//!
//! Only least elements are kept, so the cost is polynomial in the number of crowds.

use super::items::Items;
use super::load::{Counts, Load};
use crate::effort::{Halt, ShouldStop, poll};
use crate::explore::cohort::Cohort;
use crate::ring::narrow;
use itertools::Itertools;
use rustc_hash::FxHashMap;

const MOST_KINDS: usize = 16;

/// A number of robots for each of a table's kinds.
pub(super) type Floor = [u8; MOST_KINDS];

/// Adds `floor` to a set of floors of which none lies above another.
#[inline]
pub(super) fn keep_least(least: &mut Vec<Floor>, floor: Floor) {
    let is_below = |a: &Floor, b: &Floor| a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b));
    if !least.iter().any(|known| is_below(known, &floor)) {
        least.retain(|known| !is_below(&floor, known));
        least.push(floor);
    }
}

#[inline]
pub(super) fn sum(a: &Floor, b: &Floor) -> Floor {
    std::array::from_fn(|kind| a[kind] + b[kind])
}

/// What some satellites with a given load can do.
#[derive(Clone, Default)]
pub(super) struct Cell {
    pub floors: Vec<Floor>,
    /// The most crowds that they leave outside the core.
    pub outside: usize,
}

pub(super) struct Floors {
    /// A place of the core and a kind of robot, for each entry of a floor.
    pub kinds: Vec<Cohort>,
    /// By the number of satellites and their honest robots: a cell for each set of Byzantine ones.
    cells: Vec<FxHashMap<Counts, Vec<(Counts, Cell)>>>,
}

impl Floors {
    /// For up to `crowds` satellites within `limit`, with at most `faulty` Byzantine robots in all.
    pub fn new(
        items: &Items,
        crowds: usize,
        (limit, faulty): (Load, usize),
        should_stop: ShouldStop<'_>,
    ) -> Result<Floors, Halt> {
        let kinds: Vec<Cohort> =
            items.all.iter().flat_map(|it| &it.effect.inside).map(|it| it.kind()).sorted().dedup().collect();
        if kinds.len() > MOST_KINDS {
            return Err(Halt::OverBudget);
        }
        let mut floors = Floors { kinds, cells: Vec::new() };
        let one_cell = |alike: &[super::items::Item]| {
            let mut cell =
                Cell { floors: Vec::new(), outside: alike.iter().map(|it| it.effect.outside.len()).max().unwrap_or(0) };
            alike.iter().for_each(|item| keep_least(&mut cell.floors, floors.split(&item.effect.inside).0));
            (alike[0].load, cell)
        };
        let singles: Vec<(Load, Cell)> = items.all.chunk_by(|a, b| a.load == b.load).map(one_cell).collect();
        let mut level: Vec<(Load, Cell)> = vec![(Load::default(), Cell { floors: vec![Floor::default()], outside: 0 })];
        for count in 0..=crowds {
            let mut next: FxHashMap<Load, Cell> = FxHashMap::default();
            for (load, cell) in level.iter().filter(|_| count < crowds) {
                poll(should_stop)?;
                for (added, single) in &singles {
                    let load = load.plus(*added);
                    if limit.minus(load).is_some() && load.byzantine.total() <= faulty {
                        let larger = next.entry(load).or_default();
                        larger.outside = larger.outside.max(cell.outside + single.outside);
                        cell.floors
                            .iter()
                            .cartesian_product(&single.floors)
                            .for_each(|(a, b)| keep_least(&mut larger.floors, sum(a, b)));
                    }
                }
            }
            let done = std::mem::replace(&mut level, next.into_iter().collect());
            floors.cells.push(
                done.into_iter()
                    .map(|(load, cell)| (load.honest, (load.byzantine, cell)))
                    .into_group_map()
                    .into_iter()
                    .collect(),
            );
        }
        Ok(floors)
    }

    /// The cells of `crowds` satellites with just the honest robots of `left`, and at most its Byzantine ones.
    pub fn cells(&self, crowds: usize, left: Load) -> impl Iterator<Item = &Cell> {
        let cells = self.cells[crowds].get(&left.honest).into_iter().flatten();
        cells.filter(move |(byzantine, _)| byzantine.fits(left.byzantine)).map(|(_, cell)| cell)
    }

    /// The robots of this table's kinds, and the other cohorts.
    pub fn split(&self, cohorts: &[Cohort]) -> (Floor, Vec<Cohort>) {
        let (mut floor, mut others) = (Floor::default(), Vec::new());
        for &cohort in cohorts {
            match self.kinds.binary_search(&cohort.kind()) {
                Ok(kind) => floor[kind] += narrow::<u8, _>(cohort.count()),
                Err(_) => others.push(cohort),
            }
        }
        (floor, others)
    }
}
