//! A search with many pairs, split among the threads for some rounds at a time.
//!
//! A pair's successors depend on no other pair, so the parts together reach what the whole does. How it is split
//! depends on the pairs alone, and so the counts are the same at any number of threads.

use super::robots::Pair;
use super::search::{Formation, PairSearch, Pairs, Survey};
use crate::effort::{Halt, Tally, in_bursts};
use crate::program::Goal;
use crate::ring::Bits;
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};

const LEAST_PAIRS: usize = 1024;
const PARTS: usize = 8;
const ROUNDS_APART: usize = 12;

/// One part after its rounds. It has no pairs if one of those was in doubt.
struct Ended {
    formations: Vec<Formation>,
    pairs: Option<Pairs>,
    tally: Tally,
}

impl PairSearch<'_> {
    /// As [`survey`](Self::survey). Do not call it with a lock held: while it waits, it takes on other work.
    pub fn survey_in_parts(&mut self, tally: &mut Tally) -> Result<Survey, Halt> {
        // A lemma reads memories, which each part would have to make again.
        let context = self.focus.context;
        let (mut survey, mut pays) =
            (Survey::default(), context.automaton.is_some() && matches!(context.goal, Goal::Properties(_)));
        while !self.take_stock(&mut survey, tally)? {
            if !pays || self.pairs.len() < LEAST_PAIRS {
                self.advance(tally)?;
                continue;
            }
            let rounds = ROUNDS_APART.min(context.horizon() - self.round);
            let parts = self.advance_parts(rounds)?;
            let shared = parts.iter().map(|part| part.formations.len()).min().unwrap_or(0);
            let of_all = |round: usize| parts.iter().map(|part| part.formations[round]).reduce(Formation::and);
            survey.formations.extend((0..shared).filter_map(of_all));
            parts.iter().for_each(|part| tally.add(part.tally.clone()));
            let Some(layers) = parts.into_iter().map(|part| part.pairs).collect::<Option<Vec<Pairs>>>() else {
                return Ok(survey);
            };
            let total: usize = layers.iter().map(Pairs::len).sum();
            self.pairs.clear();
            layers
                .into_iter()
                .flatten()
                .for_each(|(pair, distances)| *self.pairs.entry(pair).or_default() |= distances);
            self.round += rounds;
            // Otherwise the parts have come to hold the same pairs, and repeat each other's work.
            pays = total < 2 * self.pairs.len();
        }
        Ok(survey)
    }

    /// Each part takes stock of all its rounds but the last.
    fn advance_parts(&self, rounds: usize) -> Result<Vec<Ended>, Halt> {
        let (focus, first, should_stop) = (self.focus, self.round, self.rounds.should_stop);
        let mut parts: [Vec<(Pair, Bits)>; PARTS] = Default::default();
        self.pairs.iter().for_each(|(&pair, &at)| parts[pair.robots[0].state as usize % PARTS].push((pair, at)));
        let advance = |starts: &Vec<(Pair, Bits)>| {
            let (should_stop, mut survey, mut tally) = (in_bursts(should_stop), Survey::default(), Tally::default());
            let (mut search, mut is_in_doubt) = (PairSearch::new(focus, starts, first, &should_stop), false);
            while search.round < first + rounds && !is_in_doubt {
                search.advance(&mut tally)?;
                is_in_doubt = search.round < first + rounds && search.take_stock(&mut survey, &mut tally)?;
            }
            Ok(Ended { formations: survey.formations, pairs: (!is_in_doubt).then_some(search.pairs), tally })
        };
        parts.par_iter().map(advance).collect()
    }
}

impl Formation {
    fn and(self, other: Formation) -> Formation {
        Formation {
            is_unsettled: self.is_unsettled && other.is_unsettled,
            is_together: self.is_together && other.is_together,
            is_led: self.is_led && other.is_led,
        }
    }
}
