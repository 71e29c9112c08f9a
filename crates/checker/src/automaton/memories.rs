//! How many memories a robot can come to have, whatever it is told.

use super::Interviewer;
use crate::base::{Poll, Refusal, Setting};
use crate::model::MemoryRef;
use crate::program::Instance;
use rustc_hash::FxHashSet;

/// An upper bound, for the runs in which no step fails.
pub fn count_memories(instance: &Instance, poll: Poll<'_>) -> Result<usize, Refusal> {
    let (setting, mut machine) = (&Setting::of(instance)?, instance.machine());
    let interviewer = Interviewer { setting, own_ids: setting.ids, defers_sets: false, poll };
    let mut all = FxHashSet::from_iter([MemoryRef::INITIAL]);
    let mut running = all.clone();
    for round in 1..=instance.last_round {
        for memory in std::mem::take(&mut running) {
            interviewer.interview(machine.as_mut(), (memory, round), None, |run| {
                all.extend(run.effect.map(|effect| effect.memory));
                running.extend(run.effect.filter(|effect| !effect.status.terminated).map(|effect| effect.memory));
                Ok(())
            })?;
        }
    }
    Ok(all.len())
}
