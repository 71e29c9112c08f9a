//! All that one Byzantine robot does in a run.

use crate::ring::{Move, narrow};
use crate::simulate::Deed;
use std::ops::RangeInclusive;
use std::rc::Rc;

/// It holds places and not moves, so that an edit leaves the robot's other meetings as they were.
#[derive(Clone)]
pub(super) struct Conduct {
    n: usize,
    /// Where it is after each round, from round 0 on.
    nodes: Vec<u16>,
    /// What it shows in each round. The steps of these deeds mean nothing.
    shows: Vec<Rc<Deed>>,
    /// The round before which it vanishes.
    pub vanishes: Option<usize>,
}

impl Conduct {
    /// A robot that walks `path` on a ring of `n`, and shows nothing.
    pub fn along(n: usize, path: impl Iterator<Item = usize>) -> Conduct {
        let nodes: Vec<u16> = path.map(|node| narrow(node)).collect();
        Conduct { n, shows: std::iter::repeat_n(Rc::default(), nodes.len()).collect(), nodes, vanishes: None }
    }

    pub fn node_after(&self, round: usize) -> usize {
        self.nodes[round].into()
    }

    pub fn step(&self, round: usize) -> Move {
        self.towards(self.node_after(round - 1), self.node_after(round))
    }

    pub fn shows(&self, round: usize) -> &Deed {
        &self.shows[round]
    }

    pub fn show(&mut self, rounds: RangeInclusive<usize>, deed: Deed) {
        self.shows[rounds].fill(Rc::new(deed));
    }

    /// Walks `path` from the end of round `first` on. It leaves its old path as late as it can, and rejoins it soon.
    pub fn reroute(&mut self, first: usize, path: impl Iterator<Item = usize>) {
        let mut last = first;
        for (round, node) in (first..self.nodes.len()).zip(path) {
            (self.nodes[round], last) = (narrow(node), round);
        }
        (0..first).rev().all(|round| self.pull(round, round + 1));
        (last + 1..self.nodes.len()).all(|round| self.pull(round, round - 1));
    }

    /// Makes `step` in each of `rounds`, and the same moves as before in all others.
    pub fn steer(&mut self, rounds: RangeInclusive<usize>, step: Move) {
        let later = *rounds.start()..self.nodes.len();
        let steps: Vec<Move> =
            later.clone().map(|it| if rounds.contains(&it) { step } else { self.step(it) }).collect();
        for (round, step) in later.zip(steps) {
            self.nodes[round] = narrow(step.apply(self.node_after(round - 1), self.n));
        }
    }

    /// Makes the same moves from another start.
    pub fn start_at(&mut self, start: usize) {
        let shift = start + self.n - self.node_after(0);
        self.nodes.iter_mut().for_each(|node| *node = narrow((usize::from(*node) + shift) % self.n));
    }

    /// Brings the place after `round` within one move of that after `anchor`, and says whether it had to.
    fn pull(&mut self, round: usize, anchor: usize) -> bool {
        let (from, old) = (self.node_after(anchor), self.node_after(round));
        let new = self.towards(from, old).apply(from, self.n);
        self.nodes[round] = narrow(new);
        new != old
    }

    fn towards(&self, from: usize, to: usize) -> Move {
        match if to >= from { to - from } else { to + self.n - from } {
            0 => Move::Stay,
            ahead if 2 * ahead <= self.n => Move::Plus,
            _ => Move::Minus,
        }
    }
}
