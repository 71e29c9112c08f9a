//! A machine that takes each step once. An interpreted step is slow, and the searches over concrete runs
//! repeat most of theirs. A run that is reported is always replayed without it.

use super::{Machine, StepTree, Turn};
use crate::model::{Measured, MemoryRef, Scene, Shown, Unseen};
use crate::ring::{Demand, Dir, Id, IdSet, Oracle, Pattern, narrow};

/// A [`Pattern`] that owns its list.
type Subject = (usize, usize, u64, Option<IdSet>, Vec<Demand>);

enum Question {
    Round,
    RoundAtMost(usize),
    Me,
    MyIdIn(usize, usize),
    Port,
    Lowest(Subject),
    Count(Subject),
    LeastValue(Subject, usize),
    IsOpen(Dir),
    Rank,
    ChooseId(IdSet),
    ChooseDir,
    HasListed(IdSet),
}

type Steps = StepTree<Question, usize, Turn>;

pub(super) struct Remembering<'a> {
    machine: Box<dyn Machine + 'a>,
    steps: Steps,
}

impl<'a> Remembering<'a> {
    pub fn new(machine: Box<dyn Machine + 'a>) -> Remembering<'a> {
        Remembering { machine, steps: Steps::default() }
    }
}

impl Question {
    fn put_to(&self, oracle: &mut dyn Oracle, list: &IdSet) -> usize {
        fn pattern((low, high, signals, listing, demands): &Subject) -> Pattern<'_> {
            Pattern { low: *low, high: *high, signals: *signals, listing: listing.as_ref(), demands: demands.clone() }
        }
        match self {
            Question::Round => oracle.round(),
            Question::RoundAtMost(round) => oracle.round_at_most(*round).into(),
            Question::Me => oracle.me().number(),
            Question::MyIdIn(low, high) => oracle.my_id_in(*low, *high).into(),
            Question::Port => oracle.lower_port() as usize,
            Question::Lowest(subject) => oracle.lowest(&pattern(subject)).map_or(0, Id::number),
            Question::Count(subject) => oracle.count(&pattern(subject)),
            Question::LeastValue(subject, field) => {
                oracle.least_value(&pattern(subject), *field).map_or(0, |index| index as usize + 1)
            }
            Question::IsOpen(dir) => oracle.is_open(*dir).into(),
            Question::Rank => oracle.rank(),
            Question::ChooseId(among) => oracle.choose_id(among).number(),
            Question::ChooseDir => oracle.choose_dir() as usize,
            Question::HasListed(ids) => oracle.has_listed(list, ids).into(),
        }
    }
}

impl Machine for Remembering<'_> {
    fn step(
        &mut self,
        memory: MemoryRef,
        sense: Dir,
        oracle: &mut dyn Oracle,
        log: Option<&mut Vec<String>>,
    ) -> Result<Turn, String> {
        if log.is_some() {
            return self.machine.step(memory, sense, oracle, log);
        }
        let (list, state) = (self.machine.list(memory), 2 * memory.index() + sense as usize);
        if let Some(turn) = self.steps.recall(state, |question| question.put_to(oracle, list)) {
            return Ok(turn);
        }
        let mut noting = Noting { steps: &mut self.steps, oracle, list: list.clone() };
        let turn = self.machine.step(memory, sense, &mut noting, None)?;
        self.steps.end(turn);
        Ok(turn)
    }

    fn keep_only(&mut self, memory: MemoryRef, fields: u64) -> MemoryRef {
        self.machine.keep_only(memory, fields)
    }

    fn memories(&self) -> Vec<String> {
        self.machine.memories()
    }

    fn describe(&self, memory: MemoryRef) -> String {
        self.machine.describe(memory)
    }

    fn list(&self, memory: MemoryRef) -> &IdSet {
        self.machine.list(memory)
    }

    fn measure(&self, lemma: usize, scene: &Scene) -> Result<Measured, Unseen> {
        self.machine.measure(lemma, scene)
    }

    fn shown(&self, memory: MemoryRef) -> &Shown {
        self.machine.shown(memory)
    }
}

/// Gives a step the answers that the oracle has just given, and notes the questions that follow them.
struct Noting<'n> {
    steps: &'n mut Steps,
    oracle: &'n mut dyn Oracle,
    list: IdSet,
}

impl Noting<'_> {
    fn ask(&mut self, question: Question) -> usize {
        if let Some((_, answer)) = self.steps.repeat() {
            return answer;
        }
        let answer = question.put_to(self.oracle, &self.list);
        self.steps.extend(question, answer)
    }
}

fn subject(pattern: &Pattern<'_>) -> Subject {
    (pattern.low, pattern.high, pattern.signals, pattern.listing.cloned(), pattern.demands.clone())
}

impl Oracle for Noting<'_> {
    fn round(&mut self) -> usize {
        self.ask(Question::Round)
    }

    fn me(&mut self) -> Id {
        Id::new(self.ask(Question::Me))
    }

    fn rank(&mut self) -> usize {
        self.ask(Question::Rank)
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        self.ask(Question::RoundAtMost(round)) == 1
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        self.ask(Question::Count(subject(pattern)))
    }

    fn least_value(&mut self, pattern: &Pattern<'_>, field: usize) -> Option<u32> {
        self.ask(Question::LeastValue(subject(pattern), field)).checked_sub(1).map(narrow)
    }

    fn is_open(&mut self, dir: Dir) -> bool {
        self.ask(Question::IsOpen(dir)) == 1
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        self.ask(Question::MyIdIn(low, high)) == 1
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        Some(self.ask(Question::Lowest(subject(pattern)))).filter(|&id| id > 0).map(Id::new)
    }

    fn lower_port(&mut self) -> Dir {
        Dir::BOTH[self.ask(Question::Port)]
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        Id::new(self.ask(Question::ChooseId(among.clone())))
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[self.ask(Question::ChooseDir)]
    }

    fn has_listed(&mut self, _own: &IdSet, ids: &IdSet) -> bool {
        self.ask(Question::HasListed(ids.clone())) == 1
    }
}
