//! The memories that unfolding has met, and how another thread can meet them in the same order.

use super::interview::Transcript;
use crate::effort::Halt;
use crate::model::MemoryRef;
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
    let (mut machine, every_id) = (instance.machine(), low_bits(instance.params.id_bound()));
    for (number, origin) in (1..).zip(origins) {
        let memory = match origin {
            Origin::Step { parent, round, given } => {
                let mut transcript = Transcript { round: *round, every_id, given: given.iter() };
                machine.step(*parent, Dir::Plus, &mut transcript, None).ok().map(|turn| turn.memory)
            }
            Origin::Forgetting { parent, kept } => Some(machine.keep_only(*parent, *kept)),
        };
        assert!(memory == Some(MemoryRef(number)), "{}", Halt::IMPURE);
    }
    machine
}
