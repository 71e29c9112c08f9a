//! An adversary that takes its decisions from a source of numbers, and writes them down.

use crate::model::Flag;
use crate::program::Instance;
use crate::ring::{Dir, Id, IdSet, Move};
use crate::simulate::{Adversary, Lie, RoundScript};

pub(super) trait Chooser {
    fn below(&mut self, options: usize) -> usize;

    /// The move of a Byzantine robot.
    fn step(&mut self, _robot: Id) -> Move {
        Move::ALL[self.below(3)]
    }

    /// Whether a Byzantine robot may show something in this round.
    fn may_lie(&mut self, _robot: Id) -> bool {
        true
    }
}

/// The adversary of one round.
pub(super) struct Recorder<'a, C> {
    instance: &'a Instance,
    chooser: &'a mut C,
    /// `None` where nobody will read it.
    record: Option<RoundScript>,
}

impl<'a, C: Chooser> Recorder<'a, C> {
    pub fn new(instance: &'a Instance, chooser: &'a mut C) -> Recorder<'a, C> {
        Recorder { instance, chooser, record: Some(RoundScript::default()) }
    }

    /// The same adversary, without the cost of writing.
    pub fn forgetful(instance: &'a Instance, chooser: &'a mut C) -> Recorder<'a, C> {
        Recorder { instance, chooser, record: None }
    }

    pub fn finish(self) -> RoundScript {
        self.record.unwrap_or_default()
    }

    fn record_choice(&mut self, robot: Id, choice: i64) {
        if let Some(record) = &mut self.record {
            record.choices.entry(robot).or_default().push(choice);
        }
    }

    fn any_lie(&mut self) -> Lie {
        let exposure = &self.instance.about.exposure;
        let flags = Flag::ALL.into_iter().filter(|&flag| exposure.flags[flag as usize].is_some());
        let flags: u8 = flags.filter(|_| self.chooser.below(2) == 1).map(Flag::bit).sum();
        let heading = exposure.heading.map_or(Move::Stay, |_| Move::ALL[self.chooser.below(3)]);
        let listable = exposure.list.map_or(0, |_| self.instance.params.id_bound());
        let list = (1..=listable).filter(|_| self.chooser.below(2) == 1).map(Id::new).collect();
        Lie { id: None, flags, heading, list }
    }
}

impl<C: Chooser> Adversary for Recorder<'_, C> {
    fn removes(&mut self, robot: Id) -> bool {
        let removes = self.chooser.below(2) == 1;
        if let Some(record) = self.record.as_mut().filter(|_| removes) {
            record.removed.insert(robot);
        }
        removes
    }

    fn step(&mut self, robot: Id) -> Move {
        let step = self.chooser.step(robot);
        if let Some(record) = &mut self.record {
            record.deeds.entry(robot).or_default().step = step;
        }
        step
    }

    fn lie(&mut self, robot: Id, reader: Option<Id>) -> Lie {
        let lie = if self.chooser.may_lie(robot) { self.any_lie() } else { Lie::default() };
        if let Some(record) = &mut self.record {
            let deed = record.deeds.entry(robot).or_default();
            *reader.map_or(&mut deed.lie, |reader| deed.lies_to.entry(reader).or_default()) = lie.clone();
        }
        lie
    }

    fn choose_id(&mut self, robot: Id, among: &IdSet) -> Id {
        let id = among.iter().nth(self.chooser.below(among.len())).expect("the pick is below the size");
        self.record_choice(robot, id.number() as i64);
        id
    }

    fn choose_dir(&mut self, robot: Id) -> Dir {
        let dir = Dir::BOTH[self.chooser.below(2)];
        self.record_choice(robot, Move::from(dir).sign());
        dir
    }
}
