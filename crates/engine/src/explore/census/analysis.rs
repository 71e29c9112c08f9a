//! From cut to cut: forward to all censuses, then back from those that may break the goal.

use super::combine::Passage;
use super::finish::Finisher;
use super::first::FirstCut;
use super::next::Successors;
use super::phase::{Phase, each_by_a_worker};
use super::placing::all_placings;
use super::record::{Census, Crowd, Start};
use super::space::{Space, crowds_of};
use super::suspects::{Targets, suspect_starts};
use crate::effort::{Cache, Halt, ShouldStop, Tally};
use crate::explore::cohort::Cohort;
use crate::explore::hashing::mix;
use crate::explore::joint::{Inspector, State};
use crate::model::Status;
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// Censuses are taken this many at a time, so that their results need not all be held.
const BATCH: usize = 256;

struct Cut<'a> {
    round: usize,
    /// The kinds of the robots that its censuses only count.
    kinds: Vec<Cohort>,
    /// The censuses from which the goal is not yet shown to hold, and the others.
    open: Vec<Census>,
    safe: FxHashSet<Census>,
    /// The phase that follows, unless the cut is the last or has no open census.
    passage: Option<Passage<'a>>,
    may_break: bool,
}

pub(in crate::explore) struct Analysis<'a> {
    pub space: Space<'a>,
    cuts: Vec<Cut<'a>>,
}

/// The starts at the first cut from which a run may break the goal.
pub(in crate::explore) struct Suspects {
    pub starts: Vec<Start>,
    /// Otherwise there are more.
    pub are_all: bool,
}

impl<'a> Analysis<'a> {
    /// `rounds` are those of the later cuts.
    pub fn new(
        space: Space<'a>,
        first: &FirstCut,
        rounds: &[usize],
        should_stop: ShouldStop<'_>,
        tally: &mut Tally,
    ) -> Result<Analysis<'a>, Halt> {
        let (mut round, mut kinds, mut censuses) =
            (first.round, first.unattached_kinds(&space), first.censuses(&space, should_stop)?);
        let mut cuts: Vec<Cut<'a>> = Vec::new();
        for next in rounds.iter().copied().map(Some).chain([None]) {
            tally.states += censuses.len() as u64;
            let finisher = Finisher { space, round, kinds: &kinds, pairs: Cache::default() };
            finisher.prepare(&censuses, should_stop, tally)?;
            let finished = each_by_a_worker(&space, &censuses, (should_stop, tally), |worker, census| {
                let mut inspector = Inspector::new(space.context, space.blocks);
                let tries_joint = next.is_none() && !cuts.is_empty();
                Ok((next.is_none() || census.is_gathered())
                    && finisher.finishes(census, tries_joint, &mut inspector, &worker.search, &mut worker.tally)?)
            })?;
            let (safe, open): (Vec<_>, Vec<_>) = censuses.drain(..).zip(finished).partition(|&(_, is_safe)| is_safe);
            let (safe, open) =
                (safe.into_iter().map(|it| it.0).collect(), open.into_iter().map(|it| it.0).collect_vec());
            let passage = next
                .filter(|_| !open.is_empty())
                .map(|to| Passage::new(Phase::new(space, round, to), &kinds, &open, should_stop, tally))
                .transpose()?;
            let mut cut = Cut { round, kinds: std::mem::take(&mut kinds), open, safe, passage, may_break: false };
            if let Some(passage) = &cut.passage {
                (censuses, kinds, cut.may_break) = successors(passage, &cut.open, should_stop, tally)?;
                round = passage.phase.to;
            }
            cuts.push(cut);
            if cuts.last().is_some_and(|cut| cut.passage.is_none()) {
                break;
            }
        }
        Ok(Analysis { space, cuts })
    }

    pub fn censuses(&self) -> usize {
        self.cuts.iter().map(|cut| cut.open.len() + cut.safe.len()).sum()
    }

    /// Whether every run reaches a census from which the goal holds.
    pub fn is_clear(&self) -> bool {
        self.cuts.iter().all(|cut| if cut.passage.is_some() { !cut.may_break } else { cut.open.is_empty() })
    }

    /// Goes back from the censuses of the last cut that are still open, and lists about `limit` starts at most.
    pub fn suspects(
        &mut self,
        checks_pairs: bool,
        limit: usize,
        should_stop: ShouldStop<'_>,
        tally: &mut Tally,
    ) -> Result<Suspects, Halt> {
        for index in (1..self.cuts.len() - 1).rev() {
            let reaches = self.may_reach_a_target(index, checks_pairs, should_stop, tally)?;
            let cut = &mut self.cuts[index];
            for (census, reaches) in std::mem::take(&mut cut.open).into_iter().zip(reaches) {
                if reaches { cut.open.push(census) } else { _ = cut.safe.insert(census) }
            }
        }
        let (first, later) =
            (&self.cuts[0], self.cuts.get(1).map_or_else(FxHashSet::default, |cut| cut.open.iter().cloned().collect()));
        let (targets, mut suspects) =
            (Targets::new(&later, checks_pairs), Suspects { starts: Vec::new(), are_all: true });
        // Shuffled, so that a list that is cut short has starts of many kinds.
        let open = (0..)
            .zip(&first.open)
            .sorted_by_key(|&(index, _)| mix([index].into_iter()))
            .map(|it| it.1.clone())
            .collect_vec();
        for batch in open.chunks(if limit == usize::MAX { usize::MAX } else { BATCH / 8 }) {
            let found =
                each_by_a_worker(&self.space, batch, (should_stop, tally), |worker, census| match &first.passage {
                    Some(passage) => suspect_starts(passage, worker, census, &targets, limit),
                    None => {
                        let mut starts: Vec<Start> = Vec::new();
                        self.space.for_each_listing(census, &first.kinds, should_stop, &mut |it| {
                            starts.push(Start::listing(it));
                            Ok(())
                        })?;
                        Ok((starts, true))
                    }
                })?;
            for (starts, are_all) in found {
                suspects.starts.extend(starts);
                suspects.are_all &= are_all;
            }
            if suspects.starts.len() >= limit {
                return Ok(Suspects { are_all: false, ..suspects });
            }
        }
        Ok(suspects)
    }

    fn may_reach_a_target(
        &self,
        index: usize,
        checks_pairs: bool,
        should_stop: ShouldStop<'_>,
        tally: &mut Tally,
    ) -> Result<Vec<bool>, Halt> {
        let (cut, later): (&Cut<'_>, FxHashSet<Census>) =
            (&self.cuts[index], self.cuts[index + 1].open.iter().cloned().collect());
        let (passage, targets) =
            (cut.passage.as_ref().expect("a later cut follows"), Targets::new(&later, checks_pairs));
        let avoids = Cache::default();
        each_by_a_worker(&self.space, &cut.open, (should_stop, tally), |worker, census| {
            let next = Successors::of(passage, worker, census)?;
            let mut may_reach = next.may_break || next.exact.iter().any(|it| later.contains(it));
            for key in next.at_least.into_iter().filter(|_| !later.is_empty()) {
                let all_avoid =
                    || key.0.all_censuses(&passage.phase, &key.1, should_stop, |census, _| !later.contains(&census));
                may_reach = may_reach || !*avoids.get(&key, all_avoid)?;
            }
            Ok(may_reach && (!checks_pairs || !suspect_starts(passage, worker, census, &targets, 1)?.0.is_empty()))
        })
    }

    pub fn is_later_cut(&self, round: usize) -> bool {
        self.cuts[1..].iter().any(|cut| cut.round == round)
    }

    pub fn last_cut(&self) -> usize {
        self.cuts[self.cuts.len() - 1].round
    }

    /// Whether the goal is known to hold from every world of `state`, a state after `round`.
    pub fn is_safe(&self, state: &State, round: usize) -> bool {
        let Some(cut) = self.cuts.iter().find(|cut| cut.round == round) else { return false };
        let (space, byzantine) = (&self.space, state.byzantine.iter().map(|robot| robot.block).collect_vec());
        let is_known = |crowds: &[Crowd], heeds_flags: bool| {
            let is_listed = |it: &Crowd| space.detail.lists_every_crowd || space.stands_out(it, round, heeds_flags);
            let (crowds, counted): (Vec<Crowd>, Vec<Crowd>) = crowds.iter().cloned().partition(is_listed);
            let others: Vec<Cohort> = counted.iter().flat_map(|crowd| &crowd.cohorts).copied().collect();
            let census = Census {
                byzantine: byzantine.clone(),
                crowds,
                rest: space.honest(&others),
                rest_crowds: counted.len(),
            };
            others.iter().all(|it| cut.kinds.contains(&it.kind())) && cut.safe.contains(&space.canonical(census, round))
        };
        state.cohorts.iter().all(|cohort| cohort.status() == Status::default())
            && all_placings(state, round, space.named(&byzantine).len(), &space.context, |cohorts, named| {
                let crowds = crowds_of(cohorts, named);
                is_known(&crowds, true) || is_known(&crowds, false)
            })
    }
}

/// The censuses after the phase, the kinds of the robots that they only count, and whether a run may break it.
fn successors(
    passage: &Passage<'_>,
    censuses: &[Census],
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<(Vec<Census>, Vec<Cohort>, bool), Halt> {
    let (phase, mut all) = (&passage.phase, Successors::default());
    for batch in censuses.chunks(BATCH) {
        let found = each_by_a_worker(&phase.space, batch, (should_stop, tally), |worker, census| {
            Successors::of(passage, worker, census)
        })?;
        found.into_iter().for_each(|successors| all.absorb(successors));
    }
    let Successors { mut exact, at_least, mut outside_kinds, may_break } = all;
    for (frame, floors) in at_least {
        frame.all_censuses(phase, &floors, should_stop, |census, kinds| {
            outside_kinds.extend(kinds);
            exact.insert(census);
            true
        })?;
    }
    let kinds = outside_kinds.into_iter().flat_map(|kind| [kind, kind.mirrored(phase.to, &phase.space.context)]);
    Ok((exact.into_iter().sorted().collect(), kinds.sorted().dedup().collect(), may_break))
}
