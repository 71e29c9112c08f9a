//! Remembering the outcomes of sites, across states and across rounds.

use super::enumerate::Enumerator;
use super::outcomes::{Outcome, Outcomes};
use super::site::Site;
use crate::effort::{Halt, ShouldStop};
use crate::explore::cohort::Cohort;
use crate::explore::context::Context;
use crate::explore::hashing::mix;
use crate::ring::Bits;
use hashbrown::HashTable;
use std::ops::Range;

/// Beyond this many words the memo starts afresh, which costs time but changes no result.
const CAPACITY: usize = 1 << 25;

struct Entry {
    hash: u64,
    key: Range<usize>,
    /// The first and last round after which the outcomes hold.
    rounds: (usize, usize),
    outcomes: Range<usize>,
}

pub(in crate::explore) struct Memo<'a> {
    pub enumerator: Enumerator<'a>,
    pub remembers_ports: bool,
    entries: HashTable<Entry>,
    keys: Vec<u64>,
    key: Vec<u64>,
    outcomes: Outcomes,
}

impl<'a> Memo<'a> {
    pub fn new(
        context: Context<'a>,
        blocks: &'a [Bits],
        remembers_ports: bool,
        should_stop: ShouldStop<'a>,
    ) -> Memo<'a> {
        Memo {
            enumerator: Enumerator::new(context, blocks, should_stop),
            remembers_ports,
            entries: HashTable::new(),
            keys: Vec::new(),
            key: Vec::new(),
            outcomes: Outcomes::default(),
        }
    }

    /// The indices of the site's outcomes in the round that follows `round`. They stay valid until
    /// [`tidy`](Self::tidy), or until the same site is asked about in another round.
    #[inline]
    pub fn outcomes(&mut self, site: &Site, round: usize) -> Result<Range<usize>, Halt> {
        site.encode(self.enumerator.behaviour.table_number(round), &mut self.key);
        let hash = mix(self.key.iter().copied());
        match self.entries.find(hash, |entry| self.keys[entry.key.clone()] == self.key[..]) {
            Some(entry) if (entry.rounds.0..=entry.rounds.1).contains(&round) => Ok(entry.outcomes.clone()),
            _ => self.compute(site, round, hash),
        }
    }

    #[inline]
    pub fn outcome(&self, index: usize) -> (&Outcome, &[Cohort]) {
        let outcome = &self.outcomes.all[index];
        (outcome, self.outcomes.cohorts(outcome))
    }

    /// Call between states.
    #[inline]
    pub fn tidy(&mut self) {
        if self.keys.len() + self.outcomes.words() > CAPACITY {
            self.entries.clear();
            self.keys.clear();
            self.outcomes = Outcomes::default();
        }
    }

    #[inline(never)]
    fn compute(&mut self, site: &Site, round: usize, hash: u64) -> Result<Range<usize>, Halt> {
        self.outcomes.begin_site();
        self.enumerator.enumerate(site, round, |leaf| self.outcomes.add(leaf, site, self.remembers_ports))?;
        let (outcomes, rounds) = (self.outcomes.end_site(site), self.enumerator.behaviour.steady);
        if let Some(expired) = self.entries.find_mut(hash, |entry| self.keys[entry.key.clone()] == self.key[..]) {
            (expired.rounds, expired.outcomes) = (rounds, outcomes.clone());
            return Ok(outcomes);
        }
        let key = self.keys.len()..self.keys.len() + self.key.len();
        self.keys.extend_from_slice(&self.key);
        self.entries.insert_unique(hash, Entry { hash, key, rounds, outcomes: outcomes.clone() }, |entry| entry.hash);
        Ok(outcomes)
    }
}
