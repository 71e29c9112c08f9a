//! Running one step under every combination of answers, which gives its decision tree.

use super::Filter;
use super::counts::{Counted, Fact, Others, bounds};
use super::diagram::{Diagram, Node, NodeRef, Query};
use crate::program::Instance;
use crate::ring::{
    Bits, Dir, Id, IdSet, Move, Oracle, Pattern, Signal, bits, id_bit, id_range, low_bits, narrow, size,
};

/// A question on the current path.
struct Frame {
    query: Query,
    /// For `my_id_in`, the IDs that each answer stands for.
    id_sets: Option<[Bits; 2]>,
    /// The answers that fit the earlier ones, and the subtrees of those that are done.
    answers: Vec<u8>,
    subtrees: Vec<NodeRef>,
    arity: usize,
}

/// The view of a robot whose sense is plus. Run the step, call [`advance`](Self::advance), and repeat.
pub(super) struct Interview<'a> {
    instance: &'a Instance,
    every_id: Bits,
    round: usize,
    /// The rounds in which every answer so far would have been the same.
    pub rounds: (usize, usize),
    /// The signals that the robot itself may present.
    own_signals: u64,
    frames: Vec<Frame>,
    /// The answers of this run of the step.
    pub given: Vec<u8>,
    facts: Vec<Fact>,
    my_ids: Bits,
    /// The answers contradict each other.
    pub is_impossible: bool,
    /// Given the same answers, the step asked another question.
    pub is_impure: bool,
    /// What the steps since `begin` have read of their memory, in the order of the first reads.
    pub fields_read: Vec<u8>,
    /// Whether any step has been handed an ID.
    pub has_seen_an_id: bool,
}

impl<'a> Interview<'a> {
    pub fn new(instance: &'a Instance) -> Interview<'a> {
        let every_id = low_bits(instance.params.id_bound());
        Interview {
            instance,
            every_id,
            round: 0,
            rounds: (0, 0),
            own_signals: 0,
            frames: Vec::new(),
            given: Vec::new(),
            facts: Vec::new(),
            my_ids: every_id,
            is_impossible: false,
            is_impure: false,
            fields_read: Vec::new(),
            has_seen_an_id: false,
        }
    }

    pub fn begin(&mut self, round: usize, face: Signal) {
        (self.round, self.rounds) = (round, (1, usize::MAX));
        self.fields_read.clear();
        self.own_signals = Move::ALL.into_iter().map(|entry| 1 << Signal { entry, ..face }.index()).sum();
        self.frames.clear();
        self.restart();
    }

    /// Takes in how this run ended. Returns the whole tree once no answer is left to try.
    pub fn advance(&mut self, leaf: NodeRef, diagram: &mut Diagram) -> Option<NodeRef> {
        self.is_impure |= !self.is_impossible && self.given.len() < self.frames.len();
        let mut subtree = if self.is_impossible { NodeRef::IMPOSSIBLE } else { leaf };
        self.restart();
        while let Some(frame) = self.frames.last_mut() {
            frame.subtrees.push(subtree);
            if frame.subtrees.len() < frame.answers.len() {
                return None;
            }
            let mut children = vec![NodeRef::IMPOSSIBLE; frame.arity];
            for (&answer, &subtree) in frame.answers.iter().zip(&frame.subtrees) {
                match frame.id_sets {
                    Some(sets) => bits(sets[usize::from(answer)]).for_each(|bit| children[bit] = subtree),
                    None => children[usize::from(answer)] = subtree,
                }
            }
            subtree = diagram.add(Node::Ask(frame.query, children.into()));
            self.frames.pop();
        }
        Some(subtree)
    }

    fn restart(&mut self) {
        self.given.clear();
        self.facts.clear();
        (self.my_ids, self.is_impossible) = (self.every_id, false);
    }

    /// The answer on the current path. `answers` lists them if the question is new.
    #[inline]
    fn ask(&mut self, query: Query, arity: usize, answers: impl FnOnce(&Self) -> Vec<u8>) -> usize {
        let depth = self.given.len();
        if depth == self.frames.len() && !self.is_impossible {
            let answers = answers(self);
            self.is_impossible = answers.is_empty();
            if !self.is_impossible {
                self.frames.push(Frame { query, id_sets: None, answers, subtrees: Vec::new(), arity });
            }
        }
        let Some(frame) = self.frames.get(depth).filter(|_| !self.is_impossible) else { return 0 };
        if (frame.query, frame.arity) != (query, arity) {
            (self.is_impure, self.is_impossible) = (true, true);
            return 0;
        }
        let answer = frame.answers[frame.subtrees.len()];
        self.given.push(answer);
        answer.into()
    }

    /// The least and the most that the robot adds to its own count.
    fn own_share(&self, filter: &Filter) -> (usize, usize) {
        let surely = self.my_ids & !filter.ids == 0 && self.own_signals & !filter.signals == 0;
        let maybe = self.my_ids & filter.ids != 0 && self.own_signals & filter.signals != 0;
        (surely.into(), maybe.into())
    }

    fn other_robots(&self, counted: &Counted) -> (usize, usize) {
        bounds(&self.facts, counted, &Others::beside(self.instance, self.my_ids))
    }

    /// Notes that `least..=most` robots match, the robot itself included.
    fn learn(&mut self, filter: Filter, least: usize, most: usize) {
        let (surely, maybe) = self.own_share(&filter);
        let (least, most) = (least.saturating_sub(maybe), most.saturating_sub(surely));
        self.facts.push(Fact { of: Counted::matching(filter), least, most });
    }

    fn robots(&self, filter: Filter) -> (usize, usize) {
        let ((least, most), (surely, maybe)) = (self.other_robots(&Counted::matching(filter)), self.own_share(&filter));
        if least > most { (1, 0) } else { (least + surely, most + maybe) }
    }
}

fn each_up_to((least, most): (usize, usize)) -> Vec<u8> {
    (least..=most).map(|answer| narrow(answer)).collect()
}

/// The ID that a `lowest` question's answer stands for.
pub(super) fn found_id(ids: Bits, answer: usize) -> Option<usize> {
    bits(ids).nth(answer.checked_sub(1)?).map(|bit| bit + 1)
}

impl Oracle for Interview<'_> {
    fn note_fields_read(&mut self, fields: u64) {
        for field in bits(fields.into()).map(|field| narrow(field)) {
            if !self.fields_read.contains(&field) {
                self.fields_read.push(field);
            }
        }
    }

    fn round(&mut self) -> usize {
        self.rounds = (self.round, self.round);
        self.round
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        narrow_rounds(&mut self.rounds, self.round, round)
    }

    fn me(&mut self) -> Id {
        let id = 1 + self.ask(Query::Me, size(self.every_id), |it| bits(it.my_ids).map(|bit| narrow(bit)).collect());
        (self.my_ids, self.has_seen_an_id) = (id_bit(id), true);
        Id::new(id)
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        let sets = [self.my_ids & !id_range(low, high), self.my_ids & id_range(low, high)];
        let answers = |_: &Self| (0..2).filter(|&answer| sets[usize::from(answer)] != 0).collect();
        let answer = self.ask(Query::Me, size(self.every_id), answers);
        if !self.is_impossible {
            (self.frames[self.given.len() - 1].id_sets, self.my_ids) = (Some(sets), sets[answer]);
        }
        answer == 1
    }

    fn lower_port(&mut self) -> Dir {
        let answers = |it: &Self| match it.frames.iter().position(|frame| frame.query == Query::Port) {
            Some(earlier) => vec![it.given[earlier]],
            None => vec![0, 1],
        };
        Dir::BOTH[self.ask(Query::Port, 2, answers)]
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        let filter = Filter::of(pattern, self.every_id);
        let below =
            |id: Option<usize>| Filter { ids: id.map_or(filter.ids, |id| filter.ids & low_bits(id - 1)), ..filter };
        let fits = |it: &Self, id: Option<usize>| {
            it.robots(below(id)).0 == 0 && id.is_none_or(|id| it.robots(Filter { ids: id_bit(id), ..filter }).1 > 0)
        };
        let answers = |it: &Self| {
            let ids = std::iter::once(None).chain(bits(filter.ids).map(|bit| Some(bit + 1)));
            (0..=u8::MAX).zip(ids).filter(|&(_, id)| fits(it, id)).map(|(answer, _)| answer).collect()
        };
        let found = found_id(filter.ids, self.ask(Query::Lowest(filter), size(filter.ids) + 1, answers));
        self.learn(below(found), 0, 0);
        found.inspect(|&id| self.learn(Filter { ids: id_bit(id), ..filter }, 1, self.instance.k()));
        self.has_seen_an_id = true;
        found.map(Id::new)
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        let filter = Filter::of(pattern, self.every_id);
        let count = self.ask(Query::Count(filter), self.instance.k() + 1, |it| each_up_to(it.robots(filter)));
        self.learn(filter, count, count);
        count
    }

    fn least_value(&mut self, _pattern: &Pattern<'_>, _field: usize) -> Option<u32> {
        unreachable!("a program that exposes values is searched by concrete runs")
    }

    /// A dynamic ring is searched by concrete runs.
    fn is_open(&mut self, _dir: Dir) -> bool {
        true
    }

    fn rank(&mut self) -> usize {
        let below = Counted::below(self.my_ids, 0);
        let rank = self.ask(Query::Rank, self.instance.k(), |it| each_up_to(it.other_robots(&below)));
        self.facts.push(Fact { of: below, least: rank, most: rank });
        rank
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        let answer = self.ask(Query::Choose, among.len(), |_| each_up_to((0, among.len() - 1)));
        among.iter().nth(answer).expect("the pick is below the size")
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[self.ask(Query::Choose, 2, |_| vec![0, 1])]
    }
}

/// Whether `round` is at most `limit`. `rounds` keeps only the rounds that give the same answer.
#[inline]
pub(super) fn narrow_rounds(rounds: &mut (usize, usize), round: usize, limit: usize) -> bool {
    if round <= limit {
        rounds.1 = rounds.1.min(limit);
    } else {
        rounds.0 = rounds.0.max(limit + 1);
    }
    round <= limit
}

/// Gives a step the answers that an [`Interview`] once gave it.
pub(super) struct Transcript<'a> {
    pub round: usize,
    pub every_id: Bits,
    pub given: std::slice::Iter<'a, u8>,
}

impl Transcript<'_> {
    fn next(&mut self) -> usize {
        self.given.next().map_or(0, |&answer| answer.into())
    }
}

impl Oracle for Transcript<'_> {
    fn round(&mut self) -> usize {
        self.round
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        self.round <= round
    }

    fn me(&mut self) -> Id {
        Id::new(self.next() + 1)
    }

    fn my_id_in(&mut self, _low: usize, _high: usize) -> bool {
        self.next() == 1
    }

    fn lower_port(&mut self) -> Dir {
        Dir::BOTH[self.next()]
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        found_id(Filter::of(pattern, self.every_id).ids, self.next()).map(Id::new)
    }

    fn count(&mut self, _pattern: &Pattern<'_>) -> usize {
        self.next()
    }

    fn least_value(&mut self, _pattern: &Pattern<'_>, _field: usize) -> Option<u32> {
        unreachable!("a program that exposes values is searched by concrete runs")
    }

    /// A dynamic ring is searched by concrete runs.
    fn is_open(&mut self, _dir: Dir) -> bool {
        true
    }

    fn rank(&mut self) -> usize {
        self.next()
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        among.iter().nth(self.next()).expect("the step is a pure function")
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[self.next()]
    }
}
