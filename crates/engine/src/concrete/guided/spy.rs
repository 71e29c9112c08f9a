//! Listening in on a program's steps, to tell whether a run shows anything new.

use crate::model::{Measured, MemoryRef, Scene, Shown, Unseen};
use crate::program::{Machine, Turn};
use crate::ring::{Demand, Dir, Id, IdSet, Move, Oracle, Pattern, halves, narrow};
use std::cell::RefCell;
use std::rc::Rc;

/// Something that a robot's step showed, as hashes that leave out the round.
#[derive(Clone, Copy)]
pub(super) struct Observation {
    pub robot: Id,
    /// Where in the program a question was asked. `None` for the step as a whole.
    pub site: Option<u64>,
    pub outcome: u64,
}

/// The robots that a question is about.
pub(super) struct Question {
    pub ids: std::ops::RangeInclusive<usize>,
    pub signals: u64,
    pub listing: IdSet,
    pub demands: Vec<Demand>,
}

#[derive(Default)]
pub(super) struct Notes {
    pub observations: Vec<Observation>,
    /// The robot whose `questions` are wanted.
    pub tapped: Option<Id>,
    pub questions: Vec<Question>,
    /// How many memories the machine holds.
    pub memories: usize,
}

pub(super) struct Spy<'a> {
    machine: Box<dyn Machine + 'a>,
    notes: Rc<RefCell<Notes>>,
    /// For each memory, a hash that is the same in every machine.
    digests: Vec<u64>,
}

pub(super) fn mix(hash: u64, word: u64) -> u64 {
    let [low, high] = halves(u128::from(hash.rotate_left(23) ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15);
    low ^ high
}

impl<'a> Spy<'a> {
    pub fn new(machine: Box<dyn Machine + 'a>, notes: Rc<RefCell<Notes>>) -> Spy<'a> {
        notes.borrow_mut().memories = 0;
        Spy { machine, notes, digests: Vec::new() }
    }

    /// A memory with a list counts as the list's length, or else every run would be new.
    fn digest(&mut self, memory: MemoryRef) -> u64 {
        while self.digests.len() <= memory.index() {
            let next = MemoryRef(narrow(self.digests.len()));
            self.digests.push(match self.machine.list(next).len() {
                0 => self.machine.describe(next).bytes().fold(0, |hash, byte| mix(hash, byte.into())),
                length => length as u64,
            });
        }
        self.digests[memory.index()]
    }
}

impl Machine for Spy<'_> {
    fn step(
        &mut self,
        memory: MemoryRef,
        sense: Dir,
        oracle: &mut dyn Oracle,
        log: Option<&mut Vec<String>>,
    ) -> Result<Turn, String> {
        let (robot, notes) = (oracle.me(), self.notes.clone());
        let mut notes = notes.borrow_mut();
        let mut tap = Tap { oracle, notes: &mut notes, robot, sense, path: 0, answers: 0 };
        let turn = self.machine.step(memory, sense, &mut tap, log)?;
        let moves = [turn.step == Move::Stay, turn.follows.is_some(), turn.status.settled, turn.status.terminated];
        let action = moves.into_iter().fold(0, |bits, bit| bits << 1 | u64::from(bit));
        let outcome = mix(mix(tap.answers, action), self.digest(turn.memory));
        notes.observations.push(Observation { robot, site: None, outcome });
        notes.memories = self.digests.len();
        Ok(turn)
    }

    fn keep_only(&mut self, memory: MemoryRef, fields: u64) -> MemoryRef {
        self.machine.keep_only(memory, fields)
    }

    fn shown(&self, memory: MemoryRef) -> &Shown {
        self.machine.shown(memory)
    }

    fn list(&self, memory: MemoryRef) -> &IdSet {
        self.machine.list(memory)
    }

    fn describe(&self, memory: MemoryRef) -> String {
        self.machine.describe(memory)
    }

    fn measure(&self, lemma: usize, scene: &Scene) -> Result<Measured, Unseen> {
        self.machine.measure(lemma, scene)
    }

    fn memories(&self) -> Vec<String> {
        self.machine.memories()
    }
}

/// Passes one step's questions on, and notes the answers. An ID counts only as "somebody".
struct Tap<'a> {
    oracle: &'a mut dyn Oracle,
    notes: &'a mut Notes,
    robot: Id,
    sense: Dir,
    /// The questions so far, which stand for the place in the program.
    path: u64,
    /// The answers so far, in any order.
    answers: u64,
}

#[derive(Clone, Copy)]
enum Kind {
    OwnId,
    Port,
    Lowest,
    Count,
    Rank,
    Listed,
    Value,
    Edge,
}

impl Tap<'_> {
    fn note(&mut self, kind: Kind, detail: u64, answer: usize) {
        let question = mix(kind as u64, detail);
        self.path = mix(self.path, question);
        self.answers = self.answers.wrapping_add(mix(question, answer as u64));
        let outcome = mix(self.path, answer as u64);
        self.notes.observations.push(Observation { robot: self.robot, site: Some(self.path), outcome });
    }

    fn note_about(&mut self, kind: Kind, pattern: &Pattern<'_>, answer: usize) {
        self.note(kind, u64::from(pattern.signals.count_ones()) << 1 | u64::from(pattern.listing.is_some()), answer);
        if self.notes.tapped == Some(self.robot) {
            let (listing, demands) = (pattern.listing.cloned().unwrap_or_default(), pattern.demands.clone());
            let (ids, signals) = (pattern.low..=pattern.high, pattern.signals);
            self.notes.questions.push(Question { ids, signals, listing, demands });
        }
    }
}

impl Oracle for Tap<'_> {
    fn round(&mut self) -> usize {
        self.oracle.round()
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        let answer = self.oracle.round_at_most(round);
        self.path = mix(self.path, answer.into());
        answer
    }

    fn me(&mut self) -> Id {
        self.robot
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        let answer = self.oracle.my_id_in(low, high);
        self.note(Kind::OwnId, 0, answer.into());
        answer
    }

    fn lower_port(&mut self) -> Dir {
        let port = self.oracle.lower_port();
        self.note(Kind::Port, 0, (port == self.sense).into());
        port
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        let found = self.oracle.lowest(pattern);
        self.note_about(Kind::Lowest, pattern, found.is_some().into());
        found
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        let count = self.oracle.count(pattern);
        self.note_about(Kind::Count, pattern, count);
        count
    }

    fn least_value(&mut self, pattern: &Pattern<'_>, field: usize) -> Option<u32> {
        let least = self.oracle.least_value(pattern, field);
        self.note_about(Kind::Value, pattern, least.map_or(0, |index| index as usize + 1));
        least
    }

    fn is_open(&mut self, dir: Dir) -> bool {
        let is_open = self.oracle.is_open(dir);
        self.note(Kind::Edge, (dir == self.sense).into(), is_open.into());
        is_open
    }

    fn rank(&mut self) -> usize {
        let rank = self.oracle.rank();
        self.note_about(Kind::Rank, &Pattern::of_ids(1, self.robot.number() - 1), rank);
        rank
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        self.oracle.choose_id(among)
    }

    fn choose_dir(&mut self) -> Dir {
        self.oracle.choose_dir()
    }

    fn has_listed(&mut self, own: &IdSet, ids: &IdSet) -> bool {
        let answer = self.oracle.has_listed(own, ids);
        self.note(Kind::Listed, 0, answer.into());
        answer
    }
}
