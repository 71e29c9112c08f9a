//! The engine's side of a view. The simulator answers from a world; the explorer branches.

use super::{Demand, Dir, Id, IdSet, Indices, Move, narrow};
use std::cmp::Ordering;

/// A `Who` in global directions.
#[derive(Clone)]
pub struct Pattern<'a> {
    pub low: usize,
    pub high: usize,
    /// The accepted values of [`Signal::index`], as bits.
    pub signals: u64,
    pub listing: Option<&'a IdSet>,
    /// On the exposed values. A robot must meet all.
    pub demands: Vec<Demand>,
}

impl Pattern<'_> {
    /// The robots that show an ID in `low..=high`, whatever else they show.
    pub fn of_ids(low: usize, high: usize) -> Pattern<'static> {
        Pattern { low, high, signals: Signal::EVERY, listing: None, demands: Vec::new() }
    }

    #[inline]
    pub fn accepts(&self, signal: Signal, list: &IdSet, values: &Indices) -> bool {
        self.signals >> signal.index() & 1 == 1
            && self.listing.is_none_or(|ids| ids.is_subset(list))
            && self.demands.iter().all(|demand| demand.is_met_by(values))
    }
}

/// Everything readable about a robot apart from its ID, its list and its exposed values: 36 signals in all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signal {
    pub entry: Move,
    pub heading: Move,
    pub flags: u8,
}

impl Signal {
    pub const COUNT: usize = 36;
    pub const EVERY: u64 = (1 << Signal::COUNT) - 1;

    pub fn mirrored(self) -> Signal {
        Signal { entry: self.entry.reversed(), heading: self.heading.reversed(), flags: self.flags }
    }

    /// The signals that show what one of `signals` does, by any entry port.
    #[inline]
    pub fn whatever_the_entry(signals: u64) -> u64 {
        ((signals | signals >> 12 | signals >> 24) & 0xfff) * 0x001_001_001
    }

    /// The signals that come by the port of one of `signals`, showing anything.
    #[inline]
    pub fn whatever_is_shown(signals: u64) -> u64 {
        Move::ALL.into_iter().map(Signal::with_entry).filter(|entry| signals & entry != 0).sum()
    }

    /// Index 0 is "did not move, shows nothing", so the lowest index is the mildest behaviour.
    #[inline]
    pub fn index(self) -> usize {
        self.entry as usize * 12 + self.heading as usize * 4 + self.flags as usize
    }

    pub fn from_index(index: usize) -> Signal {
        Signal { entry: Move::ALL[index / 12], heading: Move::ALL[index / 4 % 3], flags: narrow(index % 4) }
    }

    #[inline]
    pub fn with_entry(entry: Move) -> u64 {
        0xfff << (12 * entry as usize)
    }

    #[inline]
    pub fn with_heading(heading: Move) -> u64 {
        0x00f_00f_00f << (4 * heading as usize)
    }

    /// The signals whose flags agree with `wanted` on the bits of `asked`.
    #[inline]
    pub fn with_flags(asked: u8, wanted: u8) -> u64 {
        let nibble: u64 = (0..4u8).filter(|flags| flags & asked == wanted).map(|flags| 1 << flags).sum();
        nibble * 0x1_1111_1111
    }
}

/// Answers the questions of one robot in one round.
pub trait Oracle {
    fn round(&mut self) -> usize;
    fn round_at_most(&mut self, round: usize) -> bool;
    fn me(&mut self) -> Id;
    fn my_id_in(&mut self, low: usize, high: usize) -> bool;
    fn lower_port(&mut self) -> Dir;
    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id>;
    /// Whether any robot fits. A search that is asked only this has fewer answers to try.
    fn has_any(&mut self, pattern: &Pattern<'_>) -> bool {
        self.lowest(pattern).is_some()
    }
    fn all(&mut self, pattern: &Pattern<'_>) -> IdSet {
        list_one_by_one(self, pattern)
    }
    /// The adversary's pick among those that fit, if this oracle can give it without listing them all.
    fn pick_at_once(&mut self, _pattern: &Pattern<'_>) -> Option<Option<Id>> {
        None
    }
    fn count(&mut self, pattern: &Pattern<'_>) -> usize;
    /// How that count compares with `number`. A search that is asked only this has fewer answers to try.
    fn compare_count(&mut self, pattern: &Pattern<'_>, number: usize) -> Ordering {
        self.count(pattern).cmp(&number)
    }
    /// The least index that a robot which fits shows in `field`. `None` if no robot fits.
    fn least_value(&mut self, pattern: &Pattern<'_>, field: usize) -> Option<u32>;
    /// Whether the edge that leaves the node in this direction is there in this round.
    fn is_open(&mut self, dir: Dir) -> bool;
    fn rank(&mut self) -> usize;
    /// The adversary's pick among at least two IDs.
    fn choose_id(&mut self, among: &IdSet) -> Id;
    fn choose_dir(&mut self) -> Dir;
    /// Whether the asking robot's list, stored as `own`, holds all of `ids`.
    fn has_listed(&mut self, own: &IdSet, ids: &IdSet) -> bool {
        ids.is_subset(own)
    }
    /// Whether sets of IDs are to be [deferred](super::Deferred). Only then are the next three called.
    fn defers_sets(&mut self) -> bool {
        false
    }
    /// How many of the robots that fit show an ID which is not in the kept set.
    fn count_unkept(&mut self, _pattern: &Pattern<'_>) -> usize {
        unreachable!("this oracle lists its sets")
    }
    fn kept_size(&mut self) -> usize {
        unreachable!("this oracle lists its sets")
    }
    /// From the next round on, the kept set has the IDs of the robots that fit, and its old ones if it `extends`.
    fn change_kept(&mut self, _extends: bool, _added: &Pattern<'_>) {
        unreachable!("this oracle lists its sets")
    }
    /// The step has read the old values of these fields, as bits, of a memory that is a record.
    fn note_fields_read(&mut self, _fields: u64) {}
    /// The fields of such a memory that the engine resets after each step.
    fn dropped_fields(&self) -> u64 {
        0
    }
    /// Drops the part of a new list that the engine does not keep.
    fn trim_list(&mut self, _list: &mut IdSet, _was_cleared: bool) {}
}

/// The IDs of all robots that fit, by asking for the lowest again and again.
pub fn list_one_by_one<O: Oracle + ?Sized>(oracle: &mut O, pattern: &Pattern<'_>) -> IdSet {
    let (mut above, mut found) = (pattern.clone(), IdSet::new());
    while let Some(id) = oracle.lowest(&above) {
        found.insert(id);
        above.low = id.number() + 1;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn masks_agree_with_the_index() {
        for index in 0..36 {
            let signal = Signal::from_index(index);
            assert_eq!(signal.index(), index);
            let mask = Signal::with_entry(signal.entry)
                & Signal::with_heading(signal.heading)
                & Signal::with_flags(3, signal.flags);
            assert_eq!(mask, 1 << index);
        }
    }
}
