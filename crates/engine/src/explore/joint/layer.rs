//! The states after one round, packed and stored exactly.
//!
//! States that differ only in whereabouts share a bucket. Within a bucket, a state that another
//! covers is dropped, and two that differ in one Byzantine robot's nodes become one. Iteration
//! follows the arena, so it never depends on hash order.

use super::state::{Byzantine, Ports, State};
use crate::effort::Halt;
use crate::explore::cohort::Cohort;
use crate::explore::hashing::mix;
use crate::ring::{Bits, halves, narrow};
use hashbrown::HashTable;

/// How the states of one search are packed.
#[derive(Clone, Debug, Default)]
pub(super) struct Packing {
    /// The words that a set of nodes takes.
    pub set_words: usize,
    pub has_ports: bool,
    /// The block of each Byzantine robot.
    pub byzantine: Vec<u8>,
    /// Whether states that differ in whereabouts may be merged.
    pub merges: bool,
}

/// A record is a header word, the cohorts, two sets of nodes for the ports if they are remembered,
/// and one set for each Byzantine robot.
#[derive(Clone, Copy)]
struct Header {
    /// The next record of the bucket, or 0.
    next: u32,
    cohorts: u16,
    alive: bool,
}

impl Header {
    fn pack(self) -> u64 {
        u64::from(self.next) | u64::from(self.cohorts) << 32 | u64::from(self.alive) << 48
    }

    fn unpack(word: u64) -> Header {
        Header { next: narrow(word & 0xffff_ffff), cohorts: narrow(word >> 32 & 0xffff), alive: word >> 48 != 0 }
    }
}

/// How a new state relates to a stored one of the same bucket.
enum Overlap {
    Covered,
    Covers,
    /// They differ in one Byzantine robot only.
    Joins,
    Apart,
}

#[derive(Default)]
pub(in crate::explore) struct Layer {
    packing: Packing,
    arena: Vec<u64>,
    /// For each bucket, a hash and the offset of its first record.
    buckets: HashTable<(u32, u32)>,
    /// The state being inserted, without a header.
    incoming: Vec<u64>,
    len: usize,
}

impl Layer {
    pub(super) fn reset(&mut self, packing: &Packing) {
        self.packing.clone_from(packing);
        self.arena.clear();
        self.buckets.clear();
        self.len = 0;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        self.arena.len() * 8 + self.buckets.len() * 9
    }

    pub fn insert(&mut self, state: &State) -> Result<(), Halt> {
        self.incoming.clear();
        self.incoming.extend(state.cohorts.iter().map(|cohort| cohort.0));
        let ports = [state.ports.plus, state.ports.minus];
        for nodes in ports[..self.port_sets()].iter().copied().chain(state.byzantine.iter().map(|it| it.nodes)) {
            self.incoming.extend_from_slice(&halves(nodes)[..self.packing.set_words]);
        }
        let header = Header { next: 0, cohorts: narrow(state.cohorts.len()), alive: true };
        let key = &self.incoming[..self.key_words()];
        let hash = (mix(key.iter().copied()) >> 32) as u32;
        let has_key = |offset: usize| {
            Header::unpack(self.arena[offset]).cohorts == header.cohorts
                && self.arena[offset + 1..][..key.len()] == *key
        };
        let found = self.buckets.find(spread(hash), |&(other, first)| other == hash && has_key(first as usize));
        let Some(&(_, first)) = found else {
            self.buckets.try_reserve(1, |&(hash, _)| spread(hash)).map_err(|_| Halt::OutOfMemory)?;
            let offset = self.append(header)?;
            self.buckets.insert_unique(spread(hash), (hash, offset), |&(hash, _)| spread(hash));
            return Ok(());
        };
        self.insert_into_bucket(first as usize, header)
    }

    /// Reads the next state from `cursor`, which starts at 0, into `state`.
    pub fn read(&self, cursor: &mut usize, state: &mut State) -> bool {
        let words = self.packing.set_words;
        while let Some(&word) = self.arena.get(*cursor) {
            let header = Header::unpack(word);
            let (cohorts, rest) = self.arena[*cursor + 1..].split_at(header.cohorts.into());
            *cursor += 1 + cohorts.len() + words * (self.port_sets() + self.packing.byzantine.len());
            if header.alive {
                let set = |index: usize| {
                    rest[index * words..][..words].iter().rfold(0, |all: Bits, &it| all << 64 | Bits::from(it))
                };
                state.cohorts.clear();
                state.cohorts.extend(cohorts.iter().map(|&word| Cohort(word)));
                state.ports =
                    if self.packing.has_ports { Ports { plus: set(0), minus: set(1) } } else { Ports::default() };
                state.byzantine.clear();
                let slots = (self.port_sets()..).zip(&self.packing.byzantine);
                state.byzantine.extend(slots.map(|(index, &block)| Byzantine { nodes: set(index), block }));
                return true;
            }
        }
        false
    }

    /// Drops the states for which `keep` says no. Nothing may be inserted afterwards.
    pub fn retain(&mut self, mut keep: impl FnMut(&State) -> Result<bool, Halt>) -> Result<(), Halt> {
        let (mut cursor, mut state) = (0, State::default());
        while self.read(&mut cursor, &mut state) {
            if !keep(&state)? {
                let sets = self.port_sets() + state.byzantine.len();
                self.set_alive(cursor - 1 - state.cohorts.len() - sets * self.packing.set_words, false);
                self.len -= 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn port_sets(&self) -> usize {
        2 * usize::from(self.packing.has_ports)
    }

    /// How many words of the incoming state select its bucket.
    #[inline]
    fn key_words(&self) -> usize {
        self.incoming.len()
            - if self.packing.merges { self.packing.byzantine.len() * self.packing.set_words } else { 0 }
    }

    fn set_alive(&mut self, offset: usize, alive: bool) {
        self.arena[offset] = Header { alive, ..Header::unpack(self.arena[offset]) }.pack();
    }

    fn insert_into_bucket(&mut self, first: usize, header: Header) -> Result<(), Halt> {
        let (mut offset, mut vacancy, key): (usize, Option<usize>, usize) = (first, None, self.key_words());
        loop {
            let stored = Header::unpack(self.arena[offset]);
            let overlap = if stored.alive { self.overlap(offset, key) } else { Overlap::Covers };
            match overlap {
                Overlap::Covered => {
                    self.swap_records(first, offset, key);
                    return Ok(());
                }
                Overlap::Apart => {}
                Overlap::Covers | Overlap::Joins => {
                    self.len -= usize::from(stored.alive);
                    self.set_alive(offset, false);
                    vacancy = vacancy.or(Some(offset));
                }
            }
            if let Overlap::Joins = overlap {
                // The union may now cover or join records that were passed over.
                (key..self.incoming.len()).for_each(|word| self.incoming[word] |= self.arena[offset + 1 + word]);
                offset = first;
            } else if stored.next != 0 {
                offset = stored.next as usize;
            } else {
                break;
            }
        }
        if let Some(offset) = vacancy {
            self.set_alive(offset, true);
            self.arena[offset + 1..][..self.incoming.len()].copy_from_slice(&self.incoming);
            self.len += 1;
        } else {
            let next = self.append(header)?;
            self.arena[offset] = Header { next, ..Header::unpack(self.arena[offset]) }.pack();
        }
        Ok(())
    }

    /// A record that covers one state tends to cover the next, so it moves to the front of its bucket.
    fn swap_records(&mut self, first: usize, alive: usize, key: usize) {
        if first != alive {
            self.set_alive(alive, Header::unpack(self.arena[first]).alive);
            self.set_alive(first, true);
            (key + 1..=self.incoming.len()).for_each(|word| self.arena.swap(first + word, alive + word));
        }
    }

    #[inline]
    fn overlap(&self, offset: usize, key: usize) -> Overlap {
        let (new, old) = (&self.incoming[key..], &self.arena[offset + 1..][key..self.incoming.len()]);
        let (mut covered, mut covers, mut differences) = (true, true, 0);
        for (new, old) in new.chunks(self.packing.set_words).zip(old.chunks(self.packing.set_words)) {
            let (added, lacking) =
                new.iter().zip(old).fold((0, 0), |sums, (new, old)| (sums.0 | new & !old, sums.1 | old & !new));
            (covered, covers) = (covered && added == 0, covers && lacking == 0);
            differences += usize::from(added | lacking != 0);
        }
        match () {
            () if covered => Overlap::Covered,
            () if covers => Overlap::Covers,
            () if differences == 1 => Overlap::Joins,
            () => Overlap::Apart,
        }
    }

    fn append(&mut self, header: Header) -> Result<u32, Halt> {
        let offset = u32::try_from(self.arena.len()).map_err(|_| Halt::OutOfMemory)?;
        self.arena.try_reserve(1 + self.incoming.len()).map_err(|_| Halt::OutOfMemory)?;
        self.arena.push(header.pack());
        self.arena.extend_from_slice(&self.incoming);
        self.len += 1;
        Ok(offset)
    }
}

/// hashbrown reads both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
