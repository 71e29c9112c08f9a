//! Taking a [census](super::census): where the teams of a crowd end is read off its views.

use super::census::{Census, Ends, Site, Teams, team};
use super::deal::Deal;
use super::{Facts, Induction, Rule};
use crate::base::{Refusal, ensure};
use crate::ring::{Dir, bits};
use crate::views::{Robot, Role, View};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

impl View {
    /// Each subject now stands for the team of its state.
    pub(super) fn name_teams(&mut self, is_home: bool) -> Result<(), Refusal> {
        for robot in self.robots.iter_mut().filter(|robot| robot.is_subject()) {
            robot.role = team(robot.state, is_home)?;
        }
        self.robots.sort_unstable();
        Ok(())
    }

    fn teams(&self) -> impl Iterator<Item = &Robot> + Clone {
        self.robots.iter().filter(|robot| matches!(robot.role, Role::Team { .. }))
    }
}

impl Census {
    pub const SPLITS: &'static str = "a team may split";

    /// `views` are the layer after `round` of an invariant of [`Rule::Census`].
    pub fn new(induction: &Induction<'_>, round: usize, views: &[View], facts: &Facts) -> Result<Census, Refusal> {
        let Rule::Census { tracked, arity, .. } = *induction.rule else { return Err(Refusal::invalid("no census")) };
        let (context, has_begun) = (induction.context, round > induction.from);
        let states = &context.possible_states(induction.from, facts);
        let deal = |is_home: bool| Deal { induction, states, tracked, is_home }.all_teams(has_begun, arity);
        let deals = [deal(false)?, deal(true)?];

        let mut views = views.to_vec();
        if !has_begun {
            views.iter_mut().try_for_each(|view| view.name_teams(view.is_on_one_node()))?;
        }
        // One robot speaks for its team as far as any two of that team agree.
        let mut may_differ_in_sense: BTreeSet<Role> = BTreeSet::new();
        for (first, second) in views.iter().flat_map(|view| view.teams().tuple_windows()) {
            if first.role == second.role {
                ensure((first.place, first.state) == (second.place, second.state), Census::SPLITS)?;
                may_differ_in_sense
                    .extend((first.sense.is_none() || first.sense != second.sense).then_some(first.role));
            }
        }

        let mut ends: BTreeMap<Robot, Ends> = BTreeMap::new();
        for view in views.iter().flat_map(|view| [view.mirrored(context.setting.n), view.clone()]) {
            context.poll.go_on(0)?;
            let robot = view.robots.iter().find(|robot| matches!(robot.role, Role::Companion | Role::Liar));
            let robot = robot.ok_or_else(|| Refusal::invalid("a view lacks the tracked robot"))?;
            let site = |place: u8| match place {
                _ if place == robot.place => Site::WithTracked,
                _ if bits(view.visited).contains(&place.into()) => Site::Origin,
                _ => Site::Beside(view.teams().take_while(|other| other.place != place).count()),
            };
            let sense = |team: &Robot| team.sense.filter(|_| !may_differ_in_sense.contains(&team.role));
            let end = view.teams().map(|team| (site(team.place), (team.state, sense(team)))).collect_vec();
            for sense in Dir::BOTH.into_iter().filter(|&sense| robot.sense.is_none_or(|known| known == sense)) {
                let (sense, unknown) = (robot.is_honest().then_some(sense), Robot::unknown(robot.role, tracked));
                let agreeing =
                    ends.entry(Robot { sense, state: robot.state, drift: robot.drift, ..unknown }).or_default();
                agreeing.entry(view.teams().map(|team| team.role).collect()).or_default().insert(end.clone());
                // There may be no crowd at home, and fewer than the most away.
                agreeing.entry(Vec::new()).or_default().insert(Vec::new());
            }
        }
        let ends = ends.into_iter().map(|(robot, ends)| (Robot { drift: None, ..robot }, ends)).collect();
        Ok(Census { ends, deals, crowds_away: facts.crowds_away(induction.from, tracked)? })
    }

    pub fn most_teams(&self) -> usize {
        self.deals.iter().flat_map(BTreeMap::keys).map(Teams::len).max().unwrap_or(0)
    }
}
