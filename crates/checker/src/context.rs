//! What every rule works with.

use crate::automaton::Automaton;
use crate::base::{Interval, Poll, Set, Setting};
use crate::views::Blur;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub automaton: &'a Automaton,
    pub setting: &'a Setting,
    pub poll: Poll<'a>,
}

impl<'a> Context<'a> {
    /// The last round that can break the goal.
    pub fn horizon(&self) -> usize {
        self.automaton.rounds.len() - 1
    }

    pub fn blur(&self, round: usize, boundaries: Set) -> Blur<'a> {
        let boundaries = boundaries.0 & self.setting.ids.bits() | Interval::only(self.setting.ids.1).bits();
        Blur { n: self.setting.n, setting: self.setting, round: &self.automaton.rounds[round], boundaries }
    }

    /// Whether every robot is still visible after `round`, and shows its own ID.
    pub fn stay_visible(&self, round: usize) -> bool {
        let none_terminated = self.automaton.rounds[round].states.iter().all(|state| !state.terminated);
        none_terminated && !self.setting.crashes && !self.setting.vanishes && self.setting.impostors == 0
    }
}
