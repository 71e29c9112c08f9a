//! Edits of where robots start, and of the ports.

use super::Editor;

impl Editor<'_> {
    /// Starts some robots with the one in question, or where it will be.
    pub(super) fn bring_robots(&mut self) {
        let (here, start) = (self.node_of(self.robot), self.run.roles[self.robot].start());
        let (to, from_afar) = (self.dice.among(&[here, start]), self.dice.coin());
        for _ in 0..self.some() {
            let is_apart = |it: &Self, robot: usize| {
                it.run.roles[robot].start() != to && (!from_afar || it.node_of(robot) != here)
            };
            let Some(robot) = self.some_robot(is_apart) else { return };
            self.run.roles[robot].start_at(to);
        }
    }

    /// Starts some of the robots that it meets elsewhere.
    pub(super) fn send_robots_away(&mut self) {
        let (here, to) = (self.node_of(self.robot), self.other_place());
        for _ in 0..self.some() {
            let is_met = |it: &Self, robot: usize| it.node_of(robot) == here && it.run.roles[robot].start() != to;
            let Some(robot) = self.some_robot(is_met) else { return };
            self.run.roles[robot].start_at(to);
        }
    }

    /// Moves all who start with some robot, or who are with it later, and their ports too.
    pub(super) fn move_crowd(&mut self) {
        let (n, one) = (self.instance.n(), if self.dice.coin() { self.robot } else { self.any_robot() });
        let nodes = &self.trace.nodes[if self.dice.coin() { 0 } else { self.round - 1 }];
        let (far, takes_ports) = (self.other_place() + n - nodes[one], self.dice.coin());
        let shift = self.dice.among(&[1, n - 1, far, far]);
        for robot in (0..nodes.len()).filter(|&robot| nodes[robot] == nodes[one]) {
            let from = self.run.roles[robot].start();
            self.run.roles[robot].start_at((from + shift) % n);
            if takes_ports {
                self.run.ports[(from + shift) % n] = self.lead.run.ports[from];
            }
        }
    }

    pub(super) fn flip_port(&mut self) {
        let (here, start) = (self.node_of(self.robot), self.run.roles[self.robot].start());
        let other = self.other_place();
        let node = self.dice.among(&[here, here, start, other]);
        self.run.ports[node] = self.run.ports[node].opposite();
    }

    /// Mostly one.
    fn some(&mut self) -> usize {
        if self.dice.coin() { 1 } else { self.dice.few(self.instance.k()) }
    }

    /// Another robot's start, a node that the one in question passes later, or any node.
    fn other_place(&mut self) -> usize {
        let (other, anywhere) = (self.any_robot(), self.any_node());
        let later =
            self.trace.nodes[(self.round - 1 + self.dice.few(self.instance.n())).min(self.horizon())][self.robot];
        self.dice.among(&[self.run.roles[other].start(), self.run.roles[other].start(), later, anywhere])
    }
}
