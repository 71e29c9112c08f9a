//! The views with which each rule begins.

use super::{Facts, Induction, Landmark, Rule};
use crate::Context;
use crate::base::{Interval, Refusal, Set};
use crate::ring::{Dir, Move, narrow};
use crate::views::{Robot, Role, Table, View};
use itertools::Itertools;
use std::sync::Arc;

impl Context<'_> {
    /// Views that cover each honest robot after `round`, and any two.
    pub fn pairs(&self, round: usize, facts: &Facts) -> Result<Arc<[View]>, Refusal> {
        let (setting, mut views) = (self.setting, Vec::new());
        if round == 0 {
            // Robots on one node take the same port for their sense.
            let start = |number: u8| Robot {
                sense: Some(Dir::Plus),
                entry: Some(Move::Stay),
                ..Robot::subject(number, 0, setting)
            };
            views.extend([View::fixed([start(0)]), View::fixed([start(0), start(1)])]);
            views.extend(
                (!setting.starts_gathered)
                    .then(|| View::apart([start(0)], Robot { sense: None, ..start(1) }, setting.n)),
            );
            return Ok(views.into());
        }
        if let Some(known) = facts.pairs.get(&round) {
            return Ok(Arc::clone(known));
        }
        // With nothing known, robots may be in any states, anywhere.
        let states = 0..narrow(self.automaton.rounds[round].states.len());
        views.extend(states.clone().map(|state| View::fixed([Robot::subject(0, state, setting)])));
        for (tried, (first, second)) in states.clone().cartesian_product(states).enumerate() {
            self.poll.go_on(tried)?;
            let (first, second) = (Robot::subject(0, first, setting), Robot::subject(1, second, setting));
            views.extend([View::fixed([first, second]), View::apart([first], second, setting.n)]);
        }
        Ok(views.into())
    }
}

impl Induction<'_> {
    pub fn start(&self, facts: &Facts, boundaries: Set) -> Result<Vec<View>, Refusal> {
        let (pairs, blur) = (self.context.pairs(self.from, facts)?, self.context.blur(self.from, boundaries));
        let mut table = Table::default();
        let mut add = |view: View| {
            if view.robots.len() <= self.context.setting.k {
                blur.forms_if_possible(view, self.faulty, &mut |view| table.insert(view));
            }
        };
        match *self.rule {
            Rule::Pairs { .. } => pairs.iter().cloned().for_each(add),
            Rule::Everyone { named, liars } => self.all_starts(named, liars, add)?,
            Rule::Together => pairs.iter().filter(|view| view.is_on_one_node()).cloned().for_each(add),
            Rule::Landmark { landmark, .. } => {
                for (view, index) in pairs.iter().flat_map(|view| (0..view.robots.len()).map(move |it| (view, it))) {
                    self.with_landmark(view, index, landmark, facts).for_each(&mut add);
                }
            }
            Rule::Teams { tracked, arity, .. } => {
                let setting = self.context.setting;
                let states = pairs.iter().flat_map(|view| &view.robots).map(|robot| robot.state).unique().collect_vec();
                let other = Robot::unknown(Role::Tracked, tracked);
                for &state in &states {
                    add(View::fixed([Robot { ids: other.ids, ..Robot::subject(0, state, setting) }]));
                    add(View::fixed([Robot::subject(0, state, setting), other]));
                }
                for (tried, team) in std::iter::repeat_n(&states, arity.into()).multi_cartesian_product().enumerate() {
                    self.context.poll.go_on(tried)?;
                    let subjects = (0..).zip(team).map(|(number, &state)| Robot::subject(number, state, setting));
                    add(View::apart(subjects, other, setting.n));
                }
            }
        }
        Ok(table.into_views())
    }

    /// `view` with the robot at `index` for its landmark, in each sense that it may have.
    fn with_landmark(
        &self,
        view: &View,
        index: usize,
        landmark: Landmark,
        facts: &Facts,
    ) -> impl Iterator<Item = View> {
        let mut view = view.clone();
        let robot = &mut view.robots[index];
        let is_landmark = match landmark {
            Landmark::Case => facts.honest.is_some_and(|id| {
                robot.ids = robot.ids.meet(Interval::only(id));
                !robot.ids.is_empty()
            }),
            Landmark::Quorum => facts.quorums.get(&self.from).is_some_and(|quorum| quorum.class.contains(&robot.state)),
        };
        let (senses, order) =
            (robot.sense.map_or(Dir::BOTH.to_vec(), |sense| vec![sense]), (0..view.robots.len()).collect_vec());
        let is_possible = is_landmark && crate::views::make_ascending(&mut view.robots, &order);
        senses.into_iter().filter(move |_| is_possible).map(move |sense| {
            let mut view = view.clone();
            view.robots.iter_mut().for_each(|robot| robot.role = Role::Subject(0));
            view.robots[index] = Robot { role: Role::Landmark, sense: Some(sense), ..view.robots[index] };
            view
        })
    }
}
