//! The censuses that a phase leads to.

use super::combine::Passage;
use super::floors::{Floor, keep_least, sum};
use super::geometry::CoreEnd;
use super::items::Item;
use super::load::Counts;
use super::phase::{Phase, Worker};
use super::record::{Census, Crowd};
use super::space::crowds_of;
use crate::effort::{Halt, ShouldStop, Trail, poll};
use crate::explore::cohort::Cohort;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

/// With a floor, the censuses in which the core has at least that many robots of `kinds`.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Frame {
    byzantine: Vec<u8>,
    /// The places of the named Byzantine robots.
    named: Vec<usize>,
    /// The core's robots of other kinds.
    fixed: Vec<Cohort>,
    kinds: Vec<Cohort>,
    /// All anonymous honest robots, and the most crowds outside the core.
    honest: Counts,
    outside: usize,
}

#[derive(Default)]
pub(super) struct Successors {
    pub exact: FxHashSet<Census>,
    pub at_least: FxHashMap<Frame, Vec<Floor>>,
    pub outside_kinds: FxHashSet<Cohort>,
    pub may_break: bool,
}

impl Successors {
    pub fn of(passage: &Passage<'_>, worker: &mut Worker<'_>, census: &Census) -> Result<Successors, Halt> {
        let (phase, mut found) = (&passage.phase, Successors::default());
        let honest = census.crowds.iter().fold(census.rest, |all, crowd| all.plus(phase.space.honest(&crowd.cohorts)));
        passage.for_each_setup(worker, census, &mut |worker, setup| {
            let Some(end) = setup.end else {
                found.may_break = true;
                return Ok(());
            };
            let all_items = setup.listed.iter().chain(setup.free.as_ref().map(|(_, items, _)| items));
            found.outside_kinds.extend(all_items.flat_map(|items| &items.outside_kinds));
            setup.for_each_choice(&mut |core, items, left| {
                poll(worker.search.should_stop)?;
                worker.tally.successors += 1;
                let Some((crowds, _, floors)) = &setup.free else {
                    let add = &mut |next: Census, _: &[(usize, usize)]| _ = found.exact.insert(next);
                    for_each_census(phase, &census.byzantine, end, core, items, add);
                    // A crowd of the core may be among those that the next census only counts.
                    found.outside_kinds.extend(counted_kinds(phase, &inside(core, items), &end.named));
                    return Ok(());
                };
                let (base, fixed) = floors.split(&inside(core, items));
                for cell in floors.cells(*crowds, left) {
                    let outside = cell.outside + items.iter().map(|item| item.effect.outside.len()).sum::<usize>();
                    let (byzantine, named, kinds) = (census.byzantine.clone(), end.named.clone(), floors.kinds.clone());
                    let least = found
                        .at_least
                        .entry(Frame { byzantine, named, fixed: fixed.clone(), kinds, honest, outside })
                        .or_default();
                    cell.floors.iter().for_each(|floor| keep_least(least, sum(&base, floor)));
                }
                Ok(())
            })
        })?;
        Ok(found)
    }

    pub fn absorb(&mut self, other: Successors) {
        self.may_break |= other.may_break;
        self.exact.extend(other.exact);
        self.outside_kinds.extend(other.outside_kinds);
        for (frame, floors) in other.at_least {
            let least = self.at_least.entry(frame).or_default();
            floors.into_iter().for_each(|floor| keep_least(least, floor));
        }
    }
}

impl Frame {
    /// Shows `visit` each census at or above one of `floors`, with the kinds of the core that it only
    /// counts, until that returns false. Returns whether it never did.
    pub fn all_censuses(
        &self,
        phase: &Phase<'_>,
        floors: &[Floor],
        should_stop: ShouldStop<'_>,
        mut visit: impl FnMut(Census, &[Cohort]) -> bool,
    ) -> Result<bool, Halt> {
        let (mut pending, mut seen): (Vec<Floor>, FxHashSet<Floor>) =
            (floors.to_vec(), floors.iter().copied().collect());
        while let Some(floor) = pending.pop() {
            poll(should_stop)?;
            let counted = self
                .kinds
                .iter()
                .zip(floor)
                .filter(|&(_, count)| count > 0)
                .map(|(kind, count)| kind.with_count(count.into()));
            let inside: Vec<Cohort> = self.fixed.iter().copied().chain(counted).sorted().collect();
            let Some(spare) = self.honest.minus(phase.space.honest(&inside)) else { continue };
            for (index, kind) in self.kinds.iter().enumerate() {
                let mut higher = floor;
                higher[index] += 1;
                if phase.space.honest(&[kind.with_count(1)]).fits(spare) && seen.insert(higher) {
                    pending.push(higher);
                }
            }
            let kinds = counted_kinds(phase, &inside, &self.named);
            if !counting(phase, &self.byzantine, crowds_of(&inside, &self.named), spare, self.outside)
                .all(|census| visit(census, &kinds))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn inside(core: &[Cohort], items: &[&Item]) -> Vec<Cohort> {
    let mut inside: Vec<Cohort> =
        core.iter().chain(items.iter().flat_map(|item| &item.effect.inside)).copied().collect();
    Cohort::normalize(&mut inside, None);
    inside
}

/// The kinds in those crowds of the core that a census does not list.
fn counted_kinds(phase: &Phase<'_>, inside: &[Cohort], named: &[usize]) -> Vec<Cohort> {
    if phase.space.detail.lists_every_crowd {
        return Vec::new();
    }
    let counted = crowds_of(inside, named).into_iter().filter(|crowd| !phase.space.stands_out(crowd, phase.to, true));
    counted.flat_map(|crowd| crowd.cohorts).map(Cohort::kind).collect()
}

/// The censuses with these crowds of the core, and `others` robots in up to `most` crowds outside it.
fn counting<'p>(
    phase: &'p Phase<'_>,
    byzantine: &[u8],
    core: Vec<Crowd>,
    others: Counts,
    most: usize,
) -> impl Iterator<Item = Census> + use<'p> {
    let (crowds, counted): (Vec<Crowd>, Vec<Crowd>) =
        core.into_iter().partition(|it| phase.space.stands_out(it, phase.to, true));
    let rest = counted.iter().fold(others, |all, crowd| all.plus(phase.space.honest(&crowd.cohorts)));
    let census = phase
        .space
        .canonical(Census { byzantine: byzantine.to_vec(), crowds, rest, rest_crowds: counted.len() }, phase.to);
    (usize::from(others.total() > 0)..=most.min(others.total()))
        .map(move |more| Census { rest_crowds: census.rest_crowds + more, ..census.clone() })
}

/// Shows `visit` each census that the core and an item for every satellite can give, with the pairs of
/// satellites that must meet for it.
pub(super) fn for_each_census(
    phase: &Phase<'_>,
    byzantine: &[u8],
    end: &CoreEnd,
    core: &[Cohort],
    items: &[&Item],
    visit: &mut impl FnMut(Census, &[(usize, usize)]),
) {
    let (space, core) = (&phase.space, crowds_of(&inside(core, items), &end.named));
    let outside = || {
        items.iter().enumerate().flat_map(|(index, item)| item.effect.outside.iter().map(move |crowd| (index, crowd)))
    };
    if !space.detail.lists_every_crowd {
        let left_out = |item: &&Item| item.load.honest.minus(space.honest(&item.effect.inside)).unwrap_or_default();
        let others = items.iter().map(left_out).fold(Counts::default(), Counts::plus);
        return counting(phase, byzantine, core, others, outside().count()).for_each(|census| visit(census, &[]));
    }
    let mut trail = Trail::default();
    loop {
        // Each group is the crowds that end on one node: of different satellites, and at most one at home.
        let (mut groups, mut met) = (Vec::<Vec<(usize, &(Vec<Cohort>, bool))>>::new(), Vec::new());
        for (satellite, crowd) in outside() {
            let admits = |group: &Vec<(usize, &(Vec<Cohort>, bool))>| {
                group.iter().all(|(other, it)| *other != satellite && !(it.1 && crowd.1))
            };
            let open: Vec<usize> = groups.iter().positions(admits).collect();
            match open.get(trail.choose(open.len() + 1)) {
                Some(&group) => {
                    met.extend(groups[group].iter().map(|&(other, _)| (other, satellite)));
                    groups[group].push((satellite, crowd));
                }
                None => groups.push(vec![(satellite, crowd)]),
            }
        }
        let merged = groups.iter().map(|group| {
            let mut cohorts: Vec<Cohort> = group.iter().flat_map(|(_, crowd)| &crowd.0).copied().collect();
            Cohort::normalize(&mut cohorts, None);
            Crowd { cohorts, named: 0 }
        });
        let crowds = core.iter().cloned().chain(merged).collect();
        visit(
            space.canonical(
                Census { byzantine: byzantine.to_vec(), crowds, rest: Counts::default(), rest_crowds: 0 },
                phase.to,
            ),
            &met,
        );
        if !trail.advance() {
            return;
        }
    }
}
