//! Edits of a run that are aimed at one robot in one round.

mod cast;
mod meetings;
mod places;

use super::candidate::{Candidate, Honest, Role};
use super::corpus::Lead;
use super::spy::Question;
use super::trial::Trace;
use crate::concrete::dice::Dice;
use crate::program::Instance;

pub(super) struct Editor<'a> {
    instance: &'a Instance,
    lead: &'a Lead,
    /// Of the run before any edit.
    trace: &'a Trace,
    dice: &'a mut Dice,
    run: Candidate,
    /// What the next edit is aimed at: a robot's index, a round, and perhaps a question that it asks then.
    robot: usize,
    round: usize,
    question: Option<&'a Question>,
}

impl<'a> Editor<'a> {
    pub fn new(instance: &'a Instance, lead: &'a Lead, trace: &'a Trace, dice: &'a mut Dice) -> Editor<'a> {
        Editor { instance, lead, trace, dice, run: Candidate::clone(&lead.run), robot: 0, round: 0, question: None }
    }

    pub fn edited(mut self) -> Candidate {
        for _ in 0..self.dice.few(4) {
            self.aim();
            self.edit();
        }
        for (&id, role) in self.run.ids.iter().zip(&mut self.run.roles) {
            if self.instance.is_trusted(id, self.run.ids.iter().copied()) {
                let favourite = if let Role::Honest(honest) = role { honest.favourite } else { 0 };
                *role = Role::Honest(Honest { start: role.start(), favourite, crash: None });
            }
        }
        if self.instance.switches.oriented {
            self.run.ports.clone_from(&self.lead.run.ports);
        }
        if self.instance.about.starts_gathered {
            let root = self.lead.run.roles.iter().find(|role| !role.is_byzantine()).map_or(0, Role::start);
            self.run.roles.iter_mut().filter(|role| !role.is_byzantine()).for_each(|role| role.start_at(root));
        }
        self.run
    }

    fn aim(&mut self) {
        (self.robot, self.round, self.question) = (self.any_robot(), 1 + self.dice.below(self.horizon().max(1)), None);
        let Some(spot) = self.lead.spot.filter(|_| !self.dice.one_in(8)) else { return };
        self.robot = self.lead.run.ids.partition_point(|&id| id < spot.robot);
        self.round = match self.dice.below(8) {
            0 => spot.round + self.dice.few(self.horizon()),
            1 | 2 => spot.round.saturating_sub(self.dice.few(spot.round)),
            _ => spot.round,
        }
        .clamp(1, self.horizon());
        self.question = self.dice.any(self.trace.questions.iter());
    }

    fn edit(&mut self) {
        let can_lie = self.horizon() > 0 && self.run.roles.iter().any(Role::is_byzantine);
        let can_scatter = !self.instance.about.starts_gathered;
        let switches = self.instance.switches;
        match self.dice.below(32) {
            _ if switches.dynamic && self.horizon() > 0 && self.dice.coin() => self.remove_edge(),
            _ if switches.vanish && can_lie && self.dice.one_in(8) => self.vanish(),
            0..=6 if can_lie => self.meet(),
            7..=8 if can_lie => self.avoid(),
            9..=10 if can_lie => self.change_course(),
            11..=12 if can_lie => self.change_lies(),
            0..=8 if switches.crash => self.crash(),
            13..=16 if can_scatter => self.bring_robots(),
            17..=19 if can_scatter => self.send_robots_away(),
            20..=22 => self.move_crowd(),
            23..=25 => self.flip_port(),
            26..=27 => self.change_ids(),
            28 => self.change_picks(),
            _ => self.change_who_is_faulty(),
        }
    }

    fn horizon(&self) -> usize {
        self.trace.nodes.len() - 1
    }

    /// Where `robot` is as the round in question begins.
    fn node_of(&self, robot: usize) -> usize {
        self.trace.nodes[self.round - 1][robot]
    }

    fn any_node(&mut self) -> usize {
        self.dice.below(self.instance.n())
    }

    /// Low IDs are favoured, as they tend to have special roles.
    fn any_robot(&mut self) -> usize {
        let (k, f) = (self.instance.k(), self.instance.f());
        let among = if self.dice.one_in(3) { f + 1 } else { k };
        self.dice.below(among)
    }

    /// A robot that passes `test`, and mostly one whose ID the question asks for.
    fn some_robot(&mut self, test: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        let asked = self.question.filter(|_| !self.dice.one_in(4));
        let fitting: Vec<usize> = (0..self.run.ids.len()).filter(|&robot| test(self, robot)).collect();
        let is_asked = |&robot: &usize| asked.is_none_or(|it| it.ids.contains(&self.run.ids[robot].number()));
        let fitting = fitting.iter().copied();
        self.dice.any(fitting.clone().filter(is_asked)).or_else(|| self.dice.any(fitting))
    }
}
