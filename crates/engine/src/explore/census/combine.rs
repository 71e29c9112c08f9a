//! The ways for a census to go through a phase: a deal for each crowd, an end for the core, and an item
//! for each satellite.

use super::deal::{Deal, deals};
use super::floors::Floors;
use super::geometry::{Core, CoreEnd, Geometry, geometry};
use super::items::{Item, Items, with_counts};
use super::load::{Counts, Load};
use super::phase::{Phase, Worker, each_by_a_worker};
use super::record::{Census, Crowd};
use crate::effort::{Cache, Halt, ShouldStop, Tally, poll};
use crate::explore::cohort::Cohort;
use itertools::Itertools;
use std::sync::Arc;

/// A phase, with all that has been computed of it.
pub(super) struct Passage<'a> {
    pub phase: Phase<'a>,
    /// The most robots that a census before it only counts, and the most crowds of them.
    most: (Counts, usize),
    deals: Cache<(Crowd, Vec<u8>), Vec<Arc<Deal>>>,
    /// The deals of all crowds that are only counted, and those that each number of named Byzantine robots leaves possible.
    all_free_deals: Vec<Arc<Deal>>,
    free_deals: Cache<usize, FreeDeals>,
    cores: Cache<Core, KnownCore>,
}

struct FreeDeals {
    core: Vec<Arc<Deal>>,
    satellites: Vec<Arc<Deal>>,
}

pub(super) struct KnownCore {
    core: Core,
    pub alone: Geometry,
    beside: Cache<Vec<Vec<Cohort>>, Geometry>,
    /// By the index of the core's end, and by the crowd unless that is only counted.
    items: Cache<(Option<usize>, Option<Crowd>), Items>,
    floors: Cache<Option<usize>, Floors>,
}

/// A deal for each crowd of the core, and an end for them.
pub(super) struct Setup<'s> {
    pub known: &'s KnownCore,
    pub deals: &'s [Arc<Deal>],
    /// `None` stands for the runs that break the phase.
    pub end: Option<&'s CoreEnd>,
    /// The items of each listed crowd that is a satellite.
    pub listed: Vec<Arc<Items>>,
    /// The satellites that are only counted: how many, their items, and their floors.
    pub free: Option<(usize, Arc<Items>, Arc<Floors>)>,
    /// The robots that are left for the satellites.
    pub left: Load,
}

type Visit<'v> = &'v mut dyn FnMut(&mut Worker<'_>, &Setup<'_>) -> Result<(), Halt>;

/// A setup in the making.
struct Draft<'c> {
    census: &'c Census,
    core: Vec<Arc<Deal>>,
    satellites: Vec<&'c Crowd>,
}

impl<'a> Passage<'a> {
    /// `kinds` are those of the robots that `censuses` only count.
    pub fn new(
        phase: Phase<'a>,
        kinds: &[Cohort],
        censuses: &[Census],
        should_stop: ShouldStop<'_>,
        tally: &mut Tally,
    ) -> Result<Passage<'a>, Halt> {
        let robots = Counts(std::array::from_fn(|block| censuses.iter().map(|it| it.rest.0[block]).max().unwrap_or(0)));
        let most = (robots, censuses.iter().map(|census| census.rest_crowds).max().unwrap_or(0));
        let (space, mut crowds) = (&phase.space, Vec::<Crowd>::new());
        for robots in robots.parts().skip(1) {
            crowds.extend(
                space.contents(kinds, robots, should_stop)?.into_iter().map(|cohorts| Crowd { cohorts, named: 0 }),
            );
        }
        let named = censuses.iter().map(|it| space.named(&it.byzantine)).min_by_key(|it| it.len()).unwrap_or_default();
        let all_free_deals = each_by_a_worker(space, &crowds, (should_stop, tally), |worker, crowd| {
            deals(&phase, worker, crowd, named)
        })?
        .concat();
        let (deals, free_deals, cores) = Default::default();
        Ok(Passage { phase, most, deals, all_free_deals, free_deals, cores })
    }

    pub fn for_each_setup(&self, worker: &mut Worker<'_>, census: &Census, visit: Visit<'_>) -> Result<(), Halt> {
        let space = &self.phase.space;
        let honest = census.crowds.iter().fold(census.rest, |all, crowd| all.plus(space.honest(&crowd.cohorts)));
        let byzantine = space.counts(census.byzantine.iter().map(|&block| (block.into(), 1)));
        self.deal_listed(
            worker,
            &mut Draft { census, core: Vec::new(), satellites: Vec::new() },
            Load { honest, byzantine },
            visit,
        )
    }

    /// The geometry of the core with these satellites.
    pub fn beside(
        &self,
        worker: &mut Worker<'_>,
        known: &KnownCore,
        outlines: &[&[Cohort]],
    ) -> Result<Arc<Geometry>, Halt> {
        let key: Vec<Vec<Cohort>> = outlines.iter().map(|outline| outline.to_vec()).collect();
        known.beside.get(&key, || geometry(&self.phase, worker, &known.core, outlines))
    }

    fn deals_of(&self, worker: &mut Worker<'_>, crowd: &Crowd, named: &[u8]) -> Result<Arc<Vec<Arc<Deal>>>, Halt> {
        self.deals.get(&(crowd.clone(), named.to_vec()), || deals(&self.phase, worker, crowd, named))
    }

    fn free_deals(&self, named: &[u8]) -> Result<Arc<FreeDeals>, Halt> {
        self.free_deals.get(&named.len(), || {
            let spare = self.phase.space.context.instance.faulty() - named.len();
            let possible = self.all_free_deals.iter().filter(|deal| deal.load.byzantine.total() <= spare);
            let (core, satellites) = possible.cloned().partition(|deal| deal.is_core);
            Ok(FreeDeals { core, satellites })
        })
    }

    fn deal_listed(
        &self,
        worker: &mut Worker<'_>,
        draft: &mut Draft<'_>,
        left: Load,
        visit: Visit<'_>,
    ) -> Result<(), Halt> {
        let census = draft.census;
        let Some(crowd) = census.crowds.get(draft.core.len() + draft.satellites.len()) else {
            let rest = Load { honest: census.rest, byzantine: left.byzantine };
            return self.deal_free(worker, draft, (left, rest, census.rest_crowds), 0, visit);
        };
        let deals = self.deals_of(worker, crowd, self.phase.space.named(&census.byzantine))?;
        for (deal, left) in
            deals.iter().filter(|deal| deal.is_core).filter_map(|deal| Some((deal, left.minus(deal.load)?)))
        {
            draft.core.push(Arc::clone(deal));
            self.deal_listed(worker, draft, left, visit)?;
            draft.core.pop();
        }
        if deals.iter().any(|deal| !deal.is_core) {
            draft.satellites.push(crowd);
            self.deal_listed(worker, draft, left, visit)?;
            draft.satellites.pop();
        }
        Ok(())
    }

    /// Moves any number of the `crowds` that `rest` forms into the core, taking their deals in order from `first`.
    fn deal_free(
        &self,
        worker: &mut Worker<'_>,
        draft: &mut Draft<'_>,
        (left, rest, crowds): (Load, Load, usize),
        first: usize,
        visit: Visit<'_>,
    ) -> Result<(), Halt> {
        poll(worker.search.should_stop)?;
        if crowds == 0 {
            return if rest.honest.total() == 0 { self.end_core(worker, draft, left, 0, visit) } else { Ok(()) };
        }
        let free = self.free_deals(self.phase.space.named(&draft.census.byzantine))?;
        if !free.satellites.is_empty() && rest.honest.total() >= crowds {
            self.end_core(worker, draft, left, crowds, visit)?;
        }
        for (index, deal) in free.core.iter().enumerate().skip(first) {
            if let Some((left, rest)) = left.minus(deal.load).zip(rest.minus(deal.load)) {
                draft.core.push(Arc::clone(deal));
                self.deal_free(worker, draft, (left, rest, crowds - 1), index, visit)?;
                draft.core.pop();
            }
        }
        Ok(())
    }

    fn end_core(
        &self,
        worker: &mut Worker<'_>,
        draft: &Draft<'_>,
        left: Load,
        free: usize,
        visit: Visit<'_>,
    ) -> Result<(), Halt> {
        let deals = draft
            .core
            .iter()
            .cloned()
            .sorted_by(|a, b| (&a.outline, a.crowd.named).cmp(&(&b.outline, b.crowd.named)))
            .collect_vec();
        let crowds =
            deals.iter().map(|deal| Crowd { cohorts: deal.outline.clone(), named: deal.crowd.named }).collect();
        let core = Core { named: self.phase.space.named(&draft.census.byzantine).to_vec(), crowds };
        let known = self.cores.get(&core, || {
            let (alone, core) = (geometry(&self.phase, worker, &core, &[])?, core.clone());
            Ok(KnownCore { core, alone, beside: Cache::default(), items: Cache::default(), floors: Cache::default() })
        })?;
        for index in (0..known.alone.ends.len()).map(Some).chain([None]) {
            let listed =
                draft.satellites.iter().map(|&crowd| self.items(worker, &known, index, Some(crowd))).try_collect()?;
            let mut setup = Setup {
                known: &known,
                deals: &deals,
                end: index.map(|it| &known.alone.ends[it].core),
                listed,
                free: None,
                left,
            };
            let items = (free > 0).then(|| self.items(worker, &known, index, None)).transpose()?;
            if index.is_some()
                || known.alone.may_break
                || setup.listed.iter().chain(&items).any(|items| items.may_break)
            {
                let faulty = self.phase.space.context.instance.faulty() - core.named.len();
                let limit = Load { honest: self.most.0, byzantine: self.phase.space.at_most(faulty) };
                let floors = |items: &Items| {
                    known
                        .floors
                        .get(&index, || Floors::new(items, self.most.1, (limit, faulty), worker.search.should_stop))
                };
                setup.free = items.map(|items| floors(&items).map(|floors| (free, items, floors))).transpose()?;
                visit(worker, &setup)?;
            }
        }
        Ok(())
    }

    fn items(
        &self,
        worker: &mut Worker<'_>,
        known: &KnownCore,
        end: Option<usize>,
        crowd: Option<&Crowd>,
    ) -> Result<Arc<Items>, Halt> {
        known.items.get(&(end, crowd.cloned()), || {
            let deals = match crowd {
                Some(crowd) => {
                    self.deals_of(worker, crowd, &known.core.named)?.iter().filter(|it| !it.is_core).cloned().collect()
                }
                None => self.free_deals(&known.core.named)?.satellites.clone(),
            };
            let with_geometry =
                |deal: Arc<Deal>| self.beside(worker, known, &[&deal.outline]).map(|geometry| (deal, geometry));
            let satellites: Vec<(Arc<Deal>, Arc<Geometry>)> = deals.into_iter().map(with_geometry).try_collect()?;
            Ok(Items::new(
                &satellites,
                end.map(|it| &known.alone.ends[it].core),
                self.phase.space.detail.lists_every_crowd,
            ))
        })
    }
}

impl Setup<'_> {
    /// Shows `visit` each way to give the core its counts and each listed satellite an item, with the
    /// robots that are then left.
    pub fn for_each_choice<'i>(
        &'i self,
        visit: &mut impl FnMut(&[Cohort], &[&'i Item], Load) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let counts: Vec<usize> = self.deals.iter().flat_map(|deal| &deal.parts).map(|part| part.count()).collect();
        let cores = self.end.map_or(vec![Vec::new()], |end| with_counts(&end.cohorts, &counts));
        cores.iter().try_for_each(|core| {
            self.choose_listed(&mut Vec::new(), self.left, &mut |items, left| visit(core, items, left))
        })
    }

    fn choose_listed<'i>(
        &'i self,
        chosen: &mut Vec<&'i Item>,
        left: Load,
        visit: &mut impl FnMut(&[&'i Item], Load) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let Some(items) = self.listed.get(chosen.len()) else { return visit(chosen, left) };
        for (item, left) in items.all.iter().filter_map(|item| Some((item, left.minus(item.load)?))) {
            chosen.push(item);
            self.choose_listed(chosen, left, visit)?;
            chosen.pop();
        }
        Ok(())
    }
}
