//! Claims about the states between rounds.

use super::{Robot, Scene, Snapshot, Unseen};
use crate::ring::{Id, IdSet};
use std::cell::Cell;
use std::fmt;
use std::ops::RangeInclusive;

/// A claim that a quantity stays within a bound after each of some rounds.
///
/// The quantity is `None` where the claim's premise is not met. A lemma whose premise is never met
/// is reported as vacuous. A claim about one robot or two is much cheaper to check than one about
/// all of them.
#[must_use]
pub struct Lemma<M> {
    pub(crate) info: LemmaInfo,
    measure: Measure<M>,
}

type EachMeasure<M> = dyn Fn(usize, &Robot<'_, M>) -> Option<usize>;
type PairMeasure<M> = dyn Fn(usize, &Robot<'_, M>, &Robot<'_, M>) -> Option<usize>;
type WholeMeasure<M> = dyn Fn(&Snapshot<'_, M>) -> Option<usize>;

enum Measure<M> {
    Each(Box<EachMeasure<M>>),
    Pairs(Box<PairMeasure<M>>),
    Everyone(Box<WholeMeasure<M>>),
}

/// The limit that a lemma puts on its quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bound {
    /// The quantity is never higher.
    AtMost(f64),
    /// The quantity is never lower.
    AtLeast(f64),
    /// The quantity is a truth value, 1 or 0, and is never 0.
    True,
}

#[derive(Clone, Debug)]
pub(crate) struct LemmaInfo {
    pub name: &'static str,
    pub statement: &'static str,
    pub rounds: RangeInclusive<usize>,
    pub bound: Bound,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Each,
    Pairs,
    Everyone,
}

/// The least and greatest value that a quantity took.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Span {
    pub least: usize,
    pub greatest: usize,
}

impl Span {
    pub fn join(a: Option<Span>, b: Option<Span>) -> Option<Span> {
        match (a, b) {
            (Some(a), Some(b)) => Some(Span { least: a.least.min(b.least), greatest: a.greatest.max(b.greatest) }),
            _ => a.or(b),
        }
    }
}

impl Bound {
    /// The value in `span` that comes closest to breaking the bound.
    pub(crate) fn worst(self, span: Span) -> usize {
        match self {
            Bound::AtMost(_) => span.greatest,
            Bound::AtLeast(_) | Bound::True => span.least,
        }
    }

    /// How far `span` stays inside the bound; negative if it breaks it.
    pub(crate) fn slack(self, span: Span) -> f64 {
        match self {
            Bound::AtMost(limit) => limit - span.greatest as f64,
            Bound::AtLeast(limit) => span.least as f64 - limit,
            Bound::True => span.least as f64 - 1.0,
        }
    }

    pub(crate) fn admits(self, span: Span) -> bool {
        self.slack(span) >= 0.0
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns -0 into 0.
        match self {
            Bound::AtMost(limit) => write!(out, "at most {}", limit + 0.0),
            Bound::AtLeast(limit) => write!(out, "at least {}", limit + 0.0),
            Bound::True => write!(out, "true"),
        }
    }
}

impl<M> Lemma<M> {
    /// A claim about each honest robot. `measure` gets the round that has just ended.
    pub fn each(
        name: &'static str,
        bound: Bound,
        measure: impl Fn(usize, &Robot<'_, M>) -> Option<usize> + 'static,
    ) -> Lemma<M> {
        Lemma::new(name, bound, Scope::Each, Measure::Each(Box::new(measure)))
    }

    /// A claim about any two honest robots, taken in both orders.
    pub fn pairs(
        name: &'static str,
        bound: Bound,
        measure: impl Fn(usize, &Robot<'_, M>, &Robot<'_, M>) -> Option<usize> + 'static,
    ) -> Lemma<M> {
        Lemma::new(name, bound, Scope::Pairs, Measure::Pairs(Box::new(measure)))
    }

    /// A claim about all robots together.
    pub fn everyone(
        name: &'static str,
        bound: Bound,
        measure: impl Fn(&Snapshot<'_, M>) -> Option<usize> + 'static,
    ) -> Lemma<M> {
        Lemma::new(name, bound, Scope::Everyone, Measure::Everyone(Box::new(measure)))
    }

    /// Limits the claim to the states after these rounds. Without it, it covers every state.
    pub fn after_rounds(mut self, rounds: RangeInclusive<usize>) -> Lemma<M> {
        self.info.rounds = rounds;
        self
    }

    /// The claim in words, for reports.
    pub fn stating(mut self, statement: &'static str) -> Lemma<M> {
        self.info.statement = statement;
        self
    }

    fn new(name: &'static str, bound: Bound, scope: Scope, measure: Measure<M>) -> Lemma<M> {
        Lemma { info: LemmaInfo { name, statement: name, rounds: 0..=usize::MAX, bound, scope }, measure }
    }

    pub(crate) fn evaluate(
        &self,
        scene: &Scene,
        ranked: &[Id],
        memories: &[(M, IdSet)],
    ) -> Result<Option<Span>, Unseen> {
        let unseen: Cell<Option<Unseen>> = Cell::new(None);
        let robots: Vec<Robot<'_, M>> = (scene.honest.iter())
            .map(|sighting| Robot { memory: &memories[sighting.memory.index()], sighting, ranked, unseen: &unseen })
            .collect();
        let mut span: Option<Span> = None;
        let mut take = |value: Option<usize>| {
            span = Span::join(span, value.map(|value| Span { least: value, greatest: value }));
        };
        match &self.measure {
            Measure::Each(measure) => robots.iter().for_each(|robot| take(measure(scene.round, robot))),
            Measure::Pairs(measure) => {
                for (i, first) in robots.iter().enumerate() {
                    let others = robots.iter().enumerate().filter(|(j, _)| *j != i || first.sighting.count > 1);
                    others.for_each(|(_, second)| take(measure(scene.round, first, second)));
                }
            }
            Measure::Everyone(measure) => take(measure(&Snapshot { scene, ranked, robots: &robots, unseen: &unseen })),
        }
        unseen.get().map_or(Ok(span), Err)
    }
}
