//! Running the author's step once for each series of answers that a robot could get.

use super::{Keeping, Motion, Node, Question, Whom};
use crate::base::{Counts, Group, Interval, List, Poll, Refusal, Setting, Shows, Trail, Values, ensure};
use crate::model::{MemoryRef, Status, tentatively};
use crate::program::{Machine, Turn};
use crate::ring::{Dir, Id, IdSet, MAX_BITS, Move, Oracle, Pattern, Signal, narrow};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::cmp::Ordering;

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
#[derive(Clone, Copy, Debug)]
pub struct Effect {
    pub motion: Motion,
    pub turns: bool,
    pub keeping: Keeping,
    pub memory: MemoryRef,
    pub status: Status,
}

/// What all the runs from one memory have in common.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// They would be the same in each round up to this one.
    pub last_round: usize,
    pub fields_read: u64,
    pub handles_sets: bool,
}

pub struct Interviewer<'a> {
    pub setting: &'a Setting,
    /// The IDs that the robot may have.
    pub own_ids: Interval,
    pub defers_sets: bool,
    pub poll: Poll<'a>,
}

pub fn as_list(ids: &IdSet) -> Option<List> {
    ids.bits()?.try_into().ok()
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
        (memory, round): (MemoryRef, usize),
        premise: Option<(Whom, u8)>,
        mut visit: impl FnMut(&Run<'_>) -> Result<(), Refusal>,
    ) -> Result<Reach, Refusal> {
        let mut reach = Reach { last_round: usize::MAX, fields_read: 0, handles_sets: false };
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
            };
            let turn = tentatively(|| machine.step(memory, Dir::Plus, &mut oracle, None)).and_then(Result::ok);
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

/// Answers one run of the step as its trail says.
struct Respondent<'a> {
    setting: &'a Setting,
    round: usize,
    reach: &'a mut Reach,
    trail: &'a mut Trail,
    own_ids: Interval,
    /// Each question of the last run with its answer, and the counts after it. Most of a run repeats the one before.
    history: &'a mut Vec<(Option<(Question, usize)>, Counts)>,
    /// How much of `history` this run has repeated or replaced.
    asked: usize,
    answers: SmallVec<[(Question, Interval); 8]>,
    /// False once the answers contradict each other. The step then runs to its end on zeros.
    is_possible: bool,
    handles_ids: bool,
    /// `None` unless sets are deferred.
    keeping: Option<Keeping>,
}

/// Adds what `answer` says of the node. False if it cannot be.
fn observe(counts: &mut Counts, question: Question, answer: u8) -> bool {
    let group = |whom: Whom, answers: Interval| question.giving(whom, answers).group();
    let ((least, most), many) = (question.counts(Interval::only(answer)), usize::from(u8::MAX));
    match question {
        Question::Rank => counts.observe(Group { gaps: 1, ..Group::EVERYONE }, least, most),
        Question::Count(whom) | Question::Compare(whom, _) => counts.observe(whom.group(), least, most),
        Question::Lowest(whom) | Question::Least(whom, _) | Question::Pick(whom, _) if answer == 0 => {
            counts.observe(whom.group(), 0, 0)
        }
        Question::Lowest(whom) | Question::Least(whom, _) => {
            counts.observe(group(whom, Interval(1, answer - 1)), 0, 0)
                && counts.observe(group(whom, Interval::only(answer)), 1, many)
        }
        Question::Pick(whom, _) => counts.observe(group(whom, Interval::only(answer)), 1, many),
        Question::Unkept(whom) => counts.observe(whom.group(), least, many),
        _ => true,
    }
}

impl Respondent<'_> {
    /// One of the answers from 0 to `highest` that fit the earlier ones.
    fn ask(&mut self, question: Question, highest: usize) -> usize {
        if let Some((_, answer)) = self.answers.iter().find(|(asked, _)| *asked == question) {
            return answer.0.into();
        }
        let counts = &self.history[self.asked].1;
        let options = || {
            // The answers to a count are a range, so they need not be tried one by one.
            let range = match question {
                Question::Count(whom) => Some(counts.size_of(whom.group())),
                Question::Unkept(whom) => Some((0, counts.size_of(whom.group()).1)),
                Question::KeptSize => Some((0, highest)),
                _ => None,
            };
            let (least, most) = range.unwrap_or((0, highest));
            let fits = move |&answer: &usize| range.is_some() || observe(&mut counts.clone(), question, narrow(answer));
            (least..=most.min(highest)).filter(fits)
        };
        let answer = if self.is_possible { self.trail.choose(options) } else { None };
        self.is_possible = answer.is_some();
        if let Some(answer) = answer {
            self.asked += 1;
            if self.history.get(self.asked).is_none_or(|known| known.0 != Some((question, answer))) {
                let mut counts = counts.clone();
                observe(&mut counts, question, narrow(answer));
                self.history.truncate(self.asked);
                self.history.push((Some((question, answer)), counts));
            }
        }
        self.answers.push((question, Interval::only(narrow(answer.unwrap_or(0)))));
        answer.unwrap_or(0)
    }

    /// `None` if no robot can fit.
    fn whom(&mut self, pattern: &Pattern<'_>) -> Option<Whom> {
        self.handles_ids |= (pattern.low, pattern.high) != (1, usize::MAX) || pattern.listing.is_some();
        let (low, high) = (pattern.low.max(1), pattern.high.min(self.setting.ids.1.into()));
        let demands = pattern.demands.iter();
        let values =
            demands.fold(Values::EVERY, |values, it| values.with(it.field, (it.low, it.high.saturating_add(1))));
        // A panic fails this run of the step.
        let listing = pattern.listing.map_or(Some(0), as_list).expect("a list has low IDs");
        (low <= high).then(|| Whom {
            ids: Interval(narrow(low), narrow(high)),
            looks: pattern.signals,
            values,
            listing,
        })
    }

    fn ask_for_id(&mut self, pattern: &Pattern<'_>, question: impl FnOnce(Whom) -> Question) -> Option<Id> {
        self.handles_ids = true;
        let whom = self.whom(pattern)?;
        Some(self.ask(question(whom), whom.ids.1.into())).filter(|&id| id > 0).map(Id::new)
    }

    fn narrow_own_ids(&mut self, ids: Interval) {
        self.handles_ids = true;
        if ids != self.own_ids {
            self.own_ids = ids;
            self.answers.push((Question::Me, ids));
        }
    }

    /// A number that no earlier choice of the adversary in this run has.
    fn serial(&self) -> u32 {
        narrow(self.answers.iter().filter(|it| matches!(it.0, Question::Pick(..) | Question::Either(_))).count())
    }
}

impl Oracle for Respondent<'_> {
    fn round(&mut self) -> usize {
        self.reach.last_round = self.round;
        self.round
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        if self.round <= round {
            self.reach.last_round = self.reach.last_round.min(round);
        }
        self.round <= round
    }

    fn me(&mut self) -> Id {
        let Interval(low, high) = self.own_ids;
        let id = self.trail.choose(|| usize::from(low)..=usize::from(high)).expect("a robot has an ID");
        self.narrow_own_ids(Interval::only(narrow(id)));
        Id::new(id)
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        let clamp = |id: usize| u8::try_from(id).unwrap_or(u8::MAX);
        let asked = Interval(clamp(low), clamp(high));
        let part = self.trail.one_of(&self.own_ids.cut_by(asked).collect::<SmallVec<[Interval; 3]>>());
        self.narrow_own_ids(part);
        part.is_within(asked)
    }

    fn lower_port(&mut self) -> Dir {
        Dir::BOTH[self.ask(Question::Port, 1)]
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        self.ask_for_id(pattern, Question::Lowest)
    }

    fn has_any(&mut self, pattern: &Pattern<'_>) -> bool {
        self.compare_count(pattern, 0).is_gt()
    }

    fn pick_at_once(&mut self, pattern: &Pattern<'_>) -> Option<Option<Id>> {
        let serial = self.serial();
        Some(self.ask_for_id(pattern, |whom| Question::Pick(whom, serial)))
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        self.whom(pattern).map_or(0, |whom| self.ask(Question::Count(whom), self.setting.k))
    }

    fn compare_count(&mut self, pattern: &Pattern<'_>, number: usize) -> Ordering {
        match (self.whom(pattern), u8::try_from(number)) {
            (Some(whom), Ok(number)) => self.ask(Question::Compare(whom, number), 2).cmp(&1),
            _ => 0.cmp(&number),
        }
    }

    /// An answer is a small number, so a long range is asked for in parts.
    fn least_value(&mut self, pattern: &Pattern<'_>, field: usize) -> Option<u32> {
        let whom = self.whom(pattern)?;
        let ((start, end), part) = (whom.values.meet(&self.setting.values).0[field], Node::LAST_ANSWER);
        (start..end).step_by(part.into()).find_map(|first| {
            let values = whom.values.with(field, (first, first + u32::from(part)));
            let answer =
                self.ask(Question::Least(Whom { values, ..whom }, field), narrow((end - first).min(part.into())));
            answer.checked_sub(1).map(|offset| first + narrow::<u32, usize>(offset))
        })
    }

    fn is_open(&mut self, dir: Dir) -> bool {
        !self.setting.dynamic || self.ask(Question::Edges, 2) != if dir == Dir::Plus { 0 } else { 2 }
    }

    fn rank(&mut self) -> usize {
        self.ask(Question::Rank, self.setting.k - 1)
    }

    fn choose_id(&mut self, _among: &IdSet) -> Id {
        unreachable!("a pick is answered at once")
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[self.ask(Question::Either(self.serial()), 1)]
    }

    fn defers_sets(&mut self) -> bool {
        self.reach.handles_sets = true;
        self.keeping.is_some()
    }

    fn count_unkept(&mut self, pattern: &Pattern<'_>) -> usize {
        self.whom(pattern).map_or(0, |whom| self.ask(Question::Unkept(whom), self.setting.k))
    }

    fn kept_size(&mut self) -> usize {
        self.ask(Question::KeptSize, self.setting.k)
    }

    fn change_kept(&mut self, extends: bool, added: &Pattern<'_>) {
        self.keeping = Some(match (extends, self.whom(added)) {
            (true, added) => added.map_or(Keeping::Same, Keeping::Add),
            (false, added) => added.map_or(Keeping::Forget, Keeping::Replace),
        });
    }

    fn note_fields_read(&mut self, fields: u64) {
        self.reach.fields_read |= fields;
    }
}
