//! What the censuses of one analysis mean, and how crowds become one.

use super::load::{Counts, MOST_BLOCKS};
use super::record::{Census, Crowd};
use crate::automaton::Automaton;
use crate::effort::{Halt, ShouldStop, add_work, poll};
use crate::explore::casts::compositions;
use crate::explore::cohort::Cohort;
use crate::explore::context::Context;
use crate::explore::joint::Style;
use crate::ring::{Bits, narrow, size};
use itertools::Itertools;

/// Of building one, in the [common unit](add_work).
const WORK_OF_A_CROWD: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) struct Detail {
    /// Otherwise a census lists only the crowds with a named robot or a flag, and counts the rest.
    pub lists_every_crowd: bool,
    /// Whether large counts become lower bounds within a phase.
    pub caps_counts: bool,
}

#[derive(Clone, Copy)]
pub(in crate::explore) struct Space<'a> {
    pub context: Context<'a>,
    pub automaton: &'a Automaton,
    pub blocks: &'a [Bits],
    pub detail: Detail,
    /// The blocks of several IDs, in the order of [`Counts`].
    anonymous: [Option<usize>; MOST_BLOCKS],
}

impl<'a> Space<'a> {
    /// `None` without an automaton, or with too many kinds of anonymous ID.
    pub fn new(context: Context<'a>, blocks: &'a [Bits], detail: Detail) -> Option<Space<'a>> {
        let mut several = blocks.iter().positions(|block| !block.is_power_of_two());
        let anonymous = std::array::from_fn(|_| several.next());
        several.next().is_none().then_some(Space { context, automaton: context.automaton?, blocks, detail, anonymous })
    }

    /// The style of a search within a phase. Its results are added up, so all must share one orientation.
    pub(super) fn style(&self) -> Style<'a> {
        Style { context: self.context, blocks: self.blocks, remembers_ports: false, reflects: false }
    }

    pub(super) fn is_named(&self, block: usize) -> bool {
        self.blocks[block].is_power_of_two()
    }

    /// The named ones of these Byzantine robots.
    pub(super) fn named<'b>(&self, byzantine: &'b [u8]) -> &'b [u8] {
        &byzantine[..byzantine.partition_point(|&block| self.is_named(block.into()))]
    }

    pub(super) fn counts(&self, robots: impl IntoIterator<Item = (usize, usize)>) -> Counts {
        let mut counts = Counts::default();
        for (block, count) in robots {
            self.anonymous
                .iter()
                .position(|&it| it == Some(block))
                .inspect(|&at| counts.0[at] += narrow::<u8, _>(count));
        }
        counts
    }

    pub(super) fn honest(&self, cohorts: &[Cohort]) -> Counts {
        self.counts(cohorts.iter().map(|cohort| (cohort.block(), cohort.count())))
    }

    /// The block of each robot in `counts`.
    pub(super) fn each_block(&self, counts: Counts) -> impl Iterator<Item = u8> + use<> {
        self.anonymous
            .into_iter()
            .flatten()
            .zip(counts.0)
            .flat_map(|(block, count)| std::iter::repeat_n(narrow(block), count.into()))
    }

    /// Up to `most` robots of each block.
    pub(super) fn at_most(&self, most: usize) -> Counts {
        self.counts(self.blocks.iter().map(|&block| size(block).min(most)).enumerate())
    }

    /// Every crowd of just these robots, each of one of `kinds`.
    pub(super) fn contents(
        &self,
        kinds: &[Cohort],
        robots: Counts,
        should_stop: ShouldStop<'_>,
    ) -> Result<Vec<Vec<Cohort>>, Halt> {
        let mut contents: Vec<Vec<Cohort>> = vec![Vec::new()];
        for (block, count) in self.anonymous.into_iter().flatten().zip(robots.0.map(usize::from)) {
            let own: Vec<Cohort> = kinds.iter().copied().filter(|kind| kind.block() == block).collect();
            let mut longer: Vec<Vec<Cohort>> = Vec::new();
            for counts in compositions(vec![count; own.len()], count) {
                let added =
                    own.iter().zip(counts).filter(|&(_, count)| count > 0).map(|(kind, count)| kind.with_count(count));
                for content in &contents {
                    add_work(WORK_OF_A_CROWD);
                    poll(should_stop)?;
                    longer.push(content.iter().copied().chain(added.clone()).sorted().collect());
                }
            }
            contents = longer;
        }
        Ok(contents)
    }

    /// Whether a crowd after `round` is listed even where most are only counted.
    pub(super) fn stands_out(&self, crowd: &Crowd, round: usize, heeds_flags: bool) -> bool {
        let is_marked = |it: &Cohort| {
            self.is_named(it.block()) || heeds_flags && self.automaton.table(round).shows_a_flag(it.state())
        };
        crowd.named != 0 || crowd.cohorts.iter().any(is_marked)
    }

    /// The lesser of the census and its mirror image.
    pub(super) fn canonical(&self, mut census: Census, round: usize) -> Census {
        census.crowds.sort_unstable();
        let mirror = |cohort: &Cohort| cohort.mirrored(round, &self.context);
        if census.crowds.iter().flat_map(|crowd| &crowd.cohorts).any(|cohort| mirror(cohort) != *cohort) {
            let image = |crowd: &Crowd| Crowd {
                cohorts: crowd.cohorts.iter().map(mirror).sorted().collect(),
                named: crowd.named,
            };
            let mirrored: Vec<Crowd> = census.crowds.iter().map(image).sorted().collect();
            census.crowds = mirrored.min(census.crowds);
        }
        census
    }

    /// Shows `visit` each way to list the crowds that `census` only counts.
    pub(super) fn for_each_listing(
        &self,
        census: &Census,
        kinds: &[Cohort],
        should_stop: ShouldStop<'_>,
        visit: &mut dyn FnMut(&Census) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        self.list_rest(&mut census.clone(), census.crowds.len(), kinds, should_stop, visit)
    }

    /// The crowds from `first_added` on are in ascending order, so that each set comes once.
    fn list_rest(
        &self,
        census: &mut Census,
        first_added: usize,
        kinds: &[Cohort],
        should_stop: ShouldStop<'_>,
        visit: &mut dyn FnMut(&Census) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let (rest, crowds) = (census.rest, census.rest_crowds);
        if crowds == 0 {
            return if rest.total() == 0 { visit(census) } else { Ok(()) };
        }
        for part in rest.parts().filter(|&part| part.total() > 0 && (crowds > 1 || part == rest)) {
            for cohorts in self.contents(kinds, part, should_stop)? {
                if census.crowds[first_added..].last().is_none_or(|last| last.cohorts <= cohorts) {
                    census.crowds.push(Crowd { cohorts, named: 0 });
                    (census.rest, census.rest_crowds) = (rest.minus(part).unwrap_or_default(), crowds - 1);
                    self.list_rest(census, first_added, kinds, should_stop, visit)?;
                    census.crowds.pop();
                }
            }
        }
        (census.rest, census.rest_crowds) = (rest, crowds);
        Ok(())
    }
}

/// The crowds of some cohorts, given the node of each named Byzantine robot.
pub(super) fn crowds_of(cohorts: &[Cohort], named: &[usize]) -> Vec<Crowd> {
    let crowd = |here: &[Cohort]| Crowd {
        cohorts: here.iter().map(|cohort| cohort.on(0)).collect(),
        named: named.iter().positions(|&node| node == here[0].node()).map(|slot| 1 << slot).sum(),
    };
    cohorts.chunk_by(|a, b| a.node() == b.node()).map(crowd).collect()
}
