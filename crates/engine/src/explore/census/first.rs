//! The censuses of the first cut, which focus proves.

use super::load::Counts;
use super::record::{Census, Crowd};
use super::space::Space;
use crate::effort::{Halt, ShouldStop, Trail, add_work, poll};
use crate::explore::casts::{Roles, casts};
use crate::explore::cohort::Cohort;
use crate::ring::{Bits, Move, bits, size};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// Each census needs a search of its own, so more than these would never be done.
const MOST_CENSUSES: usize = 1 << 19;

/// Of building one, in the [common unit](add_work).
const WORK_OF_A_CENSUS: u64 = 32;

/// After `round` nobody has settled, and each honest robot is of one of `kinds`.
#[derive(Clone, Debug)]
pub(in crate::explore) struct FirstCut {
    pub round: usize,
    /// Each honest robot is on a node with one of these. If there are none, all are on one node.
    pub leaders: Bits,
    /// A state and an entry port, with the IDs of the robots that may have them.
    pub kinds: Vec<(u32, Move, Bits)>,
    /// The states and entry ports that two honest robots on one node may have, in both orders.
    pub companions: FxHashSet<[(u32, Move); 2]>,
    /// For a state and an entry port, the leaders that are on the node of every such robot.
    pub attached_to: FxHashMap<(u32, Move), Bits>,
}

impl FirstCut {
    /// `blocks` must tell apart the IDs of different kinds.
    fn kinds_by_block(&self, blocks: &[Bits]) -> Vec<Cohort> {
        let kinds = self.kinds.iter().cartesian_product(blocks.iter().enumerate());
        let possible = kinds.filter(|((.., ids), (_, block))| ids & *block != 0);
        possible
            .map(|(&(state, entry, _), (block, _))| Cohort::new(block, state, 0).with_entry(entry))
            .sorted()
            .dedup()
            .collect()
    }

    /// The kinds that a crowd without a named robot may hold.
    pub(super) fn unattached_kinds(&self, space: &Space<'_>) -> Vec<Cohort> {
        self.kinds_by_block(space.blocks).into_iter().filter(|it| self.needs_beside(it, space) == 0).collect()
    }

    /// The named robots that are with each of this kind.
    fn needs_beside(&self, kind: &Cohort, space: &Space<'_>) -> Bits {
        let named: Bits = space.blocks.iter().filter(|block| block.is_power_of_two()).sum();
        self.attached_to.get(&(kind.state(), kind.entry())).map_or(0, |leaders| leaders & named)
    }

    pub(super) fn censuses(&self, space: &Space<'_>, should_stop: ShouldStop<'_>) -> Result<Vec<Census>, Halt> {
        let (kinds, mut trail) = (self.kinds_by_block(space.blocks), Trail::default());
        let (mut listed, mut seen): (Vec<Census>, FxHashSet<Census>) = Default::default();
        let mut add = |census: &Census| {
            add_work(WORK_OF_A_CENSUS);
            if census.crowds.iter().all(|crowd| self.allows(crowd) && self.has_its_leaders(crowd, census, space)) {
                let census = space.canonical(census.clone(), self.round);
                listed.extend(seen.insert(census.clone()).then_some(census));
            }
            if listed.len() > MOST_CENSUSES { Err(Halt::OverBudget) } else { poll(should_stop) }
        };
        let mut add_listings = |census: &Census| match space.detail.lists_every_crowd || self.leaders == 0 {
            true => space.for_each_listing(census, &kinds, should_stop, &mut add),
            false => add(census),
        };
        for roles in casts(space.context.instance, space.blocks) {
            loop {
                poll(should_stop)?;
                if let Some((crowds, free)) = self.place_named(space, &roles, &kinds, &mut trail) {
                    let rest = space.counts(roles.honest.iter().copied().enumerate());
                    let mut census = Census { byzantine: roles.byzantine.clone(), crowds, rest, rest_crowds: free };
                    add_anonymous(space, &mut census, 0, &kinds, should_stop, &mut add_listings)?;
                }
                if !trail.advance() {
                    break;
                }
            }
        }
        Ok(listed)
    }

    fn allows(&self, Crowd { cohorts, .. }: &Crowd) -> bool {
        let go_together = |two: [&Cohort; 2]| self.companions.contains(&two.map(|it| (it.state(), it.entry())));
        cohorts.iter().array_combinations().all(go_together)
            && cohorts.iter().all(|it| it.count() == 1 || go_together([it; 2]))
    }

    fn has_its_leaders(&self, crowd: &Crowd, census: &Census, space: &Space<'_>) -> bool {
        let byzantine = bits(crowd.named).map(|slot| usize::from(space.named(&census.byzantine)[slot]));
        let here = crowd.cohorts.iter().map(|it| it.block()).chain(byzantine).fold(0, |all, it| all | space.blocks[it]);
        crowd.cohorts.iter().all(|it| self.needs_beside(it, space) & !here == 0)
    }

    /// One way to put the named robots in crowds, and how many more crowds there may be.
    fn place_named(
        &self,
        space: &Space<'_>,
        roles: &Roles,
        kinds: &[Cohort],
        trail: &mut Trail,
    ) -> Option<(Vec<Crowd>, usize)> {
        let named: Bits = space.blocks.iter().filter(|block| block.is_power_of_two()).sum();
        let most = size(self.leaders).max(1);
        let (mut crowds, mut ids) = (Vec::<Crowd>::new(), Vec::<Bits>::new());
        let mut join = |block: usize, trail: &mut Trail| {
            let index = trail.choose((crowds.len() + 1).min(most));
            crowds.resize(crowds.len().max(index + 1), Crowd::default());
            ids.resize(crowds.len(), 0);
            ids[index] |= space.blocks[block];
            index
        };
        let mut members: Vec<(usize, Result<Cohort, usize>)> = Vec::new();
        for block in (0..space.blocks.len()).filter(|&block| space.is_named(block) && roles.honest[block] == 1) {
            let own: Vec<Cohort> = kinds.iter().copied().filter(|kind| kind.block() == block).collect();
            let kind = (!own.is_empty()).then(|| trail.choose_from(&own))?;
            members.push((join(block, trail), Ok(kind.with_count(1))));
        }
        for (slot, &block) in space.named(&roles.byzantine).iter().enumerate() {
            if trail.choose(2) == 1 {
                members.push((join(block.into(), trail), Err(slot)));
            }
        }
        for (index, member) in members {
            match member {
                Ok(cohort) => crowds[index].cohorts.push(cohort),
                Err(slot) => crowds[index].named |= 1 << slot,
            }
        }
        // A crowd without a named leader needs an anonymous one.
        let spare = if self.leaders == 0 { 1 } else { size(self.leaders & !named) };
        Some((crowds, spare.checked_sub(ids.iter().filter(|&ids| ids & self.leaders == 0).count())?))
    }
}

/// Shares the rest among the crowds from `index` on and up to `rest_crowds` others, in every way.
fn add_anonymous(
    space: &Space<'_>,
    census: &mut Census,
    index: usize,
    kinds: &[Cohort],
    should_stop: ShouldStop<'_>,
    visit: &mut dyn FnMut(&Census) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let rest = census.rest;
    let Some(named) = census.crowds.get(index).map(|crowd| crowd.cohorts.clone()) else {
        let mut crowds = usize::from(rest.total() > 0)..=census.rest_crowds.min(rest.total());
        return crowds.try_for_each(|rest_crowds| visit(&Census { rest_crowds, ..census.clone() }));
    };
    let takes_all = census.rest_crowds == 0 && index + 1 == census.crowds.len();
    for part in
        rest.parts().filter(|&part| (part == rest || !takes_all) && (part != Counts::default() || !named.is_empty()))
    {
        for content in space.contents(kinds, part, should_stop)? {
            census.crowds[index].cohorts = named.iter().copied().chain(content).sorted().collect();
            census.rest = rest.minus(part).unwrap_or_default();
            add_anonymous(space, census, index + 1, kinds, should_stop, visit)?;
        }
    }
    (census.crowds[index].cohorts, census.rest) = (named, rest);
    Ok(())
}
