//! Hashing packed words.

use crate::ring::halves;

/// Folds each word in with a full 128-bit product. Fx alone only carries bits upwards, and cohorts
/// differ mostly in their top byte.
#[inline]
pub(super) fn mix(words: impl Iterator<Item = u64>) -> u64 {
    let fold = |hash: u64, word: u64| {
        let [low, high] = halves(u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15);
        low ^ high
    };
    fold(words.fold(0x243f_6a88_85a3_08d3, fold), 0)
}
