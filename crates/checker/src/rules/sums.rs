//! Adding up the crowds of a [census](super::census), in every way that has all the robots and no more than f liars.
//!
//! For example, one crowd brings two robots to the tracked one and leaves three elsewhere, and another brings four. Their
//! sum has six robots there and three elsewhere. With the tracked robot, that is a world if k is 10, or 11 and one lies.

use super::census::{Census, Ends, Kind, Site, team};
use crate::Context;
use crate::base::Refusal;
use crate::views::Robot;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// Honest robots on one node.
#[derive(Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Crowd {
    /// In ascending order, each with the number of its robots.
    pub kinds: SmallVec<[(Kind, u8); 4]>,
    /// Whether they are on the node where they began. Two such crowds are on distinct nodes.
    pub is_at_origin: bool,
}

/// The honest robots, but for the tracked one. The crowds that are `far` from it may share nodes.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Sum {
    pub near: Crowd,
    pub far: Vec<Crowd>,
}

/// For each sum, the numbers of honest robots that it may stand for, each with the fewest liars that it then needs.
type Sums = FxHashMap<Sum, BTreeMap<usize, usize>>;

/// Of one kind in one crowd, so many robots are told apart. A count above that stands for all higher ones.
#[derive(Clone, Copy)]
pub(super) struct Caps {
    pub near: u8,
    pub far: u8,
}

impl Crowd {
    fn add(&mut self, (kind, count): (Kind, u8), cap: u8) {
        let index = self.kinds.partition_point(|known| known.0 < kind);
        if self.kinds.get(index).is_none_or(|known| known.0 != kind) {
            self.kinds.insert(index, (kind, 0));
        }
        self.kinds[index].1 = self.kinds[index].1.saturating_add(count).min(cap.saturating_add(1));
    }
}

impl Sum {
    fn plus(&self, other: &Sum, caps: Caps) -> Sum {
        let mut sum = Sum { near: self.near.clone(), far: [&self.far[..], &other.far].concat() };
        other.near.kinds.iter().for_each(|&robots| sum.near.add(robots, caps.near));
        sum.far.sort_unstable();
        if caps.far == 0 {
            sum.far.dedup();
        }
        sum
    }
}

fn note(sums: &mut Sums, sum: Sum, sizes: impl IntoIterator<Item = (usize, usize)>) {
    let known = sums.entry(sum).or_default();
    for (honest, liars) in sizes {
        known.entry(honest).and_modify(|fewest| *fewest = liars.min(*fewest)).or_insert(liars);
    }
}

impl Census {
    /// Shows `visit` the tracked robot and the sum of all crowds, for every run.
    pub(super) fn visit_sums(
        &self,
        context: Context<'_>,
        caps: Caps,
        mut visit: impl FnMut(Robot, &Sum) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        for (tracked, ends) in &self.ends {
            // Those that are neither honest nor counted in a crowd are liars on nodes without an honest robot.
            let (others, most_liars) = (context.setting.k - 1, context.setting.liars);
            let Some(most_liars) = most_liars.checked_sub(usize::from(!tracked.is_honest())) else { continue };
            let add = |first: &Sums, second: &Sums, least_honest: usize| -> Result<Sums, Refusal> {
                let (mut sums, mut sizes) = (Sums::default(), Vec::new());
                for (tried, (first, (second, more))) in itertools::iproduct!(first, second).enumerate() {
                    let all = itertools::iproduct!(first.1, more).map(|(a, b)| (a.0 + b.0, a.1 + b.1));
                    sizes.extend(all.filter(|it| it.0 >= least_honest && it.1 <= most_liars && it.0 + it.1 <= others));
                    if !sizes.is_empty() {
                        context.poll.go_on(sums.len())?;
                        note(&mut sums, first.0.plus(second, caps), sizes.drain(..));
                    } else if tried % PAIRS_PER_POLL == 0 {
                        context.poll.go_on(sums.len())?;
                    }
                }
                Ok(sums)
            };
            let away = self.one_crowd(context, ends, false, (caps, most_liars))?;
            let home = self.one_crowd(context, ends, true, (caps, most_liars))?;
            let none = Sums::from_iter([(Sum::default(), BTreeMap::from([(0, 0)]))]);
            let all_away = (0..self.crowds_away).try_fold(none, |sums, _| add(&sums, &away, 0))?;
            add(&all_away, &home, others.saturating_sub(most_liars))?
                .keys()
                .try_for_each(|sum| visit(*tracked, sum))?;
        }
        Ok(())
    }

    /// Each deal of a crowd, with each end of its teams.
    fn one_crowd(
        &self,
        context: Context<'_>,
        ends: &Ends,
        is_home: bool,
        (caps, most_liars): (Caps, usize),
    ) -> Result<Sums, Refusal> {
        let mut sums = Sums::default();
        for (teams, &liars) in self.deals[usize::from(is_home)].iter().filter(|deal| *deal.1 <= most_liars) {
            let roles = teams.keys().map(|&state| team(state, is_home)).collect::<Result<Vec<_>, _>>()?;
            for end in ends.get(&roles).into_iter().flatten() {
                context.poll.go_on(sums.len())?;
                let mut crowds: BTreeMap<Site, Crowd> = BTreeMap::new();
                for (&(site, kind), &count) in end.iter().zip(teams.values()) {
                    let crowd =
                        crowds.entry(site).or_insert(Crowd { is_at_origin: site == Site::Origin, ..Crowd::default() });
                    crowd.add((kind, count), if site == Site::WithTracked { caps.near } else { caps.far });
                }
                let near = crowds.remove(&Site::WithTracked).unwrap_or_default();
                let honest = teams.values().map(|&count| usize::from(count)).sum();
                note(&mut sums, Sum { near, far: crowds.into_values().collect() }, [(honest, liars)]);
            }
        }
        Ok(sums)
    }
}

const PAIRS_PER_POLL: usize = 256;
