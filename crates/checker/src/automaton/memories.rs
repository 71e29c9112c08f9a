//! How many memories a robot can come to have, whatever it is told.

use super::Interviewer;
use crate::base::{Poll, Refusal, Setting, ensure};
use crate::model::MemoryRef;
use crate::program::Instance;
use crate::ring::narrow;
use rustc_hash::FxHashSet;

/// An upper bound, for the runs in which no step fails. Where it `names_sets`, each memory may come with any list.
pub fn count_memories(instance: &Instance, names_sets: bool, poll: Poll<'_>) -> Result<usize, Refusal> {
    let (setting, mut machine) = (&Setting::of(instance)?, instance.machine());
    ensure(!names_sets || setting.has_lists && setting.allows_stand_ins, "the step may tell stand-ins from real IDs")?;
    let interviewer = Interviewer { setting, own_ids: setting.ids, defers_sets: names_sets, poll };
    let mut all = FxHashSet::from_iter([MemoryRef::INITIAL]);
    let mut running = all.clone();
    for round in 1..=instance.last_round {
        for memory in std::mem::take(&mut running) {
            interviewer.interview(machine.as_mut(), (memory, round), None, |run| {
                all.extend(run.effect.map(|effect| effect.memory));
                running.extend(run.effect.filter(|effect| !effect.status.terminated).map(|effect| effect.memory));
                ensure(run.effect.is_some() || !names_sets, "the step may fail only because of the stand-ins")
            })?;
        }
    }
    let lists = if names_sets { 2usize.checked_pow(narrow(setting.k)) } else { Some(1) };
    lists.and_then(|lists| lists.checked_mul(all.len())).ok_or_else(|| Refusal::invalid("there are too many memories"))
}
