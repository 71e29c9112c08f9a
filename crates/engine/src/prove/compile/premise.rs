//! Guessing that the honest robots agree, where a step could read too many different things.
//!
//! A vote on one of 16 numbers among 16 robots can come out in 300 million ways. Far fewer are left if the honest
//! robots are all here and show the voter's own number. Its diagram then fails where that is not so, and views must
//! show that no robot gets there.

use crate::checker::automaton::{Interviewer, Question, Whom, values_shown};
use crate::checker::base::{Poll, Refusal, Setting, Values};
use crate::model::MemoryRef;
use crate::program::Machine;
use crate::ring::{Signal, narrow};

/// A step with no more runs than this needs no premise. Reading one robot's value takes a few for each value.
pub(super) fn few_runs(setting: &Setting) -> usize {
    (8 * setting.n).max(128)
}

/// That every honest robot is here, and shows what this one does in the fields that the step asks about.
/// `None` if the step asks about none in its first `few_runs` runs, or has no more.
pub(super) fn agreement(
    interviewer: &Interviewer<'_>,
    machine: &mut dyn Machine,
    (memory, round): (MemoryRef, usize),
    few_runs: usize,
) -> Option<(Whom, u8)> {
    let (setting, own) = (interviewer.setting, Values::only(values_shown(machine, memory)));
    let mut values = Values::EVERY;
    let poll = Poll(&|tried| tried > few_runs || interviewer.poll.go_on(0).is_err());
    let probe = Interviewer { poll, ..*interviewer }.interview(machine, (memory, round), None, |run| {
        for whom in run.answers.iter().filter_map(|&(question, _)| Question::whom(question)) {
            let asked = (0..Values::FIELDS).filter(|&field| whom.values.0[field] != Values::EVERY.0[field]);
            values = asked.fold(values, |values, field| values.with(field, own.0[field]));
        }
        Ok(())
    });
    let whom = Whom { ids: setting.ids, looks: Signal::EVERY, values, listing: 0 };
    (matches!(probe, Err(Refusal::Stopped)) && values != Values::EVERY)
        .then(|| (whom, narrow(setting.k - setting.faulty)))
}
