//! The *deal*: the round in which each crowd splits into *teams*, which are the states that its robots go to.
//!
//! Ranks differ within a crowd. So if ranks 0 and 1 of five robots lead to one state and the rest to another, a crowd of
//! five has teams of two and three, less one robot for each liar in it.

use super::census::Teams;
use super::{Facts, Induction};
use crate::automaton::{Question, StateRef, Whom};
use crate::base::{Interval, Refusal, Set, Values, ensure};
use crate::ring::{Signal, narrow, size};
use crate::views::{Meeting, Robot, View};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

/// The crowds on one side: the *home* crowd is on the node of the tracked robot, and the others are *away*.
pub(super) struct Deal<'a> {
    pub induction: &'a Induction<'a>,
    /// What a robot may be before the deal.
    pub states: &'a [StateRef],
    pub tracked: u8,
    pub is_home: bool,
}

impl Facts {
    /// The most crowds that are not on the node of the `tracked` robot after `round`.
    pub(super) fn crowds_away(&self, round: usize, tracked: u8) -> Result<usize, Refusal> {
        let crowds = *self.crowds.get(&round).ok_or_else(|| Refusal::invalid("no number of crowds is known"))?;
        let other_hosts = self.hosts.get(&round).map(|hosts| size(hosts & !Interval::only(tracked).bits()));
        Ok(other_hosts.map_or(crowds, |hosts| hosts.min(crowds)))
    }
}

impl Deal<'_> {
    /// The states that a robot other than the tracked one may go to, if it has this rank among so many robots.
    pub fn teams_of(&self, robots: usize, rank: usize) -> Result<Vec<StateRef>, Refusal> {
        let (context, tracked, mut teams) = (self.induction.context, Interval::only(self.tracked), Vec::new());
        let round = self.induction.round_after(self.induction.from, &[], Set::default());
        let count = |ids| Question::Count(Whom { ids, looks: Signal::EVERY, values: Values::EVERY, listing: 0 });
        let given =
            [(count(tracked), self.is_home.into()), (count(context.setting.ids), robots), (Question::Rank, rank)];
        let given = given.map(|(question, answer): (Question, usize)| (question, narrow(answer)));
        for &state in self.states {
            let view = View::fixed([Robot::subject(0, state, context.setting)]);
            let meeting = Meeting { given: given.to_vec(), ..round.meeting(&view, 0, None) };
            for outcome in meeting.outcomes(context.automaton, context.setting, context.poll)? {
                ensure(!outcome.fails, "the automaton does not say what a robot does")?;
                teams.extend((outcome.robots[0].ids != tracked).then_some(outcome.robots[0].state));
            }
        }
        Ok(teams.into_iter().unique().collect())
    }

    /// All that a crowd can split into, each with the fewest liars that the crowd must have for it. The tracked robot is
    /// not counted. Before the deal `has_begun`, a team is the robots that are in one state already.
    pub fn all_teams(&self, has_begun: bool, arity: u8) -> Result<BTreeMap<Teams, usize>, Refusal> {
        let (context, mut all) = (self.induction.context, BTreeMap::new());
        let (tracked, honest) = (usize::from(self.is_home), |teams: &Teams| usize::from(teams.values().sum::<u8>()));
        for robots in tracked..tracked + context.setting.k {
            let mut dealt = BTreeSet::from([Teams::new()]);
            for rank in 0..robots {
                let states = if has_begun { self.teams_of(robots, rank)? } else { self.states.to_vec() };
                for (tried, teams) in std::mem::take(&mut dealt).into_iter().enumerate() {
                    context.poll.go_on(tried)?;
                    for &state in &states {
                        let mut teams = teams.clone();
                        *teams.entry(state).or_default() += 1;
                        dealt.insert(teams);
                    }
                    // Or else this rank is a liar's, or the tracked robot's.
                    dealt.extend((rank - honest(&teams) < context.setting.liars + tracked).then_some(teams));
                }
            }
            for teams in dealt {
                // The crowds come in ascending size, so the first with these teams has the fewest liars.
                if let Some(liars) = (robots - tracked).checked_sub(honest(&teams)) {
                    ensure(teams.len() <= arity.into(), "a crowd may have more teams than a view")?;
                    all.entry(teams).or_insert(liars);
                }
            }
        }
        Ok(all)
    }
}
