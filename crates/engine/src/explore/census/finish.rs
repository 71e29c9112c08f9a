//! Showing that no run from a census breaks the goal, without another cut.

use super::record::{Census, Start};
use super::space::Space;
use crate::effort::{Cache, Halt, ShouldStop, Tally, within_budget};
use crate::explore::cohort::{Cohort, robots_in};
use crate::explore::joint::{Inspector, Search, Style};
use crate::explore::pair::{Focus, Pair, PairSearch, Robot};
use crate::model::{Scope, Span};
use crate::ring::Bits;
use itertools::Itertools;

/// The work that a joint search from one gathered census may take.
const JOINT_POLLS: u64 = 2_000_000;

pub(super) struct Finisher<'a> {
    pub space: Space<'a>,
    pub round: usize,
    pub kinds: &'a [Cohort],
    /// For two kinds of robot or one, and whether they are together: the lemma's span if the goal holds.
    pub pairs: Cache<(Cohort, Option<Cohort>, bool), Option<Option<Span>>>,
}

impl Finisher<'_> {
    /// If the goal holds, `tally` takes in the lemma's span. `tries_joint` allows a joint search.
    pub fn finishes(
        &self,
        census: &Census,
        tries_joint: bool,
        inspector: &mut Inspector<'_>,
        search: &Search<'_>,
        tally: &mut Tally,
    ) -> Result<bool, Halt> {
        let (context, should_stop) = (&self.space.context, search.should_stop);
        let span = match context.scope() {
            Scope::Everyone if self.round == context.horizon() => self.measured(census, inspector, search)?,
            Scope::Everyone => None,
            _ => self.by_focus(census, false, should_stop, tally)?,
        };
        let span = match span {
            None if tries_joint && census.is_gathered() && self.round < context.horizon() => {
                within_budget(JOINT_POLLS, should_stop, |should_stop| self.jointly(census, should_stop, tally))?
                    .flatten()
            }
            span => span,
        };
        tally.span = Span::join(tally.span, span.flatten());
        Ok(span.is_some())
    }

    fn measured(
        &self,
        census: &Census,
        inspector: &mut Inspector<'_>,
        search: &Search<'_>,
    ) -> Result<Option<Option<Span>>, Halt> {
        let (mut holds, spare_node) = (true, census.crowds.len() + census.rest_crowds);
        inspector.span = None;
        self.space.for_each_listing(census, self.kinds, search.should_stop, &mut |listed| {
            let start = Start::listing(listed);
            let (state, cast) =
                start.laid_out(&(0..spare_node).collect_vec(), self.round, self.space.blocks, &self.space.context);
            let stands =
                |nodes: &Bits| if nodes.is_power_of_two() { nodes.trailing_zeros() as usize } else { spare_node };
            let pins: Vec<usize> = cast.opening.iter().flat_map(|opening| &opening.nodes).map(stands).collect();
            holds &= inspector.breach_under(&state, self.round, search.behaviour(), &pins)?.is_none();
            Ok(())
        })?;
        Ok(holds.then_some(inspector.span))
    }

    /// Follows the pairs of the gathered censuses, which are few and long, each on all threads.
    pub fn prepare(&self, censuses: &[Census], should_stop: ShouldStop<'_>, tally: &mut Tally) -> Result<(), Halt> {
        let is_due = |it: &&Census| it.is_gathered() && self.space.context.scope() != Scope::Everyone;
        censuses.iter().filter(is_due).try_for_each(|census| self.by_focus(census, true, should_stop, tally).map(drop))
    }

    /// With `is_alone`, no other thread can be waiting for the result.
    fn by_focus(
        &self,
        census: &Census,
        is_alone: bool,
        should_stop: ShouldStop<'_>,
        tally: &mut Tally,
    ) -> Result<Option<Option<Span>>, Halt> {
        let mut span: Option<Span> = None;
        for key @ (first, second, together) in self.pairs_in(census) {
            let survey = || {
                let robot = |it: Cohort| Robot::new(self.space.blocks[it.block()], it.state(), it.entry());
                let distances = if together { 1 } else { self.space.context.ring.every_node & !1 };
                let starts = [(Pair::new(robot(first), second.map(robot).unwrap_or_default()), distances)];
                let focus = Focus::plain(self.space.context);
                let mut search = PairSearch::new(focus, &starts, self.round, should_stop);
                let survey = if is_alone { search.survey_in_parts(tally)? } else { search.survey(tally)? };
                Ok(survey.holds.then_some(survey.span))
            };
            let Some(own) = *self.pairs.get(&key, survey)? else { return Ok(None) };
            span = Span::join(span, own);
        }
        Ok(Some(span))
    }

    /// Two kinds of honest robot that may both occur, and whether on one node. Those apart come first, as likelier to fail.
    fn pairs_in(&self, census: &Census) -> Vec<(Cohort, Option<Cohort>, bool)> {
        let occurs = |kind: &&Cohort| {
            self.space.honest(&[kind.with_count(1)]).fits(census.rest) && !self.space.is_named(kind.block())
        };
        let rest = self.kinds.iter().filter(occurs).map(|&kind| (None, kind));
        let listed = census
            .crowds
            .iter()
            .enumerate()
            .flat_map(|(at, crowd)| crowd.cohorts.iter().map(move |&it| (Some(at), it)));
        let all: Vec<(Option<usize>, Cohort)> = listed.chain(rest).collect();
        if census.rest.total() + census.crowds.iter().map(|crowd| robots_in(&crowd.cohorts)).sum::<usize>() == 1 {
            return all.into_iter().map(|(_, only)| (only.kind(), None, true)).collect();
        }
        let mut pairs: Vec<(bool, Cohort, Cohort)> = Vec::new();
        for (index, &(crowd, first)) in all.iter().enumerate() {
            for (later, &(other, second)) in all[index..].iter().enumerate() {
                let (together, apart) = match (crowd, other) {
                    (None, None) => (census.rest.total() > census.rest_crowds, census.rest_crowds > 1),
                    _ => (crowd == other && (later > 0 || first.count() > 1), crowd != other),
                };
                pairs.extend(
                    [together.then_some(true), apart.then_some(false)]
                        .into_iter()
                        .flatten()
                        .map(|it| (it, first.kind(), second.kind())),
                );
            }
        }
        pairs.into_iter().sorted().dedup().map(|(together, first, second)| (first, Some(second), together)).collect()
    }

    fn jointly(
        &self,
        census: &Census,
        should_stop: ShouldStop<'_>,
        tally: &mut Tally,
    ) -> Result<Option<Option<Span>>, Halt> {
        let Space { context, blocks, .. } = self.space;
        let mut search = Search::new(Style { reflects: true, ..self.space.style() }, should_stop);
        let (mut inspector, mut holds) = (Inspector::new(context, blocks), true);
        self.space.for_each_listing(census, self.kinds, should_stop, &mut |listed| {
            let (state, cast) = Start::listing(listed).laid_out(&[0], self.round, blocks, &context);
            search.begin(self.round, cast, false);
            search.add(&state)?;
            while holds {
                holds = inspector.breaches(&search, 1)?.is_empty();
                if search.round == context.horizon() {
                    break;
                }
                search.advance(tally)?;
            }
            Ok(())
        })?;
        Ok(holds.then_some(inspector.span))
    }
}
