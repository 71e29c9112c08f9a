//! Running the guided search, which can say violated or incomplete but never holds.

use super::{Answer, Question, Runner};
use crate::concrete::hunt;
use crate::effort::{Halt, Tally};
use crate::explore::End;
use crate::ring::narrow;
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::sync::atomic::{AtomicU64, Ordering};

/// Climbs run in batches of this many, and count in order, so the result does not depend on threads.
const BATCH: u64 = 64;

impl Runner {
    /// Tries `climbs` climbs from `seed`.
    pub fn hunt(&self, question: &Question, seed: u64, climbs: u64) -> Result<Answer, String> {
        self.work_on(question, |work| {
            let watch = work.watch;
            watch.progress.begin("guided search".to_owned(), 0, Some(climbs));
            work.report.notes.push(format!("guided search, seed {seed}, up to {climbs} climbs"));
            let last_needed = AtomicU64::new(u64::MAX);
            let climb = |index: u64| {
                let should_stop = || index > last_needed.load(Ordering::Relaxed) || watch.should_stop();
                let (mut tally, seed) = (Tally::default(), seed.rotate_left(32).wrapping_add(index));
                let found = hunt(&question.instance, &question.goal, seed, &should_stop, &mut tally);
                if !matches!(found, Ok(None) | Err(Halt::Stopped)) {
                    last_needed.fetch_min(index, Ordering::Relaxed);
                }
                watch.progress.advance();
                (tally, found)
            };
            for first in (0..climbs).step_by(narrow(BATCH)) {
                let batch = first..climbs.min(first.saturating_add(BATCH));
                let mut results: Vec<_> =
                    self.pool.install(|| batch.par_bridge().map(|index| (index, climb(index))).collect());
                results.sort_by_key(|&(index, _)| index);
                for (_, (tally, found)) in results {
                    work.effort.add(tally);
                    match found {
                        Ok(None) => {}
                        Ok(Some(schedule)) => return Err(End::Counterexample(schedule.into())),
                        Err(halt) => return Err(End::Halted(halt)),
                    }
                }
            }
            Err(End::Undecided("the guided search found no counterexample, which proves nothing".to_owned()))
        })
    }
}
