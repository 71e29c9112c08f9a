//! The oracle of one run of the author's step: each call becomes a [`Question`], and gets each answer in turn.

use super::stand_ins::StandIns;
use super::{Keeping, Names, Node, Question, Whom};
use crate::base::{Counts, Group, Interval, List, Setting, Trail, Values};
use crate::ring::{Dir, Id, IdSet, Oracle, Pattern, list_one_by_one, narrow};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// What all the runs from one memory have in common.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// They would be the same in each round up to this one.
    pub last_round: usize,
    pub fields_read: u64,
    pub handles_sets: bool,
}

pub fn as_list(ids: &IdSet) -> Option<List> {
    ids.bits()?.try_into().ok()
}

/// Answers one run of the step as its trail says.
pub(super) struct Respondent<'a> {
    pub setting: &'a Setting,
    pub round: usize,
    pub reach: &'a mut Reach,
    pub trail: &'a mut Trail,
    pub own_ids: Interval,
    /// Each question of the last run with its answer, and the counts after it. Most of a run repeats the one before.
    pub history: &'a mut Vec<(Option<(Question, usize)>, Counts)>,
    /// How much of `history` this run has repeated or replaced.
    pub asked: usize,
    pub answers: SmallVec<[(Question, Interval); 8]>,
    /// False once the answers contradict each other. The step then runs to its end on zeros.
    pub is_possible: bool,
    pub handles_ids: bool,
    /// `None` unless sets are deferred.
    pub keeping: Option<Keeping>,
    pub stand_ins: Option<StandIns>,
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
        Question::Me
        | Question::Port
        | Question::Edges
        | Question::Lower(_)
        | Question::Higher(_)
        | Question::Either(_)
        | Question::KeptSize
        | Question::Next { .. }
        | Question::Listed(_) => true,
    }
}

impl Respondent<'_> {
    /// One of the answers from 0 to `highest` that fit the earlier ones.
    fn ask(&mut self, question: Question, highest: usize) -> usize {
        if let Some((_, answer)) = self.answers.iter().find(|(asked, _)| *asked == question) {
            return answer.0.into();
        }
        let (counts, stand_ins, k) = (&self.history[self.asked].1, self.stand_ins.as_ref(), self.setting.k);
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
            let stand_ins = stand_ins.filter(|_| matches!(question, Question::Next { .. }));
            let has_room = move |&answer: &usize| stand_ins.is_none_or(|it| it.can_find(answer, k));
            (least..=most.min(highest)).filter(fits).filter(has_room)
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
        let names_ids = (pattern.low, pattern.high) != (1, usize::MAX) || pattern.listing.is_some();
        self.handles_ids |= names_ids;
        self.stand_ins.as_ref().map_or(Some(()), |stand_ins| stand_ins.require(!names_ids))?;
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
        self.stand_ins.as_ref().map_or(Some(()), |stand_ins| stand_ins.require(false))?;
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
        if let Some(stand_ins) = &self.stand_ins {
            return stand_ins.me();
        }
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
        let Some(stand_ins) = &self.stand_ins else { return self.ask_for_id(pattern, Question::Lowest) };
        let answer = self.ask(stand_ins.search(pattern)?, 3);
        self.stand_ins.as_mut()?.find(answer)
    }

    fn all(&mut self, pattern: &Pattern<'_>) -> IdSet {
        if self.stand_ins.is_none() {
            return list_one_by_one(self, pattern);
        }
        let has_any = self.has_any(pattern);
        self.stand_ins.as_mut().filter(|_| has_any).and_then(|it| it.set(pattern.signals)).unwrap_or_default()
    }

    fn has_listed(&mut self, own: &IdSet, ids: &IdSet) -> bool {
        match self.stand_ins.as_ref().map(|stand_ins| stand_ins.names(ids)) {
            None => ids.is_subset(own),
            Some(names) => names == Names::default() || self.ask(Question::Listed(names), 1) == 1,
        }
    }

    fn trim_list(&mut self, list: &mut IdSet, was_cleared: bool) {
        if let Some(stand_ins) = &self.stand_ins {
            let added = stand_ins.names(&std::mem::take(list));
            self.keeping = Some(if was_cleared { Keeping::ListOnly(added) } else { Keeping::List(added) });
        }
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

    /// Only a step that has listed the robots comes here. The adversary takes each in turn, or passes it over.
    fn choose_id(&mut self, among: &IdSet) -> Id {
        let chosen = among.iter().find(|_| self.choose_dir() == Dir::Plus);
        chosen.or(among.iter().last()).expect("there is a choice")
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[self.ask(Question::Either(self.serial()), 1)]
    }

    fn defers_sets(&mut self) -> bool {
        self.reach.handles_sets = true;
        self.keeping.is_some() && self.stand_ins.is_none()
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
