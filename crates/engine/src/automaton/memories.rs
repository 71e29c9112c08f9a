//! The memories that unfolding has met, and how another thread can meet them in the same order.

use super::interview::Transcript;
use crate::effort::Halt;
use crate::model::{MemoryRef, tentatively};
use crate::program::{Instance, Machine};
use crate::ring::{Dir, Move, Signal, low_bits};

/// What first gave a memory.
pub(super) enum Origin {
    Step { parent: MemoryRef, round: usize, given: Box<[u8]> },
    Forgetting { parent: MemoryRef, kept: u64 },
}

pub(super) struct Memories<'a> {
    pub machine: Box<dyn Machine + 'a>,
    /// What each shows if the sense is plus.
    pub faces: Vec<Signal>,
    /// For each but the first.
    pub origins: Vec<Origin>,
}

impl<'a> Memories<'a> {
    pub fn new(instance: &'a Instance) -> Memories<'a> {
        let machine = instance.machine();
        let faces = vec![machine.shown(MemoryRef::INITIAL).signal(Dir::Plus, Move::Stay)];
        Memories { machine, faces, origins: Vec::new() }
    }

    /// Call it with each memory that the machine returns.
    #[inline]
    pub fn note(&mut self, memory: MemoryRef, origin: impl FnOnce() -> Origin) {
        if memory.index() == self.faces.len() {
            self.faces.push(self.machine.shown(memory).signal(Dir::Plus, Move::Stay));
            self.origins.push(origin());
        }
    }

    pub fn keep_only(&mut self, parent: MemoryRef, kept: u64) -> MemoryRef {
        let memory = self.machine.keep_only(parent, kept);
        self.note(memory, || Origin::Forgetting { parent, kept });
        memory
    }
}

/// A machine that numbers memories as the one that was unfolded did. Memories cannot cross threads.
pub(super) fn machine_with<'a>(instance: &'a Instance, origins: &[Origin]) -> Box<dyn Machine + 'a> {
    let mut machine = instance.machine();
    for (number, origin) in (1..).zip(origins) {
        assert!(origin.repeat(instance, machine.as_mut(), origin.parent()) == MemoryRef(number), "{}", Halt::IMPURE);
    }
    machine
}

/// One memory in words. It makes only those from which that one came.
pub(super) fn describe(instance: &Instance, origins: &[Origin], memory: MemoryRef) -> String {
    let origin_of = |memory: MemoryRef| Some(&origins[memory.index().checked_sub(1)?]);
    let lineage: Vec<&Origin> = std::iter::successors(origin_of(memory), |it| origin_of(it.parent())).collect();
    let mut machine = instance.machine();
    let memory = lineage.iter().rfold(MemoryRef::INITIAL, |parent, it| it.repeat(instance, machine.as_mut(), parent));
    in_words(machine.as_ref(), memory)
}

/// The memory may be one that no run reaches, or have had fields reset, so the author's `describe` may fail on it.
pub(super) fn in_words(machine: &dyn Machine, memory: MemoryRef) -> String {
    tentatively(|| machine.describe(memory)).unwrap_or_else(|| "one that `describe` fails on".to_owned())
}

impl Origin {
    fn parent(&self) -> MemoryRef {
        let (Origin::Step { parent, .. } | Origin::Forgetting { parent, .. }) = self;
        *parent
    }

    /// `parent` is its parent as `machine` numbers it.
    fn repeat(&self, instance: &Instance, machine: &mut dyn Machine, parent: MemoryRef) -> MemoryRef {
        match self {
            Origin::Step { round, given, .. } => {
                let every_id = low_bits(instance.params.id_bound());
                let mut transcript = Transcript { round: *round, every_id, given: given.iter() };
                let turn = machine.step(parent, Dir::Plus, &mut transcript, None);
                turn.unwrap_or_else(|_| panic!("{}", Halt::IMPURE)).memory
            }
            Origin::Forgetting { kept, .. } => machine.keep_only(parent, *kept),
        }
    }
}
