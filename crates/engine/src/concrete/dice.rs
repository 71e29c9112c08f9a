//! Random numbers for which a seed means the same on every platform.

use crate::ring::{Move, narrow};
use fastrand::Rng;

pub(super) struct Dice(Rng);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(Rng::with_seed(seed))
    }

    pub fn seed(&mut self) -> u64 {
        self.0.u64(..)
    }

    pub fn below(&mut self, options: usize) -> usize {
        narrow(self.0.u64(..options as u64))
    }

    pub fn coin(&mut self) -> bool {
        self.0.bool()
    }

    pub fn one_in(&mut self, options: usize) -> bool {
        self.below(options) == 0
    }

    /// A number in `1..=most`, with each order of magnitude equally likely.
    pub fn few(&mut self, most: usize) -> usize {
        let magnitude = self.below(most.next_power_of_two().ilog2() as usize + 1);
        1 + self.below(most.clamp(1, 1 << magnitude))
    }

    pub fn among<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    pub fn any<T>(&mut self, mut options: impl Iterator<Item = T> + Clone) -> Option<T> {
        let count = options.clone().count();
        options.nth(self.below(count.max(1)))
    }

    pub fn step(&mut self) -> Move {
        self.among(&Move::ALL)
    }
}
