//! The joint search from the starts that the censuses could not clear, in each layout on the ring.

use super::stage::Stage;
use crate::effort::{Halt, ShouldStop, Tally, within_budget};
use crate::explore::census::{Analysis, FirstCut, Start};
use crate::explore::hashing::mix;
use crate::explore::joint::Style;
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::witness::{Doubt, Examination, Finding, search_from_placement};
use crate::ring::bits;
use itertools::Itertools;

/// A trial examines this many classes, each for this long.
const CLASSES_TRIED: usize = 96;
const POLLS_OF_A_TRIAL: u64 = 500_000;
/// A prime above any number of layouts, so that multiplying by it permutes them.
const STRIDE: u128 = (1 << 61) - 1;

pub(super) struct FromCut<'a> {
    analysis: &'a Analysis<'a>,
    cut: &'a FirstCut,
    /// Shuffled, so that a trial sees many kinds.
    starts: Vec<Start>,
    /// Which censuses the starts come from.
    origin: &'a str,
    pub is_trial: bool,
    /// The most work for one class.
    pub polls: u64,
}

impl<'a> FromCut<'a> {
    pub fn new(analysis: &'a Analysis<'a>, cut: &'a FirstCut, starts: Vec<Start>, origin: &'a str) -> FromCut<'a> {
        let order = |(index, start): &(u64, Start)| (usize::MAX - start.byzantine.len(), mix([*index].into_iter()));
        let starts = (0..).zip(starts.into_iter().unique()).sorted_by_key(order).map(|(_, start)| start).collect();
        FromCut { analysis, cut, starts, origin, is_trial: false, polls: POLLS_OF_A_TRIAL }
    }

    /// The first crowd is on node 0, and the others on distinct nodes.
    fn layouts(&self, start: &Start) -> u128 {
        (1..start.crowds.len()).map(|placed| (self.analysis.space.context.ring.n - placed) as u128).product()
    }

    pub fn size(&self) -> u128 {
        self.starts.iter().map(|start| self.layouts(start)).sum()
    }

    fn nodes(&self, index: usize, turn: u128) -> Vec<usize> {
        let (start, mut empty) = (&self.starts[index], self.analysis.space.context.ring.every_node & !1);
        let mut code =
            (turn + u128::from(mix([index as u64].into_iter()))) % self.layouts(start) * STRIDE % self.layouts(start);
        let mut next = || {
            let options = u128::from(empty.count_ones());
            let node = bits(empty).nth((code % options) as usize).expect("there are no more crowds than nodes");
            (code, empty) = (code / options, empty & !(1 << node));
            node
        };
        (0..start.crowds.len()).map(|crowd| if crowd == 0 { 0 } else { next() }).collect()
    }
}

impl Stage for FromCut<'_> {
    /// A start's index, and one of its layouts.
    type Class = (usize, u128);

    const PATIENCE: u64 = 48;

    fn label(&self) -> String {
        let (first, last) = (self.cut.round, self.analysis.space.context.horizon());
        let extent = if self.is_trial { "some" } else { "all" };
        format!(
            "rounds {first}..{last}, joint search of {extent} of the {} starts that {} leave open",
            self.starts.len(),
            self.origin
        )
    }

    fn reductions(&self) -> Reductions {
        self.analysis.space.context.using(&Reduction::JOINT).union(Reductions::from_iter([Reduction::Cuts]))
    }

    fn is_shared_out(&self) -> bool {
        self.is_trial || self.polls == u64::MAX
    }

    fn classes(&self) -> impl Iterator<Item = (usize, u128)> + Send {
        let turns = 0..self.starts.iter().map(|start| self.layouts(start)).max().unwrap_or(0);
        let all = turns.flat_map(move |turn| {
            self.starts.iter().positions(move |start| turn < self.layouts(start)).map(move |index| (index, turn))
        });
        all.take(if self.is_trial { CLASSES_TRIED } else { usize::MAX })
    }

    fn examine(
        &self,
        &(index, turn): &(usize, u128),
        should_stop: ShouldStop<'_>,
        tally: &mut Tally,
    ) -> Result<Finding, Halt> {
        let (context, blocks) = (self.analysis.space.context, self.analysis.space.blocks);
        let (state, cast) = self.starts[index].laid_out(&self.nodes(index, turn), self.cut.round, blocks, &context);
        let style = Style { context, blocks, remembers_ports: false, reflects: true };
        let cuts = Some((self.analysis, self.cut.leaders));
        let mut examination =
            Examination { style, first_round: self.cut.round, cast, existing: 0, cuts, near_miss: None };
        let finding = within_budget(self.polls, should_stop, |should_stop| {
            examination.run(&|search| search.add(&state), should_stop, tally)
        })?;
        // An idle adversary may not reach the start. Another might, from the same placement.
        if let (Some(Finding::Doubt(_)), Some(schedule)) = (&finding, &examination.near_miss)
            && let Some(schedule) = search_from_placement(&context, schedule, should_stop, tally)?
        {
            return Ok(Finding::Counterexample(schedule));
        }
        Ok(finding.unwrap_or(Finding::Doubt(Doubt::TooLong)))
    }
}
