//! Remembering the outcomes of sites, across states and across rounds.

use super::outcomes::Outcomes;
use super::{Enumerator, Outcome, Site};
use crate::explore::state::{Cohort, Setting};
use crate::explore::{Halt, mix};
use hashbrown::HashTable;
use std::ops::Range;

/// Beyond this many words the memo starts afresh, which costs time but changes no result.
const CAPACITY: usize = 1 << 25;

struct Entry {
    hash: u64,
    key: Range<usize>,
    /// The first and last round for which the outcomes hold.
    rounds: (usize, usize),
    outcomes: Range<usize>,
}

pub(in crate::explore) struct Memo<'a> {
    pub enumerator: Enumerator<'a>,
    setting: &'a Setting,
    entries: HashTable<Entry>,
    keys: Vec<u64>,
    key: Vec<u64>,
    outcomes: Outcomes,
    /// The earliest last round of any entry.
    expiry: usize,
    pub leaves: u64,
}

impl<'a> Memo<'a> {
    pub fn new(enumerator: Enumerator<'a>, setting: &'a Setting) -> Memo<'a> {
        Memo {
            enumerator,
            setting,
            entries: HashTable::new(),
            keys: Vec::new(),
            key: Vec::new(),
            outcomes: Outcomes::default(),
            expiry: usize::MAX,
            leaves: 0,
        }
    }

    /// The indices of the site's outcomes. They stay valid until [`tidy`](Self::tidy).
    #[inline]
    pub fn outcomes(&mut self, site: &Site, round: usize) -> Result<Range<usize>, Halt> {
        site.encode(&mut self.key);
        let hash = mix(self.key.iter().copied());
        let fits = |entry: &Entry| {
            (entry.rounds.0..=entry.rounds.1).contains(&round)
                && entry.key.len() == self.key.len()
                && self.keys[entry.key.clone()].iter().zip(&self.key).all(|(a, b)| a == b)
        };
        match self.entries.find(hash, fits) {
            Some(entry) => Ok(entry.outcomes.clone()),
            None => self.compute(site, round, hash),
        }
    }

    #[inline]
    pub fn outcome(&self, index: usize) -> (&Outcome, &[Cohort]) {
        let outcome = &self.outcomes.all[index];
        (outcome, self.outcomes.cohorts(outcome))
    }

    /// Call between states. It drops entries for past rounds, which would lengthen every lookup.
    #[inline]
    pub fn tidy(&mut self, round: usize) {
        if self.expiry < round {
            self.entries.retain(|entry| entry.rounds.1 >= round);
            self.expiry = self.entries.iter().map(|entry| entry.rounds.1).min().unwrap_or(usize::MAX);
        }
        if self.entries.is_empty() && !self.keys.is_empty() || self.keys.len() + self.outcomes.words() > CAPACITY {
            self.entries.clear();
            self.keys.clear();
            self.outcomes = Outcomes::default();
        }
    }

    #[inline(never)]
    fn compute(&mut self, site: &Site, round: usize, hash: u64) -> Result<Range<usize>, Halt> {
        self.outcomes.begin_site();
        let rounds = self.enumerator.enumerate(site, round, |leaf| {
            self.leaves += 1;
            self.outcomes.add(leaf, site.visitors.len(), self.setting);
        })?;
        let bounds = self.setting.count_cap.is_some() && !site.keep_covered;
        let outcomes = self.outcomes.end_site(!site.visitors.is_empty(), bounds);
        let key = self.keys.len()..self.keys.len() + self.key.len();
        self.keys.extend_from_slice(&self.key);
        self.expiry = self.expiry.min(rounds.1);
        self.entries.insert_unique(hash, Entry { hash, key, rounds, outcomes: outcomes.clone() }, |entry| entry.hash);
        Ok(outcomes)
    }
}
