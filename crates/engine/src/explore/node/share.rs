//! The ways to share the robots of each cohort among the runs open to them.

use super::answers::Resident;
use super::run::Run;
use crate::effort::{Halt, ShouldStop, poll};
use crate::ring::{Bits, low_bits, lowest_id, narrow};
use hashbrown::HashTable;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// One entry of a share. If any run was given a rank, the entries are single robots in ascending order of ID.
#[derive(Clone, Copy, Debug)]
pub(in crate::explore) enum Part {
    Honest {
        run: usize,
        count: usize,
    },
    /// The index of a visitor in the site.
    Byzantine(usize),
}

/// Gives one robot its part.
struct Pick {
    /// The entries of a tally that lose and gain a robot.
    from: Option<usize>,
    to: Option<usize>,
    /// The IDs that the robot may have, if robots are being put in order.
    ids: Bits,
    part: Part,
}

/// The distinct ways to have placed some robots.
#[derive(Clone, Default)]
struct Partials {
    /// For each way: the robots left in each cohort, then in each visitor, then those given each result.
    tallies: Vec<u8>,
    /// For each way: the least that the highest ID so far can be, and its last link.
    ends: Vec<(usize, Option<usize>)>,
}

struct Sharer<'a> {
    width: usize,
    partials: Partials,
    /// A part, and the link before it.
    links: Vec<(Part, Option<usize>)>,
    should_stop: ShouldStop<'a>,
}

/// Hands `visit` every way that differs in how many robots get each result. `present` has the index and
/// IDs of each visitor that is surely here.
pub(super) fn for_each_share(
    residents: &[Resident],
    runs: &[Run],
    present: &[(usize, Bits)],
    should_stop: ShouldStop<'_>,
    mut visit: impl FnMut(&[Part]),
) -> Result<(), Halt> {
    let results: Vec<_> = runs.iter().map(|run| (run.result, run.follows)).sorted().dedup().collect();
    let first_result = residents.len() + present.len();
    let pick = |index: usize, from: Option<usize>, ids: Bits| {
        let to = results.binary_search(&(runs[index].result, runs[index].follows)).ok().map(|at| first_result + at);
        Pick { from, to, ids, part: Part::Honest { run: index, count: 1 } }
    };
    let mut tallies: Vec<u8> =
        residents.iter().map(|it| narrow(it.cohort.count())).chain(present.iter().map(|_| 1)).collect();
    let robots: usize = tallies.iter().map(|&count| usize::from(count)).sum();
    tallies.resize(first_result + results.len(), 0);
    let (width, partials) = (tallies.len(), Partials { tallies, ends: vec![(0, None)] });
    let mut sharer = Sharer { width, partials, links: Vec::new(), should_stop };

    if runs.iter().any(|run| run.rank.is_some()) {
        for rank in 0..robots {
            let fitting = runs.iter().enumerate().filter(|(_, run)| run.rank.is_none_or(|given| given == rank));
            let honest = fitting.map(|(index, run)| pick(index, Some(run.resident), residents[run.resident].ids));
            let byzantine = (residents.len()..).zip(present).map(|(at, &(visitor, ids))| Pick {
                from: Some(at),
                to: None,
                ids,
                part: Part::Byzantine(visitor),
            });
            // Visitors with the same IDs are placed in turn, as no result tells them apart.
            let is_in_turn = |tally: &[u8], at: usize| {
                at <= residents.len()
                    || tally[at - 1] == 0
                    || present[at - residents.len() - 1].1 != present[at - residents.len()].1
            };
            sharer.extend(&honest.chain(byzantine).collect_vec(), false, is_in_turn)?;
        }
    } else {
        for (index, resident) in residents.iter().enumerate() {
            let own = runs.iter().positions(|run| run.resident == index).map(|run| pick(run, None, 0));
            let (own, count) = (own.unique_by(|pick| pick.to).collect_vec(), resident.cohort.count());
            // Beyond its lower bound, a cohort may have robots enough to give one to each result.
            let most = if resident.cohort.is_lower_bound() { count.max(own.len()) } else { count };
            (0..most).try_for_each(|robot| sharer.extend(&own, robot >= count, |_, _| true))?;
        }
    }
    let mut share: Vec<Part> = Vec::new();
    for &(_, last) in &sharer.partials.ends {
        poll(should_stop)?;
        share.clear();
        share.extend(std::iter::successors(last, |&link| sharer.links[link].1).map(|link| sharer.links[link].0));
        share.reverse();
        visit(&share);
    }
    Ok(())
}

impl Sharer<'_> {
    /// Places one more robot by each of `picks` or, if `is_optional`, not at all.
    fn extend(
        &mut self,
        picks: &[Pick],
        is_optional: bool,
        may_take: impl Fn(&[u8], usize) -> bool,
    ) -> Result<(), Halt> {
        let (width, mut next, mut seen) = (self.width, Partials::default(), HashTable::<usize>::new());
        let mut tally: Vec<u8> = Vec::new();
        for (before, &(highest, link)) in self.partials.tallies.chunks(width).zip(&self.partials.ends) {
            poll(self.should_stop)?;
            for pick in picks.iter().map(Some).chain(is_optional.then_some(None)) {
                let mut highest = highest;
                before.clone_into(&mut tally);
                if let Some(&Pick { from, to, ids, .. }) = pick {
                    let free = ids & !low_bits(highest);
                    if from.is_some_and(|from| free == 0 || before[from] == 0 || !may_take(before, from)) {
                        continue;
                    }
                    from.inspect(|&from| (tally[from], highest) = (tally[from] - 1, lowest_id(free)));
                    to.inspect(|&to| tally[to] += 1);
                }
                let (hash, stored) =
                    (FxBuildHasher.hash_one(&tally[..]), |way: usize| &next.tallies[way * width..][..width]);
                let known = seen.find(hash, |&way| stored(way) == tally).copied();
                if known.is_some_and(|way| next.ends[way].0 <= highest) {
                    continue;
                }
                self.links.extend(pick.map(|pick| (pick.part, link)));
                let end = (highest, pick.map_or(link, |_| Some(self.links.len() - 1)));
                if let Some(way) = known {
                    next.ends[way] = end;
                } else {
                    seen.insert_unique(hash, next.ends.len(), |&way| FxBuildHasher.hash_one(stored(way)));
                    next.tallies.extend_from_slice(&tally);
                    next.ends.push(end);
                }
            }
        }
        self.partials = next;
        Ok(())
    }
}
