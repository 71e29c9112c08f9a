//! One view for two steps: the second program gets the answers and the adversary's picks that the first has had.

use super::pairing::{NEW, OLD, Pairing, fields_in_twin, fields_of_side};
use crate::ring::{Dir, Id, IdSet, Oracle, Pattern, narrow};
use crate::simulate::{Pick, Topic};

/// Within a set of signals, those that show the first flag alone. Those with the second alone are one bit higher.
const FIRST_FLAG_ALONE: u64 = 0x2_2222_2222;

#[derive(PartialEq)]
enum Question {
    Me,
    Port,
    Rank,
    Lowest(Topic),
    Count(Topic),
    LeastValue(Topic, usize),
}

pub(super) struct Echo<'a> {
    oracle: &'a mut dyn Oracle,
    pairing: &'a Pairing,
    /// The program that asks. The old one goes first.
    pub side: usize,
    /// The picks that each program has got.
    pub picks: [Vec<Pick>; 2],
    /// A search would give a repeated question the same answer too, but only after trying the others.
    answers: Vec<(Question, usize)>,
    /// The old program's picks that the new one has not got yet, each with the IDs on offer, or none for a way.
    unshared: Vec<(IdSet, Pick)>,
}

impl<'a> Echo<'a> {
    pub fn new(oracle: &'a mut dyn Oracle, pairing: &'a Pairing) -> Echo<'a> {
        Echo { oracle, pairing, side: OLD, picks: Default::default(), answers: Vec::new(), unshared: Vec::new() }
    }

    fn answer(&mut self, question: Question, ask: impl FnOnce(&mut dyn Oracle) -> usize) -> usize {
        if let Some(&(_, answer)) = self.answers.iter().find(|(earlier, _)| *earlier == question) {
            return answer;
        }
        let answer = ask(self.oracle);
        self.answers.push((question, answer));
        answer
    }

    /// A pick among other options is no counterpart: sharing it would leave some of these options untried.
    fn pick(&mut self, among: &IdSet, ask: impl FnOnce(&mut dyn Oracle) -> Pick) -> Pick {
        let counterpart = self.unshared.iter().position(|(offered, _)| self.side == NEW && offered == among);
        let pick = counterpart.map_or_else(|| ask(self.oracle), |index| self.unshared.remove(index).1);
        self.unshared.extend((self.side == OLD).then(|| (among.clone(), pick)));
        self.picks[self.side].push(pick);
        pick
    }

    /// With its flags in the twin's order.
    fn translated<'p>(&self, pattern: &Pattern<'p>) -> (Pattern<'p>, Topic) {
        let mut signals = pattern.signals;
        if self.pairing.is_crossed(self.side) {
            let (first, second) = (FIRST_FLAG_ALONE, FIRST_FLAG_ALONE << 1);
            signals = signals & !(first | second) | (signals & first) << 1 | (signals & second) >> 1;
        }
        let pattern = Pattern { signals, ..pattern.clone() };
        let topic = Topic::of(&pattern);
        (pattern, topic)
    }
}

impl Oracle for Echo<'_> {
    fn me(&mut self) -> Id {
        Id::new(self.answer(Question::Me, |oracle| oracle.me().number()))
    }

    fn lower_port(&mut self) -> Dir {
        Dir::BOTH[self.answer(Question::Port, |oracle| oracle.lower_port() as usize)]
    }

    fn rank(&mut self) -> usize {
        self.answer(Question::Rank, |oracle| oracle.rank())
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        let (pattern, topic) = self.translated(pattern);
        let number = self.answer(Question::Lowest(topic), |oracle| oracle.lowest(&pattern).map_or(0, Id::number));
        (number > 0).then(|| Id::new(number))
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        let (pattern, topic) = self.translated(pattern);
        self.answer(Question::Count(topic), |oracle| oracle.count(&pattern))
    }

    fn least_value(&mut self, pattern: &Pattern<'_>, field: usize) -> Option<u32> {
        let (pattern, topic) = self.translated(pattern);
        let ask = |oracle: &mut dyn Oracle| oracle.least_value(&pattern, field).map_or(0, |index| index as usize + 1);
        self.answer(Question::LeastValue(topic, field), ask).checked_sub(1).map(narrow)
    }

    fn is_open(&mut self, dir: Dir) -> bool {
        self.oracle.is_open(dir)
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        match self.pick(among, |oracle| Pick::Id(oracle.choose_id(among))) {
            Pick::Id(id) => id,
            _ => unreachable!("a pick among IDs is an ID"),
        }
    }

    fn choose_dir(&mut self) -> Dir {
        match self.pick(&IdSet::new(), |oracle| Pick::Dir(oracle.choose_dir())) {
            Pick::Dir(dir) => dir,
            _ => unreachable!("a pick among no IDs is a way"),
        }
    }

    fn round(&mut self) -> usize {
        self.oracle.round()
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        self.oracle.round_at_most(round)
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        self.oracle.my_id_in(low, high)
    }

    fn note_fields_read(&mut self, fields: u64) {
        self.oracle.note_fields_read(fields_in_twin(self.side, fields));
    }

    fn dropped_fields(&self) -> u64 {
        fields_of_side(self.side, self.oracle.dropped_fields())
    }
}
