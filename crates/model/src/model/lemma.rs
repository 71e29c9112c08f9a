//! Claims about the states between rounds.

use super::visit::{Aspect, Visit};
use super::{About, IdSpace, MemoryRef, Robot, Scene, Sighting, Snapshot, Unseen, tentatively};
use crate::ring::{Id, IdSet};
use std::fmt;
use std::ops::RangeInclusive;

/// A claim that a quantity stays within a bound after each of some rounds.
///
/// The quantity is `None` where the claim's premise is not met. A lemma whose premise is never met
/// is reported as vacuous. A claim about one robot or two is much cheaper to check than one about
/// all of them. A measure must keep nothing from one call to the next.
#[must_use]
pub struct Lemma<M> {
    #[doc(hidden)]
    pub info: LemmaInfo,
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
pub struct LemmaInfo {
    pub name: &'static str,
    pub statement: &'static str,
    pub rounds: RangeInclusive<usize>,
    pub bound: Bound,
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Each,
    Pairs,
    Everyone,
}

/// The least and greatest value that a quantity took.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Span {
    pub least: usize,
    pub greatest: usize,
}

/// What a lemma makes of a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measured {
    /// The values of its quantity, or `None` if its premise is not met.
    Values(Option<Span>),
    /// Its measure fails on a scene that may not be real. A search must treat that as a breach.
    Failure,
}

impl Span {
    fn of(value: usize) -> Span {
        Span { least: value, greatest: value }
    }

    pub fn join(a: Option<Span>, b: Option<Span>) -> Option<Span> {
        match (a, b) {
            (Some(a), Some(b)) => Some(Span { least: a.least.min(b.least), greatest: a.greatest.max(b.greatest) }),
            _ => a.or(b),
        }
    }
}

impl Bound {
    /// The value in `span` that comes closest to breaking the bound.
    #[doc(hidden)]
    pub fn worst(self, span: Span) -> usize {
        match self {
            Bound::AtMost(_) => span.greatest,
            Bound::AtLeast(_) | Bound::True => span.least,
        }
    }

    /// How far `span` stays inside the bound; negative if it breaks it.
    #[doc(hidden)]
    pub fn slack(self, span: Span) -> f64 {
        match self {
            Bound::AtMost(limit) => limit - span.greatest as f64,
            Bound::AtLeast(limit) => span.least as f64 - limit,
            Bound::True => span.least as f64 - 1.0,
        }
    }

    /// Whole numbers are compared, as a float would round a large quantity.
    #[expect(clippy::cast_possible_truncation, reason = "the limit is whole, and saturates beyond every quantity")]
    #[doc(hidden)]
    pub fn admits(self, span: Span) -> bool {
        match self {
            Bound::AtMost(limit) => !limit.is_nan() && span.greatest as i128 <= limit.floor() as i128,
            Bound::AtLeast(limit) => !limit.is_nan() && span.least as i128 >= limit.ceil() as i128,
            Bound::True => span.least >= 1,
        }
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
}

/// A scene with all that is needed to show its robots to a lemma.
struct Inputs<'a, M> {
    scene: &'a Scene,
    ranked: &'a [Id],
    memories: &'a [(M, IdSet)],
    counts_visits: bool,
}

impl<M: fmt::Debug + Clone + 'static> Lemma<M> {
    #[doc(hidden)]
    pub fn evaluate(&self, scene: &Scene, about: &About, memories: &[(M, IdSet)]) -> Result<Measured, Unseen> {
        let ranked = if about.ids == IdSpace::Ordered { &scene.cast[..] } else { &[] };
        let relist = |(memory, list): &(MemoryRef, IdSet)| (memories[memory.index()].0.clone(), list.clone());
        let relisted: Vec<(M, IdSet)> = scene.relisted.iter().map(relist).collect();
        let memories = if relisted.is_empty() { memories } else { &relisted };
        let inputs = Inputs { scene, ranked, memories, counts_visits: about.needs_visits() };
        let mut visit = Visit::default();
        let is_ordered = matches!(self.measure, Measure::Everyone(_));
        loop {
            let order = if is_ordered { visit.order(scene, about, memories)? } else { scene.honest.iter().collect() };
            let run = |order: &[&Sighting]| tentatively(|| self.run(&inputs, order, &visit));
            let result = run(&order);
            visit.unseen()?;
            // A measure that turns out to depend on the order gets the one that its author must have had in mind.
            let depends_on_order = || {
                let reversed: Vec<&Sighting> = order.iter().rev().copied().collect();
                !visit.is_by_id()
                    && (run(&reversed) != result || visit.unordered().is_some() || visit.unseen().is_err())
            };
            let missing = is_ordered.then(|| visit.unordered().or_else(|| depends_on_order().then_some(Aspect::Id)));
            match (missing.flatten(), result) {
                (Some(aspect), _) => visit.order_by(aspect),
                (None, Some(span)) => return Ok(Measured::Values(span)),
                // It fails again, and this time that is reported.
                (None, None) if scene.is_real => return Ok(Measured::Values(self.run(&inputs, &order, &visit))),
                (None, None) => return Ok(Measured::Failure),
            }
        }
    }

    fn run(&self, inputs: &Inputs<'_, M>, order: &[&Sighting], visit: &Visit) -> Option<Span> {
        let Inputs { scene, ranked, memories, counts_visits } = *inputs;
        let robots: Vec<Robot<'_, M>> = (order.iter())
            .map(|&sighting| Robot { memory: &memories[sighting.memory.index()], sighting, ranked, scene, visit })
            .collect();
        let mut span: Option<Span> = None;
        let mut take = |value: Option<usize>| span = Span::join(span, value.map(Span::of));
        match &self.measure {
            Measure::Each(measure) => robots.iter().for_each(|robot| take(measure(scene.round, robot))),
            Measure::Pairs(measure) => {
                for (i, first) in robots.iter().enumerate() {
                    let others = robots.iter().enumerate().filter(|(j, _)| *j != i || first.sighting.count > 1);
                    others.for_each(|(_, second)| take(measure(scene.round, first, second)));
                }
            }
            Measure::Everyone(measure) => {
                take(measure(&Snapshot { scene, ranked, robots: &robots, counts_visits, visit }))
            }
        }
        span
    }
}
