//! Two programs as one. A robot does what both do, but settles only to mark that they differ.

use super::conduct::{Conduct, Face, Motion, Next};
use super::echo::Echo;
use super::pairing::{NEW, OLD, Pairing, SIDES, kept_of_side};
use crate::model::{Measured, MemoryRef, Scene, Shown, Status, Unseen};
use crate::program::{Machine, Turn};
use crate::ring::{Dir, Id, IdSet, Move, Oracle, Pattern, narrow};
use crate::simulate::Pick;
use crate::study::probe::{Machines, measure_status};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// For each step that is taken: the round, the robot, and the picks that each program got.
pub(super) type Diary = RefCell<Vec<(usize, Id, [Vec<Pick>; 2])>>;

/// A twin's memory. Its sense is the old program's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    memories: [MemoryRef; 2],
    has_opposite_senses: bool,
    /// Kept here, as one program may say it once and the other in every round.
    has_settled: bool,
}

pub(super) struct Twin<'a> {
    pairing: &'a Pairing,
    machines: [Box<dyn Machine + 'a>; 2],
    pairs: Vec<Pair>,
    shown: Vec<Shown>,
    numbers: FxHashMap<Pair, MemoryRef>,
    diary: Option<&'a Diary>,
}

impl Machines for Pairing {
    fn machine(&self) -> Box<dyn Machine + '_> {
        Box::new(Twin::new(self, None))
    }
}

impl<'a> Twin<'a> {
    /// Only the simulator can keep a diary: a search would have to name each robot for it.
    pub fn new(pairing: &'a Pairing, diary: Option<&'a Diary>) -> Twin<'a> {
        let machines = pairing.instances.each_ref().map(|instance| instance.machine());
        let (pairs, shown, numbers) = Default::default();
        let mut twin = Twin { pairing, machines, pairs, shown, numbers, diary };
        twin.number(Pair { memories: [MemoryRef::INITIAL; 2], has_opposite_senses: false, has_settled: false });
        twin
    }

    fn number(&mut self, pair: Pair) -> MemoryRef {
        *self.numbers.entry(pair).or_insert_with(|| {
            self.pairs.push(pair);
            self.shown.push(self.pairing.readable(OLD, self.machines[OLD].shown(pair.memories[OLD])));
            MemoryRef(narrow(self.pairs.len() - 1))
        })
    }

    fn step_of(
        &mut self,
        pair: Pair,
        sense: Dir,
        echo: &mut Echo<'_>,
        log: Option<&mut Vec<String>>,
    ) -> Result<(Turn, Conduct), String> {
        let (side, pairing) = (echo.side, self.pairing);
        let (machine, instance, memory) = (&mut self.machines[side], &pairing.instances[side], pair.memories[side]);
        let sense = if side == NEW && pair.has_opposite_senses { sense.opposite() } else { sense };
        let turn = machine.step(memory, sense, echo, log);
        let turn = turn.map_err(|fault| format!("in the {} program: {fault}", ["old", "new"][side]))?;
        let face = |memory, sense| Face::of(pairing, side, machine.as_ref(), memory, sense);
        let status = turn.status.or(Status { settled: pair.has_settled, terminated: false });
        let next = Next::of(status, !echo.round_at_most(instance.last_round - 1), face(turn.memory, turn.sense));
        let motion = turn.follows.map_or(Motion::Step(turn.step), Motion::Follow);
        Ok((turn, Conduct { shows: face(memory, sense), motion, status, next }))
    }
}

/// The same motion, without following where that comes to staying.
fn plainest(motion: Motion, oracle: &mut dyn Oracle) -> Motion {
    let Motion::Follow(leader) = motion else { return motion };
    let number = leader.number();
    let showing_it = oracle.count(&Pattern::of_ids(number, number));
    if showing_it > usize::from(oracle.me() == leader) { motion } else { Motion::Step(Move::Stay) }
}

impl Machine for Twin<'_> {
    fn step(
        &mut self,
        memory: MemoryRef,
        sense: Dir,
        oracle: &mut dyn Oracle,
        mut log: Option<&mut Vec<String>>,
    ) -> Result<Turn, String> {
        let (pair, mut echo) = (self.pairs[memory.index()], Echo::new(oracle, self.pairing));
        let (old_turn, mut old) = self.step_of(pair, sense, &mut echo, log.as_deref_mut())?;
        echo.side = NEW;
        let (new_turn, mut new) = self.step_of(pair, sense, &mut echo, log)?;
        if let Some(diary) = self.diary {
            diary.borrow_mut().push((echo.round(), echo.me(), echo.picks.clone()));
        }
        // Only now is it worth more questions. The twin asks them, so their flags are not crossed.
        if old.motion != new.motion {
            echo.side = OLD;
            (old.motion, new.motion) = (plainest(old.motion, &mut echo), plainest(new.motion, &mut echo));
        }
        if old != new {
            let status = Status { settled: true, terminated: true };
            return Ok(Turn { memory, sense, step: Move::Stay, follows: None, status, reason: "" });
        }
        let (step, follows) = match old.motion {
            Motion::Step(step) => (step, None),
            Motion::Follow(leader) => (Move::Stay, Some(leader)),
        };
        let memory = self.number(Pair {
            memories: [old_turn.memory, new_turn.memory],
            has_opposite_senses: old_turn.sense != new_turn.sense,
            has_settled: old.status.settled,
        });
        Ok(Turn { memory, step, follows, status: Status { settled: false, ..old.status }, ..old_turn })
    }

    fn measure(&self, _lemma: usize, scene: &Scene) -> Result<Measured, Unseen> {
        Ok(measure_status(scene, |status| Some(status.settled.into())))
    }

    fn keep_only(&mut self, memory: MemoryRef, fields: u64) -> MemoryRef {
        let pair = self.pairs[memory.index()];
        let memories = SIDES.map(|side| self.machines[side].keep_only(pair.memories[side], kept_of_side(side, fields)));
        self.number(Pair { memories, ..pair })
    }

    fn shown(&self, memory: MemoryRef) -> &Shown {
        &self.shown[memory.index()]
    }

    fn list(&self, memory: MemoryRef) -> &IdSet {
        self.machines[OLD].list(self.pairs[memory.index()].memories[OLD])
    }

    fn describe(&self, memory: MemoryRef) -> String {
        let [old, new] = SIDES.map(|side| self.machines[side].describe(self.pairs[memory.index()].memories[side]));
        format!("old: {old}; new: {new}")
    }

    fn memories(&self) -> Vec<String> {
        let [old, new] = self.machines.each_ref().map(|machine| machine.memories());
        let spell = |&Pair { memories, has_opposite_senses, has_settled }: &Pair| {
            let old = &old[memories[OLD].index()];
            format!("{:?} {has_opposite_senses} {has_settled} {old}", new[memories[NEW].index()])
        };
        self.pairs.iter().map(spell).collect()
    }
}
