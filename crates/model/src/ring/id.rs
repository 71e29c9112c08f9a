//! Robot IDs and sets of them.

use super::{Bits, MAX_BITS, halves, id_bit, narrow};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU8;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A robot's ID. A program can compare and remember IDs, but not compute with them.
///
/// It prints as `#7`. In descriptions and reasons, the renderers replace that with the ID that
/// the scenario gives the robot.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    #[doc(hidden)]
    pub fn new(number: usize) -> Id {
        assert!(number >= 1);
        Id(narrow(number))
    }

    #[doc(hidden)]
    pub fn number(self) -> usize {
        self.0 as usize
    }
}

/// An ID that a search can hold: one of 1..=[`MAX_BITS`]. A script can name a larger one, which no robot then has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SmallId(NonZeroU8);

impl SmallId {
    pub fn of(id: Id) -> Option<SmallId> {
        u8::try_from(id.0).ok().filter(|_| id.number() <= MAX_BITS).and_then(NonZeroU8::new).map(SmallId)
    }

    #[inline]
    pub fn byte(self) -> u8 {
        self.0.get()
    }

    #[inline]
    pub fn number(self) -> usize {
        self.byte().into()
    }

    #[inline]
    pub fn bit(self) -> Bits {
        id_bit(self.number())
    }
}

impl fmt::Display for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

impl fmt::Debug for Id {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// What a program does with a set, beyond adding to it and asking whether it is empty.
#[derive(Clone, Copy)]
pub enum Look {
    /// It counts it, or takes it apart.
    Open,
    /// It tests it for a member, an inclusion or equality.
    Compare,
}

type Alarm = Arc<dyn Fn(Look) + Send + Sync + RefUnwindSafe>;

/// A set of IDs.
#[derive(Clone, Default)]
pub struct IdSet {
    /// IDs 1..=64, inline so that a search of a small ring never allocates for a set.
    low: u64,
    /// Higher IDs. The last word is never zero, so equal sets compare equal.
    high: Option<Box<[u64]>>,
    /// Where one ID stands for several robots, this is told of each look at the set.
    on_look: Option<Alarm>,
}

impl PartialEq for IdSet {
    #[inline]
    fn eq(&self, other: &IdSet) -> bool {
        self.compare_with(other);
        self.low == other.low && self.high == other.high
    }
}

impl Eq for IdSet {}

impl Hash for IdSet {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.look(Look::Compare);
        (self.low, &self.high).hash(hasher);
    }
}

impl IdSet {
    /// The empty set.
    pub fn new() -> IdSet {
        IdSet::default()
    }

    /// Adds `id`.
    #[inline]
    pub fn insert(&mut self, id: Id) {
        let (word, bit) = locate(id);
        if word == 0 {
            self.low |= bit;
        } else {
            self.insert_high(word - 1, bit);
        }
    }

    /// Whether `id` is in the set.
    #[inline]
    pub fn contains(&self, id: Id) -> bool {
        self.look(Look::Compare);
        let (word, bit) = locate(id);
        self.word(word) & bit != 0
    }

    /// Whether every ID of this set is in `other`.
    #[inline]
    pub fn is_subset(&self, other: &IdSet) -> bool {
        self.compare_with(other);
        let (ours, theirs) = (self.high_words(), other.high_words());
        self.low & !other.low == 0
            && ours.len() <= theirs.len()
            && ours.iter().zip(theirs).all(|(ours, theirs)| ours & !theirs == 0)
    }

    /// How many IDs the set holds.
    pub fn len(&self) -> usize {
        self.look(Look::Open);
        self.high_words().iter().chain([&self.low]).map(|word| word.count_ones() as usize).sum()
    }

    /// Whether the set is empty.
    pub fn is_empty(&self) -> bool {
        self.low == 0 && self.high.is_none()
    }

    /// The IDs in ascending order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Id> + '_ {
        self.look(Look::Open);
        let (mut index, mut rest) = (0, self.low);
        std::iter::from_fn(move || {
            while rest == 0 {
                index += 1 + self.high_words()[index..].iter().position(|&word| word != 0)?;
                rest = self.word(index);
            }
            let bit = rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(Id::new(index * 64 + bit + 1))
        })
    }

    /// `None` if the set has an ID that a search cannot hold.
    #[inline]
    #[doc(hidden)]
    pub fn bits(&self) -> Option<Bits> {
        (self.high_words().len() <= 1).then(|| Bits::from(self.low) | Bits::from(self.word(1)) << 64)
    }

    #[inline]
    #[doc(hidden)]
    pub fn from_bits(bits: Bits) -> IdSet {
        let [low, high] = halves(bits);
        IdSet { low, high: (high != 0).then(|| [high].into()), on_look: None }
    }

    #[doc(hidden)]
    pub fn watched_by(self, on_look: Alarm) -> IdSet {
        IdSet { on_look: Some(on_look), ..self }
    }

    /// Adds every ID of `other`, without looking at any.
    #[doc(hidden)]
    pub fn unite(&mut self, other: &IdSet) {
        self.low |= other.low;
        let words = other.high_words().iter().enumerate().rev().filter(|&(_, &word)| word != 0);
        words.for_each(|(index, &word)| self.insert_high(index, word));
        self.on_look = self.on_look.take().or_else(|| other.on_look.clone());
    }

    #[inline]
    fn look(&self, look: Look) {
        self.on_look.iter().for_each(|alarm| alarm(look));
    }

    #[inline]
    fn compare_with(&self, other: &IdSet) {
        self.look(Look::Compare);
        other.look(Look::Compare);
    }

    #[inline]
    fn high_words(&self) -> &[u64] {
        self.high.as_deref().unwrap_or_default()
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        match index {
            0 => self.low,
            _ => self.high_words().get(index - 1).copied().unwrap_or(0),
        }
    }

    fn insert_high(&mut self, index: usize, bit: u64) {
        if let Some(word) = self.high.as_mut().and_then(|high| high.get_mut(index)) {
            *word |= bit;
        } else {
            let mut high = vec![0; index + 1];
            high[..self.high_words().len()].copy_from_slice(self.high_words());
            high[index] = bit;
            self.high = Some(high.into());
        }
    }
}

#[inline]
fn locate(id: Id) -> (usize, u64) {
    ((id.number() - 1) / 64, 1 << ((id.number() - 1) % 64))
}

impl Extend<Id> for IdSet {
    fn extend<I: IntoIterator<Item = Id>>(&mut self, ids: I) {
        ids.into_iter().for_each(|id| self.insert(id));
    }
}

impl FromIterator<Id> for IdSet {
    fn from_iter<I: IntoIterator<Item = Id>>(ids: I) -> IdSet {
        let mut set = IdSet::new();
        set.extend(ids);
        set
    }
}

impl fmt::Debug for IdSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_work_across_word_boundaries() {
        let numbers = [1, 64, 65, 128, 1000];
        let set: IdSet = numbers.into_iter().rev().map(Id::new).collect();
        assert_eq!(set.iter().map(Id::number).collect::<Vec<_>>(), numbers);
        assert_eq!(set.len(), 5);
        assert!(!set.contains(Id::new(129)));
        let part: IdSet = [64, 128].into_iter().map(Id::new).collect();
        assert!(part.is_subset(&set) && !set.is_subset(&part));
        assert_eq!((part.bits(), set.bits()), (Some(1 << 63 | 1 << 127), None));
    }

    #[test]
    fn an_id_is_small_only_if_it_has_a_bit() {
        let small = |number: usize| SmallId::of(Id::new(number)).map(SmallId::number);
        assert_eq!([1, 128, 129, 255, 256, 257].map(small), [Some(1), Some(128), None, None, None, None]);
    }
}
