//! Edits of who has which ID, who is faulty, and what robots pick.

use super::Editor;
use crate::concrete::guided::candidate::{Honest, Role};
use crate::concrete::guided::conduct::Conduct;
use crate::concrete::lies::highest_id;
use crate::model::IdSpace;
use crate::ring::{Id, narrow};
use std::rc::Rc;

impl Editor<'_> {
    /// Two robots swap IDs, or one takes an ID that nobody has.
    pub(super) fn change_ids(&mut self) {
        let (one, id) = (self.any_robot(), Id::new(1 + self.dice.below(self.instance.params.id_bound())));
        if self.instance.about.ids == IdSpace::UpToBound && !self.run.ids.contains(&id) {
            self.run.ids[one] = id;
            self.run.ids.sort_unstable();
            return;
        }
        let byzantine = self.some_robot(|it, robot| it.run.roles[robot].is_byzantine()).unwrap_or(one);
        let (first, second) = (self.dice.among(&[one, self.robot, byzantine]), self.any_robot());
        self.run.roles.swap(first, second);
    }

    /// A robot that turns Byzantine keeps its path.
    pub(super) fn change_who_is_faulty(&mut self) {
        if self.instance.switches.crash || self.instance.faulty() == 0 {
            return self.crash();
        }
        let byzantine = self.run.roles.iter().filter(|role| role.is_byzantine()).count();
        let is_full = byzantine == self.instance.faulty();
        if is_full && let Some(robot) = self.some_robot(|it, robot| it.run.roles[robot].is_byzantine()) {
            self.run.roles[robot] = Role::Honest(Honest { start: self.run.roles[robot].start(), ..Honest::default() });
        }
        let anyone = self.any_robot();
        let robot = self.some_robot(|it, robot| robot != it.robot).filter(|_| self.dice.coin()).unwrap_or(anyone);
        if !is_full || !self.dice.one_in(4) {
            let path = self.trace.nodes.iter().map(|nodes| nodes[robot]);
            self.run.roles[robot] = Role::Byzantine(Rc::new(Conduct::along(self.instance.n(), path)));
        }
    }

    /// Lets a robot crash just now, or never. The simulator ignores the crashes beyond its bound.
    pub(super) fn crash(&mut self) {
        let (here, anyone) = (self.node_of(self.robot), self.any_robot());
        let crashes = |it: &Self, robot: usize| matches!(it.run.roles[robot], Role::Honest(it) if it.crash.is_some());
        let spared = self.some_robot(crashes).filter(|_| self.dice.coin());
        let victim = self.some_robot(|it, robot| it.node_of(robot) == here).filter(|_| self.dice.coin());
        let now = (!self.dice.one_in(4)).then_some(self.round);
        for (robot, crash) in spared.map(|it| (it, None)).into_iter().chain([(victim.unwrap_or(anyone), now)]) {
            if let Role::Honest(honest) = &mut self.run.roles[robot] {
                honest.crash = crash;
            }
        }
    }

    /// Gives one robot, its crowd or all a new favourite, for this round or for good.
    pub(super) fn change_picks(&mut self) {
        let (here, reach, for_good) = (self.node_of(self.robot), self.dice.below(3), self.dice.coin());
        let favourite = narrow::<i64, _>(self.dice.few(highest_id(self.instance))) * self.dice.among(&[1, -1]);
        for robot in 0..self.run.ids.len() {
            let is_reached = [robot == self.robot, self.node_of(robot) == here, true][reach];
            let (id, true) = (self.run.ids[robot], is_reached) else { continue };
            let picks = Rc::make_mut(&mut self.run.picks);
            match &mut self.run.roles[robot] {
                Role::Honest(honest) if for_good => {
                    honest.favourite = favourite;
                    picks.retain(|&(_, picker), _| picker != id);
                }
                _ => drop(picks.insert((self.round, id), vec![favourite; 2])),
            }
        }
    }
}
