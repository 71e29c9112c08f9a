//! For how long each field of a memory is read. After that it is given its first value again, so that what a
//! robot once stored does not multiply the memories of later phases.

/// The last round that reads each field, as far as is known.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Lifetimes([usize; u64::BITS as usize]);

impl Lifetimes {
    pub const UNREAD: Lifetimes = Lifetimes([0; _]);
    pub const ENDLESS: Lifetimes = Lifetimes([usize::MAX; _]);

    /// As bits, the fields that a round after this one reads.
    pub fn kept_after(&self, round: usize) -> u64 {
        self.0.iter().enumerate().map(|(field, &last)| u64::from(last > round) << field).sum()
    }

    /// The last round after which the same fields are kept as after this one.
    pub fn steady_until(&self, round: usize) -> usize {
        self.0.iter().filter(|&&last| last > round).min().map_or(usize::MAX, |last| last - 1)
    }

    /// A counter that is reset too early is read one round later with each guess. So a field that has outlived
    /// `guess` is kept up to `phase_ends`, and for `extra` more rounds where those are no later.
    pub fn leap_beyond(&mut self, guess: &Lifetimes, phase_ends: &Lifetimes, extra: usize) {
        for (field, last) in
            self.0.iter_mut().enumerate().filter(|(field, last)| (1..**last).contains(&guess.0[*field]))
        {
            *last = phase_ends.0[field].max(*last + extra);
        }
    }

    pub fn note_reads(&mut self, fields: u64, round: usize) {
        crate::ring::bits(fields.into()).for_each(|field| self.0[field] = self.0[field].max(round));
    }
}
