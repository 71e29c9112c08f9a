//! The least invariant of one rule: its start, and the successors of that, round by round.

use crate::checker::base::{Poll, Refusal, Set};
use crate::checker::rules::{Induction, Layer};
use crate::checker::views::{Meeting, Outcome, Table};
use crate::effort::{Cache, Halt, ShouldStop};
use crate::model::Span;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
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
    /// The cases that it has tried. Each meeting counts once, whichever thread comes to it first.
    work: usize,
    meetings: Meetings,
}

struct Meetings {
    shared: Cache<Meeting, Arc<[Outcome]>>,
    /// For each thread, what it has looked up before. That spares the lock.
    seen: Vec<Mutex<FxHashMap<Meeting, Arc<[Outcome]>>>>,
}

impl Default for Meetings {
    fn default() -> Meetings {
        Meetings {
            shared: Cache::default(),
            seen: (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect(),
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
            work: views,
            meetings,
        }
    }

    /// Adds a layer. It is stopped if the run's work then passes `budget`, which does not depend on the threads.
    pub fn grow(
        &mut self,
        induction: &Induction<'_>,
        boundaries: Set,
        budget: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Refusal> {
        let next = self.next_layer(induction, boundaries, budget, should_stop);
        // Meetings that were cut short must not be remembered.
        let next = next.inspect_err(|_| self.meetings = Meetings::default())?;
        self.views += next.size();
        self.layers.push(Layer { boundaries, views: next.into_views() });
        Ok(())
    }

    fn next_layer(
        &mut self,
        induction: &Induction<'_>,
        boundaries: Set,
        budget: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<Table, Refusal> {
        let (views, total) = (&self.layers[self.layers.len() - 1].views, &AtomicUsize::new(self.work));
        let round = induction.round_after(induction.from + self.layers.len() - 1, views, boundaries);
        let (Meetings { shared, seen }, room) = (&self.meetings, MOST_VIEWS.saturating_sub(self.views));
        let share = |thread: usize, threads: usize| -> Result<(Table, Option<Refusal>), Refusal> {
            let meter = Meter { total, unreported: AtomicUsize::new(0), budget, should_stop };
            let (poll, mut seen) =
                (Poll(&|_| meter.tick()), seen[thread].lock().unwrap_or_else(PoisonError::into_inner));
            let mut outcomes = |meeting: Meeting| {
                if let Some(outcomes) = seen.get(&meeting) {
                    return Ok(Arc::clone(outcomes));
                }
                let work_out = || round.outcomes(&meeting, poll).map_err(|_| Halt::Stopped);
                let outcomes = shared.get(&meeting, work_out).map_err(|_| Refusal::Stopped)?;
                Ok(Arc::clone(seen.entry(meeting).or_insert(Arc::clone(&*outcomes))))
            };
            let (mut table, mut dead_end) = (Table::default(), None);
            for view in views.chunks(LEAST_SHARE).skip(thread).step_by(threads).flatten() {
                match induction.successors(&round, view, (&mut outcomes, poll), &mut |next| table.insert(next)) {
                    Ok(()) if table.size() <= room => {}
                    // It goes on, so that the work is the same on any number of threads.
                    Err(refusal @ Refusal::Invalid(_)) => dead_end = Some(refusal),
                    _ => return Err(Refusal::Stopped),
                }
            }
            Ok((table, dead_end))
        };
        let threads = seen.len().min(views.len().div_ceil(LEAST_SHARE));
        let shares: Vec<_> =
            (0..threads).into_par_iter().map(|thread| share(thread, threads)).collect::<Result<_, _>>()?;
        let (mut next, mut dead_end) = (Table::default(), None);
        for (table, refusal) in shares {
            next.absorb(table);
            dead_end = dead_end.or(refusal);
        }
        let work = total.load(Ordering::Relaxed) + next.size() + 1;
        if work > budget || next.size() > room {
            return Err(Refusal::Stopped);
        }
        self.work = work;
        dead_end.map_or(Ok(next), Err)
    }
}
