//! The rounds between two cuts, and who can be observed in them.

use super::space::Space;
use crate::effort::{Halt, ShouldStop, Tally, map_in_parallel};
use crate::explore::cohort::Cohort;
use crate::explore::joint::Search;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A count stays exact up to this many times f+1 at the most.
const MOST_QUORUMS: usize = 3;

pub(super) struct Phase<'a> {
    pub space: Space<'a>,
    /// It takes the robots from after round `from` to after round `to`.
    pub from: usize,
    pub to: usize,
    /// A higher count of observed robots becomes a lower bound.
    pub cap: Option<usize>,
    /// For each block of IDs and each state after the phase's first round, whether such a robot may
    /// change the answer to a question before the phase ends.
    observed: Vec<Vec<bool>>,
}

/// What one thread needs to work on phases.
pub(super) struct Worker<'a> {
    pub search: Search<'a>,
    pub tally: Tally,
}

impl<'a> Worker<'a> {
    pub fn new(space: &Space<'a>, should_stop: ShouldStop<'a>) -> Worker<'a> {
        Worker { search: Search::new(space.style(), should_stop), tally: Tally::default() }
    }
}

/// Runs `work` on each item in parallel, and adds up what the workers count.
pub(super) fn each_by_a_worker<'a, T: Sync, R: Send>(
    space: &Space<'a>,
    items: &[T],
    (should_stop, tally): (ShouldStop<'a>, &mut Tally),
    work: impl Fn(&mut Worker<'a>, &T) -> Result<R, Halt> + Sync,
) -> Result<Vec<R>, Halt> {
    let counted = |worker: &mut Worker<'a>, item: &T| Ok((work(worker, item)?, std::mem::take(&mut worker.tally)));
    let results = map_in_parallel(items, || Worker::new(space, should_stop), counted)?;
    Ok(results
        .into_iter()
        .update(|(_, counted)| tally.add(std::mem::take(counted)))
        .map(|(result, _)| result)
        .collect())
}

impl<'a> Phase<'a> {
    pub fn new(space: Space<'a>, from: usize, to: usize) -> Phase<'a> {
        let (automaton, instance) = (space.automaton, space.context.instance);
        let mut successors: FxHashMap<usize, Vec<Vec<u32>>> = FxHashMap::default();
        let mut observed = vec![vec![false; automaton.table(to).len() as usize]; space.blocks.len()];
        for round in (from + 1..to).rev() {
            let table = automaton.table(round);
            let list = || (0..table.len()).map(|state| automaton.successors(round, state)).collect();
            let successors = successors.entry(automaton.table_number(round)).or_insert_with(list);
            for (later, &ids) in observed.iter_mut().zip(space.blocks) {
                let is_observed = |(state, next): (u32, &Vec<u32>)| {
                    table.observes(state, ids) || next.iter().any(|&it| later[it as usize])
                };
                *later = (0..).zip(&*successors).map(is_observed).collect();
            }
        }
        let tables = || (from + 1..to).map(|round| automaton.table(round));
        // One more than the faulty robots is the least count that they cannot fake.
        let unfaked = instance.f().max(instance.faulty()) + 1;
        let needed = tables().map(|table| table.count_limit.min(table.quorum.clamp(unfaked, MOST_QUORUMS * unfaked)));
        let cap = needed.max().unwrap_or(0).max(1);
        let cap = (space.detail.caps_counts && !tables().any(|table| table.asks_rank())).then_some(cap);
        Phase { space, from, to, cap, observed }
    }

    /// `cohort` has just taken the phase's first round.
    pub fn is_observed(&self, cohort: Cohort) -> bool {
        !cohort.acts() || self.space.is_named(cohort.block()) || self.observed[cohort.block()][cohort.state() as usize]
    }
}
