//! The largest n that fails for a given f. Every n is decided, as verdicts need not be monotone.

use crate::effort::Ration;
use crate::question::{Answer, Checkpoint, Limits, Question, Runner};
use crate::ring::narrow;
use crate::verdict::Verdict;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The polls to spend on all n past the claim together: a few seconds.
const POLLS_PAST_THE_CLAIM: u64 = 2_500_000;
/// Playing, shrinking and writing runs polls seldom. So each n also costs this much for each robot and round.
const POLLS_FOR_A_ROBOT_STEP: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    Exhaustive,
    /// It never says "holds".
    Guided {
        seed: u64,
        climbs: u64,
    },
}

pub(crate) struct Strategy {
    /// Tried in order until one decides.
    pub searches: Vec<Search>,
    /// Each search gets an equal share of what is left of it.
    pub time_per_n: Option<Duration>,
}

/// Decides one n after another by a strategy.
pub(crate) struct Searcher {
    strategy: Strategy,
    limits: Limits,
    /// Sees signals and the overall time limit, also while another runner is at work.
    overall: Runner,
    started: Instant,
}

impl Searcher {
    pub fn new(strategy: Strategy, limits: Limits) -> Result<Searcher, String> {
        Ok(Searcher { strategy, limits, overall: Runner::new(limits)?, started: Instant::now() })
    }

    /// Why no further n can be tried.
    pub fn ended(&self) -> Option<String> {
        self.overall.ended()
    }

    pub fn decide(&self, question: &Question, mut checkpoint: Option<&mut Checkpoint>) -> Result<Answer, String> {
        let (begun, searches) = (Instant::now(), &self.strategy.searches);
        let mut last: Option<Answer> = None;
        for (index, &search) in searches.iter().enumerate() {
            let left = self.strategy.time_per_n.map(|time| time.saturating_sub(begun.elapsed()));
            let timed =
                left.map(|left| self.runner_for(left / narrow::<u32, _>(searches.len() - index))).transpose()?;
            let runner = timed.as_ref().unwrap_or(&self.overall);
            let mut answer = match search {
                Search::Exhaustive => runner.decide(question, checkpoint.as_deref_mut())?,
                Search::Guided { seed, climbs } => runner.hunt(question, seed, climbs)?,
            };
            answer.report.seconds = begun.elapsed().as_micros() as f64 / 1e6;
            if answer.report.verdict != Verdict::Incomplete {
                return Ok(answer);
            }
            if runner.ended().is_some() {
                answer.report.reason = self.ended().or_else(|| Some("used up the time for this n".to_owned()));
            }
            last = Some(answer);
            if self.ended().is_some() {
                break;
            }
        }
        last.ok_or_else(|| "the strategy has no search".to_owned())
    }

    /// `None` if the strategy cannot say "holds", and so could not tell how far is cheap.
    pub fn scout(&self) -> Result<Option<Scout>, String> {
        if !self.strategy.searches.contains(&Search::Exhaustive) {
            return Ok(None);
        }
        let ration = Arc::new(Ration::new(POLLS_PAST_THE_CLAIM));
        Ok(Some(Scout { runner: self.overall.rationed(Arc::clone(&ration))?, ration }))
    }

    fn runner_for(&self, time: Duration) -> Result<Runner, String> {
        let overall_left = self.limits.time.map_or(Duration::MAX, |limit| limit.saturating_sub(self.started.elapsed()));
        Runner::new(Limits { time: Some(time.min(overall_left)), ..self.limits })
    }
}

/// Goes on past the claim for as long as that is cheap.
pub(crate) struct Scout {
    runner: Runner,
    ration: Arc<Ration>,
}

impl Scout {
    /// A verdict other than incomplete, or else why there is none.
    pub fn decide(&self, question: &Question) -> Result<Result<Answer, String>, String> {
        let robot_steps = question.instance.k().saturating_mul(question.instance.last_round);
        if !self.ration.take(u64::try_from(robot_steps.saturating_mul(POLLS_FOR_A_ROBOT_STEP)).unwrap_or(u64::MAX)) {
            return Ok(Err(Ration::USED_UP.to_owned()));
        }
        let answer = self.runner.decide(question, None)?;
        Ok(match answer.report.verdict {
            Verdict::Incomplete => Err(answer.report.reason.unwrap_or_default()),
            _ => Ok(answer),
        })
    }
}

/// The verdicts over a range of n. An n without one is incomplete.
pub(crate) struct Threshold {
    pub sizes: RangeInclusive<usize>,
    verdicts: BTreeMap<usize, Verdict>,
}

impl Threshold {
    pub fn new(sizes: RangeInclusive<usize>) -> Threshold {
        Threshold { sizes, verdicts: BTreeMap::new() }
    }

    /// The range grows to take in `n`.
    pub fn note(&mut self, n: usize, verdict: Verdict) {
        self.sizes = *self.sizes.start()..=n.max(*self.sizes.end());
        self.verdicts.insert(n, verdict);
    }

    pub fn with(&self, verdict: Verdict) -> Vec<usize> {
        self.sizes.clone().filter(|&n| self.verdict(n) == verdict).collect()
    }

    pub fn largest_failing_n(&self) -> Option<usize> {
        self.with(Verdict::Violated).pop()
    }

    /// The n up to which the range has no gap.
    pub fn checked_up_to(&self) -> Option<usize> {
        self.sizes.clone().take_while(|&n| self.verdict(n) != Verdict::Incomplete).last()
    }

    fn verdict(&self, n: usize) -> Verdict {
        self.verdicts.get(&n).copied().unwrap_or(Verdict::Incomplete)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Verdict::{Holds, Incomplete, Violated};

    #[test]
    fn a_gap_ends_what_is_checked_but_not_what_is_known_to_fail() {
        let mut threshold = Threshold::new(3..=8);
        (3..).zip([Violated, Holds, Incomplete, Violated, Holds]).for_each(|(n, verdict)| threshold.note(n, verdict));
        assert_eq!((threshold.checked_up_to(), threshold.largest_failing_n()), (Some(4), Some(6)));
        assert_eq!(threshold.with(Incomplete), [5, 8]);
    }
}
