//! Looking for a concrete run behind what focus suspects.

use super::formations::Unproved;
use super::stage::Stage;
use crate::concrete::{from_regular_starts, guided};
use crate::effort::{Cache, Halt, ShouldStop, Tally, within_budget};
use crate::explore::context::Context;
use crate::explore::pair::{Clues, clues, first_pairs};
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::witness::{Finding, guess, search_from_placement};
use crate::ring::{Bits, narrow, size};
use crate::simulate::Schedule;

const GUESSES: u64 = 16;
const PAIRS_TRACED: usize = 4;
const POLLS_FOR_CLUES: u64 = 3_000_000;

/// How much work to spend. It grows with the number of robots, as does that of the proof that it may spare.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// Little more than random runs.
    Random,
    /// Each guess against every adversary, and short guided searches.
    Brief,
    /// Before a focus that runs the step itself.
    BeforeFocus,
    Long,
}

pub(super) struct Tracing<'a> {
    context: Context<'a>,
    depth: Depth,
    unproved: Option<&'a Unproved<'a>>,
    /// The classes of focus that break the goal first.
    suspects: Vec<[Bits; 2]>,
    clues: Cache<[Bits; 2], Option<Clues>>,
}

pub(super) enum Lead {
    Regular,
    /// One guess at a start, searched against every adversary.
    Guess(u64),
    /// A guided search that begins with all guesses.
    Guided(u64),
}

impl<'a> Tracing<'a> {
    pub fn new(context: Context<'a>, unproved: Option<&'a Unproved<'a>>, depth: Depth) -> Tracing<'a> {
        let earliest = unproved.iter().flat_map(|it| {
            it.surveys.iter().filter(|(_, survey)| !survey.holds && survey.formations.len() == it.first_doubt())
        });
        let earliest: Vec<[Bits; 2]> = earliest.map(|(ids, _)| *ids).collect();
        let suspects = earliest.iter().copied().step_by(earliest.len().div_ceil(PAIRS_TRACED).max(1)).collect();
        Tracing { context, depth, unproved, suspects, clues: Cache::default() }
    }

    fn guess(&self, seed: u64, should_stop: ShouldStop<'_>) -> Result<Option<Schedule>, Halt> {
        let (Some(unproved), false) = (self.unproved, self.suspects.is_empty()) else { return Ok(None) };
        let (ids, focus) = (self.suspects[narrow::<usize, _>(seed) % self.suspects.len()], unproved.stage.focus());
        let trace = |should_stop: ShouldStop<'_>| clues(focus, &first_pairs(&self.context, ids), should_stop);
        let found = self.clues.get(&ids, || Ok(within_budget(POLLS_FOR_CLUES, should_stop, trace)?.flatten()))?;
        Ok(Option::as_ref(&found).map(|clues| guess(self.context.instance, clues, seed / self.suspects.len() as u64)))
    }

    /// The IDs that the program is known to tell from the bulk.
    fn special_ids(&self) -> Bits {
        let blocks = self.context.automaton.into_iter().flat_map(|it| it.blocks(0).iter().copied());
        blocks.max_by_key(|&block| size(block)).map_or(0, |bulk| !bulk)
    }

    /// How many, and the robot steps of each.
    fn guided_searches(&self) -> (u64, u64) {
        let growing =
            |base: u64, factor: u64| base.saturating_pow(narrow(self.context.instance.k())).saturating_mul(factor);
        match self.depth {
            Depth::Random => (2, growing(4, 1).min(150_000)),
            Depth::Brief => (2, growing(4, 10).min(500_000)),
            Depth::BeforeFocus => (2, growing(3, 5).min(10_000_000)),
            Depth::Long => (4, growing(4, 25).min(15_000_000)),
        }
    }
}

impl Stage for Tracing<'_> {
    type Class = Lead;

    const PATIENCE: u64 = 0;

    fn label(&self) -> String {
        let runs = match self.depth {
            Depth::Random => "random runs",
            Depth::Brief => "concrete runs near the suspicion",
            Depth::BeforeFocus => "guided runs",
            Depth::Long => "more concrete runs near the suspicion",
        };
        format!("rounds 0..{}, {runs}", self.context.horizon())
    }

    fn reductions(&self) -> Reductions {
        self.context.using(&[Reduction::Sampling])
    }

    fn classes(&self) -> impl Iterator<Item = Lead> + Send {
        let guesses =
            if self.depth != Depth::Brief || self.context.instance.switches.fake_ids || self.suspects.is_empty() {
                0
            } else {
                GUESSES
            };
        let searches = if self.context.allows(Reduction::Sampling) { self.guided_searches().0 } else { 0 };
        let regular =
            (searches > 0 && matches!(self.depth, Depth::Brief | Depth::BeforeFocus)).then_some(Lead::Regular);
        let guided = (0..searches).map(|seed| Lead::Guided(seed + self.depth as u64 * GUESSES));
        regular.into_iter().chain((0..guesses).map(Lead::Guess)).chain(guided)
    }

    fn examine(&self, lead: &Lead, should_stop: ShouldStop<'_>, tally: &mut Tally) -> Result<Finding, Halt> {
        let Context { instance, goal, .. } = self.context;
        let found = match *lead {
            Lead::Regular => from_regular_starts(instance, goal, self.special_ids(), should_stop, tally)?.map(Box::new),
            Lead::Guess(seed) => match self.guess(seed, should_stop)? {
                Some(schedule) => search_from_placement(&self.context, &schedule, should_stop, tally)?,
                None => None,
            },
            Lead::Guided(seed) => {
                let guesses = (0..GUESSES).filter_map(|seed| self.guess(seed, should_stop).transpose());
                let guesses = guesses.collect::<Result<Vec<Schedule>, Halt>>()?;
                guided(instance, goal, guesses, seed, self.guided_searches().1, should_stop, tally)?.map(Box::new)
            }
        };
        Ok(found.map_or(Finding::Clear, Finding::Counterexample))
    }
}
