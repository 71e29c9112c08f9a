//! Numbers of anonymous robots, by block of IDs.

use itertools::Itertools;

/// A census counts the robots of at most this many blocks of several IDs.
pub(super) const MOST_BLOCKS: usize = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Counts(pub [u8; MOST_BLOCKS]);

impl Counts {
    pub fn total(self) -> usize {
        self.0.iter().map(|&count| usize::from(count)).sum()
    }

    #[inline]
    pub fn plus(self, other: Counts) -> Counts {
        Counts(std::array::from_fn(|block| self.0[block].saturating_add(other.0[block])))
    }

    #[inline]
    pub fn minus(self, other: Counts) -> Option<Counts> {
        other.fits(self).then(|| Counts(std::array::from_fn(|block| self.0[block] - other.0[block])))
    }

    #[inline]
    pub fn fits(self, limit: Counts) -> bool {
        self.0.iter().zip(limit.0).all(|(&count, limit)| count <= limit)
    }

    /// All that fit in this, the smaller totals first.
    pub fn parts(self) -> impl Iterator<Item = Counts> {
        let all = self.0.map(|limit| 0..=limit).into_iter().multi_cartesian_product();
        all.map(|counts| Counts(std::array::from_fn(|block| counts[block]))).sorted_by_key(|part| part.total())
    }
}

/// The anonymous robots that some crowds take, or that are left for them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Load {
    pub honest: Counts,
    pub byzantine: Counts,
}

impl Load {
    #[inline]
    pub fn plus(self, other: Load) -> Load {
        Load { honest: self.honest.plus(other.honest), byzantine: self.byzantine.plus(other.byzantine) }
    }

    #[inline]
    pub fn minus(self, other: Load) -> Option<Load> {
        Some(Load { honest: self.honest.minus(other.honest)?, byzantine: self.byzantine.minus(other.byzantine)? })
    }
}
