//! For how long each field of a memory is read. After that it is given its first value again, so that what a
//! robot once stored does not multiply the memories of later phases.

/// The last round that reads each field, as far as is known.
pub(super) struct Lifetimes([usize; u64::BITS as usize]);

impl Lifetimes {
    /// The fields in `endless`, as bits, are never reset. No read of another is known yet.
    pub fn new(endless: u64) -> Lifetimes {
        Lifetimes(std::array::from_fn(|field| if endless >> field & 1 == 1 { usize::MAX } else { 0 }))
    }

    /// As bits, the fields that a round after this one reads.
    pub fn kept_after(&self, round: usize) -> u64 {
        self.0.iter().enumerate().map(|(field, &last)| u64::from(last > round) << field).sum()
    }

    /// The last round after which the same fields are kept as after this one.
    pub fn steady_until(&self, round: usize) -> usize {
        self.0.iter().filter(|&&last| last > round).min().map_or(usize::MAX, |last| last - 1)
    }

    /// If one of `reads` has been reset by `round`, lets the first such live on, and returns the round that reset it.
    /// The later reads may come from its wrong value, and so say nothing.
    pub fn outlive(&mut self, reads: &[u8], round: usize) -> Option<usize> {
        let field = reads.iter().map(|&field| usize::from(field)).find(|&field| self.0[field] < round)?;
        Some(std::mem::replace(&mut self.0[field], round).max(1))
    }
}
