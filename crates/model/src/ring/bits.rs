//! Sets of IDs or of nodes as one word, for the searches.

/// The most IDs or nodes that a [`Bits`] holds.
pub const MAX_BITS: usize = 128;

/// Node v is bit v, and ID i is bit i-1.
pub type Bits = u128;

/// The indices of the set bits, in ascending order.
#[inline]
pub fn bits(mut word: Bits) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        (word != 0).then(|| {
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            bit
        })
    })
}

/// The lowest `count` bits, or all of them.
#[inline]
pub fn low_bits(count: usize) -> Bits {
    if count >= MAX_BITS { Bits::MAX } else { (1 << count) - 1 }
}

#[inline]
pub fn size(word: Bits) -> usize {
    word.count_ones() as usize
}

/// The IDs `low..=high`.
#[inline]
pub fn id_range(low: usize, high: usize) -> Bits {
    low_bits(high) & !low_bits(low.saturating_sub(1))
}

#[inline]
pub fn id_bit(id: usize) -> Bits {
    assert!((1..=MAX_BITS).contains(&id), "the ID {id} has no bit");
    1 << (id - 1)
}

#[inline]
pub fn lowest_id(ids: Bits) -> usize {
    ids.trailing_zeros() as usize + 1
}

#[inline]
pub fn highest_id(ids: Bits) -> usize {
    MAX_BITS - ids.leading_zeros() as usize
}

/// The ID of a set that has just one.
#[inline]
pub fn only_id(ids: Bits) -> Option<usize> {
    ids.is_power_of_two().then(|| lowest_id(ids))
}
