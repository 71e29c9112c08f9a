//! The states after one round, packed and stored exactly.
//!
//! States that differ only in whereabouts and lower bounds share a bucket. Within a bucket, a state
//! that another covers is dropped, and two that differ in one roamer's nodes become one. Iteration
//! follows the arena, so it never depends on hash order.

use super::{Cohort, Place, Ports, Roamer, Setting, State};
use crate::explore::{Halt, Reduction};
use hashbrown::HashTable;

/// A record is a header word, the cohorts, two words of ports if they are remembered, and one word
/// for each roamer.
#[derive(Clone, Copy)]
struct Header {
    /// The next record of the bucket, or 0.
    next: u32,
    cohorts: u8,
    roamers: u8,
    alive: bool,
}

impl Header {
    fn pack(self) -> u64 {
        u64::from(self.next)
            | u64::from(self.cohorts) << 32
            | u64::from(self.roamers) << 40
            | u64::from(self.alive) << 48
    }

    fn unpack(word: u64) -> Header {
        Header { next: word as u32, cohorts: (word >> 32) as u8, roamers: (word >> 40) as u8, alive: word >> 48 != 0 }
    }
}

/// How a new state relates to a stored one of the same bucket.
enum Overlap {
    Covered,
    Covers,
    /// They differ only in the roamer at this word.
    Joins(usize),
    Apart,
}

pub(in crate::explore) struct Layer {
    arena: Vec<u64>,
    /// For each bucket, a hash and the offset of its first record.
    buckets: HashTable<(u32, u32)>,
    /// The state being inserted, without a header.
    incoming: Vec<u64>,
    len: usize,
    port_words: usize,
    /// The bits of a cohort that belong to the bucket's key.
    cohort_key: u64,
    roamers_in_key: bool,
}

impl Layer {
    pub fn new(setting: &Setting) -> Layer {
        Layer {
            arena: Vec::new(),
            buckets: HashTable::new(),
            incoming: Vec::new(),
            len: 0,
            port_words: if setting.uses(Reduction::ForgetPorts) { 0 } else { 2 },
            cohort_key: u64::MAX,
            roamers_in_key: !setting.uses(Reduction::Whereabouts),
        }
    }

    /// Empties the layer to hold the states after `round`.
    pub fn reset(&mut self, setting: &Setting, round: usize) {
        self.arena.clear();
        self.buckets.clear();
        self.len = 0;
        self.cohort_key = if setting.counts_are_bounds(round) { Cohort(u64::MAX).shape().0 } else { u64::MAX };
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
        self.incoming.extend_from_slice(&[state.ports.plus, state.ports.minus][..self.port_words]);
        self.incoming.extend(state.roamers.iter().map(|roamer| roamer.nodes));
        let header =
            Header { next: 0, cohorts: state.cohorts.len() as u8, roamers: state.roamers.len() as u8, alive: true };
        let hash = self.hash(header);
        let found = self.buckets.find(spread(hash), |&(other, first)| other == hash && self.has_key(first, header));
        let Some(&(_, first)) = found else {
            self.buckets.try_reserve(1, |&(hash, _)| spread(hash)).map_err(|_| Halt::OutOfMemory)?;
            let offset = self.append(header)?;
            self.buckets.insert_unique(spread(hash), (hash, offset), |&(hash, _)| spread(hash));
            return Ok(());
        };
        self.insert_into_bucket(first as usize, header)
    }

    /// Reads the next state from `cursor`, which starts at 0, into `state`.
    pub fn read(&self, cursor: &mut usize, setting: &Setting, state: &mut State) -> bool {
        while let Some(&word) = self.arena.get(*cursor) {
            let header = Header::unpack(word);
            let (cohorts, rest) = self.arena[*cursor + 1..].split_at(header.cohorts.into());
            *cursor += 1 + cohorts.len() + self.port_words + usize::from(header.roamers);
            if header.alive {
                state.cohorts.clear();
                state.cohorts.extend(cohorts.iter().map(|&word| Cohort(word)));
                state.ports =
                    if self.port_words == 0 { Ports::default() } else { Ports { plus: rest[0], minus: rest[1] } };
                read_roamers(&rest[self.port_words..][..header.roamers.into()], setting, state);
                return true;
            }
        }
        false
    }

    fn insert_into_bucket(&mut self, first: usize, header: Header) -> Result<(), Halt> {
        let (mut offset, mut vacancy): (usize, Option<usize>) = (first, None);
        loop {
            let stored = Header::unpack(self.arena[offset]);
            let overlap = if stored.alive { self.overlap(offset, header) } else { Overlap::Covers };
            match overlap {
                Overlap::Covered => {
                    self.swap_records(first, offset);
                    return Ok(());
                }
                Overlap::Apart => {}
                Overlap::Covers | Overlap::Joins(_) => {
                    self.len -= usize::from(stored.alive);
                    self.arena[offset] = Header { alive: false, ..stored }.pack();
                    vacancy = vacancy.or(Some(offset));
                }
            }
            if let Overlap::Joins(word) = overlap {
                // The union may now cover or join records that were passed over.
                self.incoming[word] |= self.arena[offset + 1 + word];
                offset = first;
            } else if stored.next != 0 {
                offset = stored.next as usize;
            } else {
                break;
            }
        }
        if let Some(offset) = vacancy {
            self.arena[offset] = Header { alive: true, ..Header::unpack(self.arena[offset]) }.pack();
            self.arena[offset + 1..][..self.incoming.len()].copy_from_slice(&self.incoming);
            self.len += 1;
        } else {
            let next = self.append(header)?;
            self.arena[offset] = Header { next, ..Header::unpack(self.arena[offset]) }.pack();
        }
        Ok(())
    }

    /// A record that covers one state tends to cover the next, so it moves to the front of its bucket.
    fn swap_records(&mut self, a: usize, b: usize) {
        if a != b {
            let (header_a, header_b) = (Header::unpack(self.arena[a]), Header::unpack(self.arena[b]));
            self.arena[a] = Header { alive: header_b.alive, ..header_a }.pack();
            self.arena[b] = Header { alive: header_a.alive, ..header_b }.pack();
            (1..=self.incoming.len()).for_each(|word| self.arena.swap(a + word, b + word));
        }
    }

    fn overlap(&self, offset: usize, header: Header) -> Overlap {
        let (new, old) = (&self.incoming, &self.arena[offset + 1..][..self.incoming.len()]);
        let (mut covered, mut covers) = (true, true);
        // The shapes are equal, so the words compare as their counts. A lower bound covers a higher one.
        for index in 0..header.cohorts.into() {
            covered &= old[index] <= new[index];
            covers &= new[index] <= old[index];
        }
        if !covered && !covers {
            return Overlap::Apart;
        }
        let same_counts = covered && covers;
        let (mut differences, mut last) = (0, 0);
        for index in usize::from(header.cohorts) + self.port_words..new.len() {
            covered &= new[index] & !old[index] == 0;
            covers &= old[index] & !new[index] == 0;
            if new[index] != old[index] {
                (differences, last) = (differences + 1, index);
            }
        }
        match () {
            () if covered => Overlap::Covered,
            () if covers => Overlap::Covers,
            () if same_counts && differences == 1 => Overlap::Joins(last),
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

    /// The incoming state's key: its cohorts, to be masked, and the words that follow them.
    #[inline]
    fn key(&self, header: Header) -> (&[u64], &[u64]) {
        let (cohorts, rest) = self.incoming.split_at(header.cohorts.into());
        (cohorts, if self.roamers_in_key { rest } else { &rest[..self.port_words] })
    }

    #[inline]
    fn hash(&self, header: Header) -> u32 {
        let (cohorts, rest) = self.key(header);
        let words = cohorts.iter().map(|word| word & self.cohort_key).chain(rest.iter().copied());
        (crate::explore::mix(words) >> 32) as u32
    }

    #[inline]
    fn has_key(&self, offset: u32, header: Header) -> bool {
        let (stored, words) = (Header::unpack(self.arena[offset as usize]), &self.arena[offset as usize + 1..]);
        let (cohorts, rest) = self.key(header);
        (stored.cohorts, stored.roamers) == (header.cohorts, header.roamers)
            && cohorts.iter().zip(words).all(|(new, old)| (new ^ old) & self.cohort_key == 0)
            && rest.iter().zip(&words[cohorts.len()..]).all(|(new, old)| new == old)
    }
}

/// hashbrown reads both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// IDs are not stored: they are the class's Byzantine robots, or else the ghosts that have riders.
fn read_roamers(words: &[u64], setting: &Setting, state: &mut State) {
    state.roamers.clear();
    if setting.ghosts == 0 {
        state.roamers.extend(setting.byzantine.iter().zip(words).map(|(&id, &nodes)| Roamer { id, nodes }));
        return;
    }
    for cohort in &state.cohorts {
        if let Place::With(id) = cohort.place()
            && state.roamers.last().is_none_or(|last| last.id != id)
        {
            state.roamers.push(Roamer { id, nodes: words[state.roamers.len()] });
        }
    }
}
