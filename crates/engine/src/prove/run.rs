//! The least invariant of one rule: its start, and the successors of that, round by round.

use super::notebook::Growth;
use crate::checker::base::{Poll, Refusal, Set};
use crate::checker::rules::{Induction, Layer};
use crate::checker::views::{Meeting, Outcome, Table, View};
use crate::effort::{Cache, Halt, ShouldStop};
use crate::model::Span;
use itertools::{EitherOrBoth, Itertools};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// A thread takes at least so many views. A smaller layer is not worth sharing.
const LEAST_SHARE: usize = 8;

/// The most views in one run. They take about 64 bytes each.
const MOST_VIEWS: usize = 1 << 23;

/// It keeps its layers, so that it can go on under a larger budget.
pub(super) struct Run {
    pub layers: Vec<Layer>,
    /// For each of the first layers, what the judge has said of it.
    pub judgements: Vec<Result<Option<Span>, String>>,
    /// Why it has no further layer, whatever the budget.
    pub dead_end: Option<String>,
    /// The budget that was too small for its next layer.
    pub failed_budget: usize,
    pub views: usize,
    /// Of all that its layers depend on, once a notebook has needed it.
    pub fingerprint: Option<u128>,
    /// The cases that it has tried. Each meeting counts once, whichever thread comes to it first.
    pub work: usize,
    meetings: Meetings,
}

struct Meetings {
    shared: Cache<Meeting, Arc<[Outcome]>>,
    /// For each thread, what it has looked up before. That spares the lock.
    seen: Vec<Mutex<FxHashMap<Meeting, Arc<[Outcome]>>>>,
    /// The hashes of those that an earlier process has counted. They cost nothing now, so budgets end where they would have.
    counted: FxHashSet<u64>,
}

/// What one thread has made of its part of a layer.
#[derive(Default)]
struct Share {
    /// In ascending order.
    views: Vec<View>,
    new_meetings: Vec<u64>,
    dead_end: Option<String>,
}

impl Default for Meetings {
    fn default() -> Meetings {
        Meetings {
            shared: Cache::default(),
            seen: (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect(),
            counted: FxHashSet::default(),
        }
    }
}

/// One thread's part in a budget. It reports its cases in batches, and the rest when it is dropped.
struct Meter<'a> {
    total: &'a AtomicUsize,
    unreported: AtomicUsize,
    budget: usize,
    should_stop: ShouldStop<'a>,
}

impl Meter<'_> {
    const BATCH: usize = 256;

    /// Counts one case. True means stop.
    fn tick(&self) -> bool {
        let cases = self.unreported.load(Ordering::Relaxed) + 1;
        self.unreported.store(cases % Meter::BATCH, Ordering::Relaxed);
        cases == Meter::BATCH && self.total.fetch_add(cases, Ordering::Relaxed) > self.budget || (self.should_stop)()
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.total.fetch_add(*self.unreported.get_mut(), Ordering::Relaxed);
    }
}

impl Run {
    pub fn new(first: Layer) -> Run {
        let (views, meetings) = (first.views.len(), Meetings::default());
        Run {
            views,
            layers: vec![first],
            judgements: Vec::new(),
            dead_end: None,
            failed_budget: 0,
            fingerprint: None,
            work: views,
            meetings,
        }
    }

    /// Takes in what came of a try under `budget`. It `is_recalled` if another process made the try.
    pub fn apply(&mut self, growth: Growth, boundaries: Set, budget: usize, is_recalled: bool) {
        match growth {
            Growth::Layer { views, work, meetings } => {
                if is_recalled {
                    self.meetings.counted.extend(meetings);
                }
                (self.views, self.work) = (self.views + views.len(), work);
                return self.layers.push(Layer { boundaries, views });
            }
            Growth::DeadEnd(reason) => self.dead_end = Some(reason),
            Growth::OverBudget => self.failed_budget = budget,
        }
        self.forget_meetings();
    }

    /// Meetings that were cut short must not be remembered.
    pub fn forget_meetings(&mut self) {
        self.meetings = Meetings::default();
    }

    /// Tries for the next layer, until the run's work passes `budget`. That does not depend on the threads.
    pub fn next_layer(
        &self,
        induction: &Induction<'_>,
        boundaries: Set,
        budget: usize,
        should_stop: ShouldStop<'_>,
    ) -> Growth {
        let (views, total) = (&self.layers[self.layers.len() - 1].views, &AtomicUsize::new(self.work));
        let round = induction.round_after(induction.from + self.layers.len() - 1, views, boundaries);
        let (Meetings { shared, seen, counted }, room) = (&self.meetings, MOST_VIEWS.saturating_sub(self.views));
        let share = |thread: usize, threads: usize| -> Option<Share> {
            let meter = Meter { total, unreported: AtomicUsize::new(0), budget, should_stop };
            let (poll, free_poll) = (Poll(&|_| meter.tick()), Poll(&|_| should_stop()));
            let (mut seen, mut share) = (seen[thread].lock().unwrap_or_else(PoisonError::into_inner), Share::default());
            let mut outcomes = |meeting: Meeting| {
                if let Some(outcomes) = seen.get(&meeting) {
                    return Ok(Arc::clone(outcomes));
                }
                let work_out = || {
                    let hash = Some(FxBuildHasher.hash_one(&meeting)).filter(|hash| !counted.contains(hash));
                    share.new_meetings.extend(hash);
                    round.outcomes(&meeting, if hash.is_some() { poll } else { free_poll }).map_err(|_| Halt::Stopped)
                };
                let outcomes = shared.get(&meeting, work_out).map_err(|_| Refusal::Stopped)?;
                Ok(Arc::clone(seen.entry(meeting).or_insert(Arc::clone(&*outcomes))))
            };
            let mut table = Table::default();
            for view in views.chunks(LEAST_SHARE).skip(thread).step_by(threads).flatten() {
                match induction.successors(&round, view, (&mut outcomes, poll), &mut |next| table.insert(next)) {
                    Ok(()) if table.size() <= room => {}
                    // It goes on, so that the work is the same on any number of threads.
                    Err(Refusal::Invalid(reason)) => share.dead_end = Some(reason),
                    _ => return None,
                }
            }
            Some(Share { views: table.into_views(), ..share })
        };
        let threads = seen.len().min(views.len().div_ceil(LEAST_SHARE));
        let shares: Option<Vec<Share>> = (0..threads).into_par_iter().map(|thread| share(thread, threads)).collect();
        let Some(next) = shares.map(|shares| shares.into_iter().reduce(Share::join).unwrap_or_default()) else {
            return Growth::OverBudget;
        };
        let work = total.load(Ordering::Relaxed) + next.views.len() + 1;
        match next.dead_end {
            _ if work > budget || next.views.len() > room => Growth::OverBudget,
            Some(reason) => Growth::DeadEnd(reason),
            None => Growth::Layer { views: next.views, work, meetings: next.new_meetings },
        }
    }
}

impl Share {
    fn join(mut self, other: Share) -> Share {
        let as_in_a_table = |mut a: View, b: View| {
            (a.floating, a.visited) = Table::either((a.floating, a.visited), &b);
            a
        };
        let mut views: Vec<View> = Vec::with_capacity(self.views.len() + other.views.len());
        let merged = self.views.into_iter().merge_join_by(other.views, |a, b| a.robots.cmp(&b.robots));
        views.extend(merged.map(|either: EitherOrBoth<View>| either.reduce(as_in_a_table)));
        views.shrink_to_fit();
        self.new_meetings.extend(other.new_meetings);
        Share { views, dead_end: self.dead_end.or(other.dead_end), ..self }
    }
}
