//! Telling a new state from a counter that ticks.
//!
//! `3 to go` and `2 to go` have the same gist: they differ only in numbers that are not IDs.

use crate::model::MemoryRef;
use crate::program::Machine;
use crate::ring::narrow;
use itertools::Itertools;
use std::collections::HashMap;

/// The descriptions of one machine's memories.
#[derive(Default)]
pub(super) struct States {
    /// By memory: its gist, and the numbers that were taken out.
    memories: Vec<(usize, Vec<u64>)>,
    /// By gist: the text around the numbers.
    gists: Vec<Vec<String>>,
    index: HashMap<Vec<String>, usize>,
}

impl States {
    #[inline]
    pub fn gist(&mut self, memory: MemoryRef, machine: &dyn Machine) -> usize {
        while self.memories.len() <= memory.index() {
            self.learn(&machine.describe(MemoryRef(narrow(self.memories.len()))));
        }
        self.memories[memory.index()].0
    }

    /// One description for memories of one gist, with a range where their numbers differ.
    pub fn merged(&self, memories: &[MemoryRef]) -> String {
        let pieces = &self.gists[self.memories[memories[0].index()].0];
        let ranges = (0..pieces.len() - 1).map(|slot| {
            let numbers = memories.iter().map(|memory| self.memories[memory.index()].1[slot]);
            numbers.minmax().into_option().into_iter().flat_map(<[u64; 2]>::from).dedup().join("..")
        });
        pieces.iter().cloned().interleave(ranges).collect()
    }

    fn learn(&mut self, description: &str) {
        let (mut pieces, mut numbers, mut piece) = (Vec::new(), Vec::new(), String::new());
        for (_, run) in &description.chars().chunk_by(char::is_ascii_digit) {
            let run: String = run.collect();
            match run.parse::<u64>() {
                Ok(number) if !piece.ends_with('#') && number.to_string() == run => {
                    numbers.push(number);
                    pieces.push(std::mem::take(&mut piece));
                }
                _ => piece += &run,
            }
        }
        pieces.push(piece);
        let gist = *self.index.entry(pieces).or_insert_with_key(|pieces| {
            self.gists.push(pieces.clone());
            self.gists.len() - 1
        });
        self.memories.push((gist, numbers));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counters_merge_and_ids_do_not() {
        let mut states = States::default();
        for text in ["7 to go behind #1", "12 to go behind #1", "7 to go behind #2"] {
            states.learn(text);
        }
        assert_eq!(states.memories.iter().map(|memory| memory.0).collect_vec(), [0, 0, 1]);
        assert_eq!(states.merged(&[MemoryRef(0), MemoryRef(1)]), "7..12 to go behind #1");
        assert_eq!(states.merged(&[MemoryRef(2)]), "7 to go behind #2");
    }
}
