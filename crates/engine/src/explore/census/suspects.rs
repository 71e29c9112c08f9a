//! Going back through a phase: the deals from which a census may reach a suspect one.

use super::combine::{Passage, Setup};
use super::floors::Floor;
use super::geometry::End;
use super::items::{Item, Way};
use super::load::Load;
use super::next::for_each_census;
use super::phase::Worker;
use super::record::{Census, Start};
use super::space::crowds_of;
use crate::effort::{Halt, poll};
use crate::explore::cohort::{Cohort, robots_in};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// The censuses after a phase from which the goal may be broken.
pub(super) struct Targets<'t> {
    censuses: &'t FxHashSet<Census>,
    /// For each set of Byzantine robots, the most robots that one of them lists.
    most_listed: FxHashMap<&'t [u8], usize>,
    /// Whether two satellites must be able to take their ways in one run.
    checks_pairs: bool,
}

impl<'t> Targets<'t> {
    pub fn new(censuses: &'t FxHashSet<Census>, checks_pairs: bool) -> Targets<'t> {
        let listed = |it: &'t Census| {
            (&it.byzantine[..], it.crowds.iter().map(|crowd| robots_in(&crowd.cohorts)).sum::<usize>())
        };
        let most_listed = censuses.iter().map(listed).into_grouping_map().max().into_iter().collect();
        Targets { censuses, most_listed, checks_pairs }
    }
}

/// Up to about `limit` starts in `census` that may reach a target or break the phase, and whether that is all.
pub(super) fn suspect_starts(
    passage: &Passage<'_>,
    worker: &mut Worker<'_>,
    census: &Census,
    targets: &Targets<'_>,
    limit: usize,
) -> Result<(Vec<Start>, bool), Halt> {
    let mut found: FxHashSet<Start> = FxHashSet::default();
    passage.for_each_setup(worker, census, &mut |worker, setup| {
        let most_listed = targets.most_listed.get(&census.byzantine[..]).copied();
        let Some(most_listed) = most_listed.or(setup.end.is_none().then_some(0)).filter(|_| found.len() < limit) else {
            return Ok(());
        };
        setup.for_each_choice(&mut |core, items, left| {
            let named = setup.end.map_or(&[][..], |end| &end.named);
            let places = core.iter().map(|it| it.node()).dedup().zip(crowds_of(core, named));
            let listed = places
                .filter(|(_, crowd)| passage.phase.space.stands_out(crowd, passage.phase.to, true))
                .map(|it| it.0);
            let listed = listed.chain(named.iter().copied()).collect();
            let mut finder = Finder { passage, worker, census, setup, core, targets, listed, found: &mut found, limit };
            let so_far =
                finder.weight(core) + items.iter().map(|item| finder.weight(&item.effect.inside)).sum::<usize>();
            match most_listed.checked_sub(so_far) {
                Some(room) => finder.choose_free(items, (setup.free.as_ref().map_or(0, |it| it.0), left, room), 0),
                None => Ok(()),
            }
        })
    })?;
    let is_all = found.len() < limit;
    Ok((found.into_iter().sorted().collect(), is_all))
}

struct Finder<'f, 'w> {
    passage: &'f Passage<'f>,
    worker: &'f mut Worker<'w>,
    census: &'f Census,
    setup: &'f Setup<'f>,
    core: &'f [Cohort],
    targets: &'f Targets<'f>,
    /// The core's places that the next census surely lists.
    listed: Vec<usize>,
    found: &'f mut FxHashSet<Start>,
    limit: usize,
}

impl<'f> Finder<'f, '_> {
    fn weight(&self, cohorts: &[Cohort]) -> usize {
        cohorts.iter().filter(|it| self.listed.contains(&it.node())).map(|it| it.count()).sum()
    }

    /// Gives `crowds` more satellites an item each, in order from `first`. They take the robots that are
    /// `left`, and may bring `room` more to the listed places.
    fn choose_free<'i>(
        &mut self,
        chosen: &[&'i Item],
        (crowds, left, room): (usize, Load, usize),
        first: usize,
    ) -> Result<(), Halt>
    where
        'f: 'i,
    {
        poll(self.worker.search.should_stop)?;
        let Some((_, items, floors)) = self.setup.free.as_ref().filter(|_| crowds > 0) else {
            return self.judge(chosen);
        };
        let weight = |floor: &Floor| {
            floors
                .kinds
                .iter()
                .zip(floor)
                .map(|(kind, &count)| self.weight(&[kind.with_count(count.into())]))
                .sum::<usize>()
        };
        if !floors.cells(crowds, left).flat_map(|cell| &cell.floors).any(|floor| weight(floor) <= room) {
            return Ok(());
        }
        // The last satellite takes all that are left.
        let first =
            if crowds == 1 { first.max(items.all.partition_point(|it| it.load.honest < left.honest)) } else { first };
        let mut chosen: Vec<&'i Item> = chosen.to_vec();
        for (index, item) in
            items.all.iter().enumerate().skip(first).take_while(|(_, item)| item.load.honest <= left.honest)
        {
            let next = left.minus(item.load).zip(room.checked_sub(self.weight(&item.effect.inside)));
            if let Some((left, room)) = next.filter(|_| self.found.len() < self.limit) {
                chosen.push(item);
                self.choose_free(&chosen, (crowds - 1, left, room), index)?;
                chosen.pop();
            }
        }
        Ok(())
    }

    fn judge(&mut self, items: &[&Item]) -> Result<(), Halt> {
        let mut meetings: Vec<Vec<(usize, usize)>> = Vec::new();
        match self.setup.end {
            Some(end) => {
                for_each_census(&self.passage.phase, &self.census.byzantine, end, self.core, items, &mut |next, met| {
                    if self.targets.censuses.contains(&next) && !meetings.iter().any(|known| known == met) {
                        meetings.push(met.to_vec());
                    }
                })
            }
            None if self.setup.known.alone.may_break || items.iter().any(|item| item.effect.may_break) => {
                meetings.push(Vec::new())
            }
            None => {}
        }
        meetings.iter().try_for_each(|met| self.choose_ways(items, met, &mut Vec::new()))
    }

    fn choose_ways<'i>(
        &mut self,
        items: &[&'i Item],
        met: &[(usize, usize)],
        ways: &mut Vec<&'i Way>,
    ) -> Result<(), Halt> {
        poll(self.worker.search.should_stop)?;
        let Some(item) = items.get(ways.len()) else {
            let deals = self.setup.deals.iter().chain(ways.iter().map(|way| &way.deal));
            let crowds = deals.map(|deal| (deal.crowd.clone(), Some(deal.parts.clone()))).sorted().collect();
            self.found.insert(Start { byzantine: self.census.byzantine.clone(), crowds });
            return Ok(());
        };
        'ways: for way in &item.ways {
            for (index, earlier) in
                ways.iter().enumerate().filter(|_| self.targets.checks_pairs && self.setup.end.is_some())
            {
                if !self.go_together([earlier, way], met.contains(&(index, ways.len())))? {
                    continue 'ways;
                }
            }
            ways.push(way);
            self.choose_ways(items, met, ways)?;
            ways.pop();
        }
        Ok(())
    }

    /// Whether some run gives both satellites these ends.
    fn go_together(&mut self, mut ways: [&Way; 2], must_meet: bool) -> Result<bool, Halt> {
        ways.sort_by_key(|way| &way.deal.outline);
        let both = self.passage.beside(self.worker, self.setup.known, &ways.map(|way| &way.deal.outline[..]))?;
        let [first, second] = ways.map(|way| &way.geometry.ends[way.end]);
        let mut wanted =
            End { satellites: [&first.satellites[..], &second.satellites].concat(), have_met: true, ..first.clone() };
        let can_meet = both.ends.binary_search(&wanted).is_ok();
        wanted.have_met = false;
        Ok(can_meet || !must_meet && both.ends.binary_search(&wanted).is_ok())
    }
}
