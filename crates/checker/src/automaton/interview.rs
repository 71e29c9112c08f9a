//! Running the author's step once for each series of answers that a robot could get.

use super::respondent::{Reach, Respondent};
use super::stand_ins::StandIns;
use super::{Keeping, Motion, Node, Question, Whom};
use crate::base::{Counts, Group, Interval, Poll, Refusal, Setting, Shows, Trail, Values, ensure};
use crate::model::{MemoryRef, Status, tentatively};
use crate::program::{Machine, Turn};
use crate::ring::{Dir, MAX_BITS, Move, Signal, narrow};
use smallvec::SmallVec;
use std::borrow::Cow;

/// One run of the step.
pub struct Run<'a> {
    /// Its questions, in order. Only [`Question::Me`] comes twice, or has more than one answer.
    pub answers: &'a [(Question, Interval)],
    /// `None` if the step fails.
    pub effect: Option<Effect>,
    /// The IDs with which a robot makes this run.
    pub own_ids: Interval,
    /// What the answers say of the robots on the node.
    counts: &'a Counts,
}

impl Run<'_> {
    /// For [`Question::Lower`] and [`Question::Higher`], which the step has answered by asking about certain IDs.
    pub fn possible_answers(&self, question: Question) -> Interval {
        let (ids, whom) = match (question, self.own_ids.exact()) {
            (Question::Lower(whom), Some(id)) => (Interval(1, id - 1), whom),
            (Question::Higher(whom), Some(id)) => (Interval(id + 1, u8::MAX), whom),
            _ => return Interval(0, Node::LAST_ANSWER),
        };
        let (least, most) = self.counts.size_of(question.giving(whom, ids).group());
        Interval(narrow(least.min(most)), narrow(most))
    }
}

/// What one run of the step does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effect {
    pub motion: Motion,
    pub turns: bool,
    pub keeping: Keeping,
    pub memory: MemoryRef,
    pub status: Status,
}

pub struct Interviewer<'a> {
    pub setting: &'a Setting,
    /// The IDs that the robot may have.
    pub own_ids: Interval,
    pub defers_sets: bool,
    pub poll: Poll<'a>,
}

pub fn values_shown(machine: &dyn Machine, memory: MemoryRef) -> Shows {
    std::array::from_fn(|field| machine.shown(memory).values.get(field))
}

impl Interviewer<'_> {
    /// Shows `visit` each run of the step in `round`.
    /// With a `premise`, those are the runs in which at least so many robots fit.
    pub fn interview(
        &self,
        machine: &mut dyn Machine,
        step: (MemoryRef, usize),
        premise: Option<(Whom, u8)>,
        mut visit: impl FnMut(&Run<'_>) -> Result<(), Refusal>,
    ) -> Result<Reach, Refusal> {
        if !(self.defers_sets && self.setting.has_lists) {
            return self.run_all(machine, step, (premise, None), visit);
        }
        // A new memory that holds a stand-in changes when all are shifted.
        let (mut effects, mut shifted) = (Vec::new(), Vec::new());
        self.run_all(machine, step, (premise, Some(1)), |run| {
            shifted.push(run.effect);
            Ok(())
        })?;
        let reach = self.run_all(machine, step, (premise, Some(0)), |run| {
            effects.push(run.effect);
            visit(run)
        })?;
        ensure(effects == shifted, "a memory holds an ID, or the step depends on the number of one").map(|()| reach)
    }

    /// With a `shift`, the step gets stand-ins for IDs.
    fn run_all(
        &self,
        machine: &mut dyn Machine,
        (memory, round): (MemoryRef, usize),
        (premise, shift): (Option<(Whom, u8)>, Option<usize>),
        mut visit: impl FnMut(&Run<'_>) -> Result<(), Refusal>,
    ) -> Result<Reach, Refusal> {
        let mut reach = Reach { last_round: usize::MAX, fields_read: 0, handles_sets: shift.is_some() };
        // The robot reads itself too. Gap 0 is below its ID, and gap 1 is the rest.
        let mut start = Counts::new(self.setting, self.setting.k, Group::EVERYONE);
        let looks = Signal::whatever_the_entry(1 << machine.shown(memory).signal(Dir::Plus, Move::Stay).index());
        let values = Values::only(values_shown(machine, memory));
        let itself = Group { gaps: 2, looks, values, ..Group::EVERYONE };
        start.assume(itself, 1, self.setting.k);
        premise.iter().for_each(|&(whom, least)| start.assume(whom.group(), least.into(), self.setting.k));
        let mut history = vec![(None, start)];
        Trail::explore(self.poll, |trail| {
            let mut oracle = Respondent {
                setting: self.setting,
                round,
                reach: &mut reach,
                trail,
                own_ids: self.own_ids,
                history: &mut history,
                asked: 0,
                answers: SmallVec::new(),
                is_possible: true,
                handles_ids: false,
                keeping: self.defers_sets.then_some(Keeping::Same),
                stand_ins: shift.map(StandIns::with_shift),
            };
            let turn = tentatively(|| machine.step(memory, Dir::Plus, &mut oracle, None)).and_then(Result::ok);
            let is_blind =
                |stand_ins: &StandIns| turn.is_some_and(|it| it.follows.is_none()) && !stand_ins.has_overstepped();
            let turn = turn.filter(|_| oracle.stand_ins.as_ref().is_none_or(is_blind));
            let handles_ids = oracle.handles_ids || turn.is_some_and(|turn| turn.follows.is_some());
            ensure(!(handles_ids && self.setting.has_foreign_ids), "there is no end to the IDs that can be faked")?;
            let effect = turn.map(|turn| self.effect(&turn, oracle.keeping.unwrap_or_default()));
            let (own_ids, mut counts) = (oracle.own_ids, Cow::Borrowed(&oracle.history[oracle.asked].1));
            // A robot that has read its ID knows that this ID is on the node. That matters only if it has asked about robots.
            if own_ids.exact().is_some() && oracle.answers.iter().any(|asked| asked.0.whom().is_some()) {
                let ids = own_ids.bits();
                counts.to_mut().assume(Group { ids, ..Group::EVERYONE }, 0, 1 + self.setting.impostors);
                oracle.is_possible &= counts.to_mut().observe(Group { ids, ..itself }, 1, MAX_BITS);
            }
            if oracle.is_possible {
                visit(&Run { answers: &oracle.answers, effect, own_ids, counts: &counts })
            } else {
                Ok(())
            }
        })?;
        Ok(reach)
    }

    fn effect(&self, turn: &Turn, keeping: Keeping) -> Effect {
        let motion = match (turn.follows, turn.step) {
            (Some(id), _) if id.number() <= self.setting.ids.1.into() => Motion::Follow(narrow(id.number())),
            // No robot shows such an ID.
            (Some(_), _) | (None, Move::Stay) => Motion::Stay,
            (None, Move::Plus) => Motion::Plus,
            (None, Move::Minus) => Motion::Minus,
        };
        Effect { motion, turns: turn.sense == Dir::Minus, keeping, memory: turn.memory, status: turn.status }
    }
}
