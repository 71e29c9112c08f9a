//! From the [sums](super::sums) of a census back to views: of everyone for a goal, or of a core to go on from.

use super::census::{Census, Kind};
use super::start::Visit;
use super::sums::{Caps, Sum};
use super::worlds::Nodes;
use super::{Core, Judge};
use crate::Context;
use crate::base::{Refusal, Trail};
use crate::model::Span;
use crate::ring::{Dir, low_bits, narrow};
use crate::views::{FLOATING, Robot, Role, View};
use itertools::Itertools;
use std::iter::repeat_n;

impl Context<'_> {
    fn placed(&self, role: Role, (state, sense): Kind, place: u8) -> Robot {
        Robot { role, place, sense, port: None, ..Robot::subject(0, state, self.setting) }
    }

    /// The view of everyone that has the tracked robot on node 0, and the far crowds on these `places`.
    fn world(&self, tracked: Robot, sum: &Sum, places: &[u8]) -> View {
        let mut view = View::fixed([]);
        for (crowd, &place) in [(&sum.near, &0)].into_iter().chain(sum.far.iter().zip(places)) {
            for &(kind, count) in &crowd.kinds {
                view.robots.extend(repeat_n(self.placed(Role::Member, kind, place), count.into()));
            }
        }
        view.robots.push(tracked);
        view
    }

    /// Visits the `core` of each run, alone and with each other honest robot. Its first robot is the landmark.
    pub(super) fn core_starts(&self, census: &Census, core: Core, visit: Visit<'_>) -> Result<(), Refusal> {
        let n = self.setting.n;
        census.visit_sums(*self, Caps { near: core.near, far: core.far }, |tracked, sum| {
            Trail::explore(self.poll, |trail| {
                let (mut view, mut others) = (View::fixed(tracked.is_honest().then_some(tracked)), Vec::new());
                let mut far_place = || if core.far == 0 { FLOATING } else { narrow(1 + trail.below(n - 1)) };
                let far = sum.far.iter().map(|crowd| (crowd, core.far, far_place()));
                for (crowd, cap, place) in [(&sum.near, core.near, 0)].into_iter().chain(far) {
                    for &(kind, count) in &crowd.kinds {
                        view.robots.extend(repeat_n(self.placed(Role::Companion, kind, place), count.min(cap).into()));
                        others.extend((count > cap).then(|| self.placed(Role::Subject(0), kind, place)));
                    }
                }
                let first = view.robots.first_mut().ok_or_else(|| Refusal::invalid("the core may be empty"))?;
                (first.role, first.sense) = (Role::Landmark, first.sense.or_else(|| Some(trail.one_of(&Dir::BOTH))));
                let role = if core.liar { Role::Liar } else { Role::Stranger };
                view.robots.extend((!tracked.is_honest()).then_some(Robot { role, ..tracked }));
                if let Some(&subject) = others.get(trail.below(others.len() + 1)) {
                    view.floating = if subject.place == FLOATING { low_bits(n) & !1 } else { 0 };
                    view.robots.push(subject);
                }
                visit(view)
            })
        })
    }
}

impl Judge<'_> {
    /// Like [`Judge::judge_few`], on each world of a census.
    pub(super) fn judge_census(&self, round: usize, census: &Census) -> Result<Option<Span>, Refusal> {
        let (context, mut span) = (self.context, None);
        census.visit_sums(context, Caps { near: u8::MAX, far: u8::MAX }, |tracked, sum| {
            let mut judge = |places: &[u8], nodes: Nodes| {
                let world = context.world(tracked, sum, places);
                self.judge_worlds(round, &[world], nodes).map(|more| span = Span::join(span, more))
            };
            // Most lemmas never ask whether two of the far crowds are together.
            match judge(&(1..).take(sum.far.len()).collect_vec(), Nodes::MayMerge) {
                Err(Refusal::Invalid(_)) => Trail::explore(context.poll, |trail| {
                    far_places(sum, context.setting.n, trail).map_or(Ok(()), |places| judge(&places, Nodes::Distinct))
                }),
                judged => judged,
            }
        })?;
        Ok(span)
    }
}

/// A node for each far crowd: that of an earlier one, or else the next that is free. `None` if the ring has too few.
fn far_places(sum: &Sum, n: usize, trail: &mut Trail) -> Option<Vec<u8>> {
    let mut places: Vec<u8> = Vec::new();
    for crowd in &sum.far {
        let has_origin =
            |node: usize| sum.far.iter().zip(&places).any(|(it, &its)| it.is_at_origin && node == its.into());
        let next_free = places.iter().max().map_or(1, |&last| usize::from(last) + 1);
        let nodes = (1..=next_free.min(n - 1)).filter(|&node| !(crowd.is_at_origin && has_origin(node)));
        places.push(narrow(trail.choose(|| nodes)?));
    }
    Some(places)
}
