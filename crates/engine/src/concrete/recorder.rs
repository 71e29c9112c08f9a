//! Writing down what an adversary does in a round.

use crate::ring::{Dir, Id, IdSet, Move, narrow};
use crate::simulate::{Adversary, Lie, RoundSchedule};

pub(super) struct Recorder<'a> {
    adversary: &'a mut dyn Adversary,
    record: RoundSchedule,
}

impl<'a> Recorder<'a> {
    pub fn new(adversary: &'a mut dyn Adversary) -> Recorder<'a> {
        Recorder { adversary, record: RoundSchedule::default() }
    }

    pub fn finish(self) -> RoundSchedule {
        self.record
    }
}

impl Adversary for Recorder<'_> {
    fn removes(&mut self, robot: Id) -> bool {
        let removes = self.adversary.removes(robot);
        self.record.removed.extend(removes.then_some(robot));
        removes
    }

    fn missing_edge(&mut self) -> Option<usize> {
        self.record.missing_edge = self.adversary.missing_edge();
        self.record.missing_edge
    }

    fn step(&mut self, robot: Id) -> Move {
        let step = self.adversary.step(robot);
        self.record.deeds.entry(robot).or_default().step = step;
        step
    }

    fn lie(&mut self, robot: Id, reader: Option<Id>) -> Lie {
        let (lie, deed) = (self.adversary.lie(robot, reader), self.record.deeds.entry(robot).or_default());
        *reader.map_or(&mut deed.lie, |reader| deed.lies_to.entry(reader).or_default()) = lie.clone();
        lie
    }

    fn choose_id(&mut self, robot: Id, among: &IdSet) -> Id {
        let id = self.adversary.choose_id(robot, among);
        self.record.choices.entry(robot).or_default().push(narrow(id.number()));
        id
    }

    fn choose_dir(&mut self, robot: Id) -> Dir {
        let dir = self.adversary.choose_dir(robot);
        self.record.choices.entry(robot).or_default().push(Move::from(dir).sign());
        dir
    }
}
