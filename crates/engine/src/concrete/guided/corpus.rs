//! The runs that are kept, and which of them to edit next.

use super::candidate::Candidate;
use super::spy::{Observation, mix};
use crate::concrete::dice::Dice;
use crate::ring::Id;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// These two bound the memory: a longer run's rounds are told apart only in stretches.
const MOST_FEATURES: usize = 1 << 16;
const MOST_STRETCHES: usize = 256;

/// One robot's step.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub round: usize,
    pub robot: Id,
}

/// A run to edit, perhaps with the step that makes it special.
#[derive(Clone)]
pub(super) struct Lead {
    pub run: Rc<Candidate>,
    pub spot: Option<Spot>,
}

/// Something that a step can show in a round.
struct Feature {
    lead: Lead,
    /// Its index in [`Corpus::site_hits`], if it is an answer.
    site: Option<usize>,
    /// How many runs have shown it, and the number of the latest.
    hits: u64,
    last_run: u64,
    /// How often it has been the lead.
    turns: u64,
}

#[derive(Default)]
pub(super) struct Corpus {
    features: Vec<Feature>,
    feature_index: FxHashMap<u64, usize>,
    /// The indices of the features that are whole steps, and of those that are answers.
    steps: Vec<usize>,
    answers: Vec<usize>,
    site_hits: Vec<u64>,
    site_index: FxHashMap<u64, usize>,
    /// For each counting lemma, the least slack so far and the latest run that had it.
    closest: Vec<Option<(f64, Rc<Candidate>)>>,
    seeds: Vec<Rc<Candidate>>,
    runs: u64,
    /// The feature of the latest lead.
    followed: Option<usize>,
}

impl Corpus {
    pub fn add_seed(&mut self, run: Candidate) {
        self.seeds.push(Rc::new(run));
    }

    pub fn begin_run(&mut self) {
        self.runs += 1;
    }

    pub fn observe(&mut self, run: &Rc<Candidate>, round: usize, horizon: usize, observations: &[Observation]) {
        let stretch = (round / horizon.div_ceil(MOST_STRETCHES)) as u64;
        for &Observation { robot, site, outcome } in observations {
            let lead = || Lead { run: run.clone(), spot: Some(Spot { round, robot }) };
            let key = mix(outcome, stretch);
            match self.feature_index.get(&key) {
                Some(&index) => self.hit(index, lead),
                None => self.add(key, site, lead()),
            }
        }
    }

    fn add(&mut self, key: u64, site: Option<u64>, lead: Lead) {
        let (index, pool) = (self.features.len(), if site.is_some() { &mut self.answers } else { &mut self.steps });
        if pool.len() < MOST_FEATURES {
            pool.push(index);
            let site = site.map(|site| *self.site_index.entry(site).or_insert(self.site_hits.len()));
            self.site_hits.resize(self.site_index.len(), 1);
            self.feature_index.insert(key, index);
            self.features.push(Feature { lead, site, hits: 1, last_run: self.runs, turns: 0 });
        }
    }

    /// A later run takes a feature over now and then, so that what does not matter to it keeps changing.
    fn hit(&mut self, index: usize, lead: impl FnOnce() -> Lead) {
        let feature = &mut self.features[index];
        if feature.last_run == self.runs {
            return;
        }
        (feature.hits, feature.last_run) = (feature.hits + 1, self.runs);
        feature.site.into_iter().for_each(|site| self.site_hits[site] += 1);
        if self.followed == Some(index) || feature.hits.is_power_of_two() {
            feature.lead = lead();
        }
    }

    pub fn gauge(&mut self, gauge: usize, slack: f64, run: &Rc<Candidate>) {
        self.closest.resize(self.closest.len().max(gauge + 1), None);
        if self.closest[gauge].as_ref().is_none_or(|&(least, _)| slack <= least) {
            self.closest[gauge] = Some((slack, run.clone()));
        }
    }

    pub fn lead(&mut self, dice: &mut Dice) -> Option<Lead> {
        self.followed = None;
        let (whole_run, pool) = match dice.below(8) {
            0..=2 => (dice.any(self.closest.iter().flatten()).map(|(_, run)| run), &self.answers),
            3 => (dice.any(self.seeds.iter()), &self.steps),
            4 => (None, &self.steps),
            _ => (None, &self.answers),
        };
        if let Some(run) = whole_run {
            return Some(Lead { run: run.clone(), spot: None });
        }
        let pool = if pool.is_empty() { &self.steps } else { pool };
        let entrants = dice.among(&[16, 128, 1024]).min(pool.len());
        let index = (0..entrants).map(|_| dice.among(pool)).min_by_key(|&index| self.dullness(index))?;
        (self.features[index].turns, self.followed) = (self.features[index].turns + 1, Some(index));
        Some(self.features[index].lead.clone())
    }

    /// Least for a rare answer at a place in the program that few runs reach, until it has had its turns.
    fn dullness(&self, index: usize) -> u128 {
        let Feature { site, hits, turns, .. } = self.features[index];
        let reached = site.map_or(hits, |site| self.site_hits[site]);
        u128::from(hits + 4 * turns) * u128::from(reached) * u128::from(turns + 1)
    }
}
