//! What has been shown so far.

use super::{Census, Judge};
use crate::automaton::StateRef;
use crate::model::Span;
use crate::ring::Bits;
use crate::views::{Table, View};
use std::collections::BTreeMap;
use std::sync::Arc;

/// True of every run, or of every run of the current case. Each map is by the round after which it holds, and speaks
/// only of runs in which no robot has come to a `Fail` by then.
#[derive(Clone, Default)]
pub struct Facts {
    /// The ID of an honest robot.
    pub honest: Option<u8>,
    /// IDs that no honest robot has.
    pub faulty: Bits,
    /// In each round below this no robot comes to a `Fail`, and the goal is met after it.
    pub safe_rounds: usize,
    /// What a lemma's quantity may be in those rounds.
    pub span: Option<Span>,
    /// Views that cover each honest robot, and any two.
    pub pairs: BTreeMap<usize, Arc<[View]>>,
    /// Each honest robot is on the node of a robot with one of these IDs.
    pub hosts: BTreeMap<usize, Bits>,
    /// The honest robots are on at most so many nodes.
    pub crowds: BTreeMap<usize, usize>,
    pub quorums: BTreeMap<usize, Quorum>,
    pub censuses: BTreeMap<usize, Arc<Census>>,
}

/// At least `size` honest robots are in a state of `class`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Quorum {
    pub size: usize,
    pub class: Vec<StateRef>,
}

impl Facts {
    /// What is known before any step.
    pub fn new(judge: &Judge<'_>) -> Facts {
        let crowds = judge.context.setting.starts_gathered.then_some((0, 1)).into_iter().collect();
        Facts { safe_rounds: judge.skip_idle_rounds(0), crowds, ..Facts::default() }
    }

    /// The goal is met after the round `safe_rounds` too, where a lemma's quantity is in `span`.
    pub fn note_safe_round(&mut self, span: Option<Span>, judge: &Judge<'_>) {
        (self.safe_rounds, self.span) = (judge.skip_idle_rounds(self.safe_rounds + 1), Span::join(self.span, span));
    }

    /// What holds whichever of `cases` a run falls under. Each began with the `outer` facts.
    pub fn common_to(cases: &[Facts], outer: &Facts) -> Facts {
        let unite = |a: Arc<[View]>, b: Arc<[View]>| match Arc::ptr_eq(&a, &b) {
            true => a,
            false => a.iter().chain(b.iter()).cloned().collect::<Table>().into_views().into(),
        };
        Facts {
            safe_rounds: cases.iter().map(|case| case.safe_rounds).min().unwrap_or(0),
            span: cases.iter().map(|case| case.span).fold(None, Span::join),
            pairs: in_all(cases.iter().map(|case| &case.pairs), unite),
            hosts: in_all(cases.iter().map(|case| &case.hosts), |a, b| a | b),
            crowds: in_all(cases.iter().map(|case| &case.crowds), usize::max),
            ..outer.clone()
        }
    }
}

/// The rounds that all `maps` have, each with the `weaker` of its values.
fn in_all<'a, T: Clone + 'a>(
    maps: impl Iterator<Item = &'a BTreeMap<usize, T>>,
    weaker: impl Fn(T, T) -> T,
) -> BTreeMap<usize, T> {
    let common = |a: BTreeMap<usize, T>, mut b: BTreeMap<usize, T>| {
        a.into_iter().filter_map(|(round, value)| Some((round, weaker(value, b.remove(&round)?)))).collect()
    };
    maps.cloned().reduce(common).unwrap_or_default()
}
