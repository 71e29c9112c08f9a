//! All that the model leaves open in a round.

use super::Lie;
use crate::ring::{Dir, Id, IdSet, Move};

/// Decides a round. Robots are named by their true IDs, and nothing is asked twice in a round.
pub trait Adversary {
    /// Whether `robot` crashes before the round. It is asked only under `--crash`, of each robot that
    /// is left, for as long as fewer than `Instance::faulty` are gone.
    fn removes(&mut self, robot: Id) -> bool;

    /// The move of a Byzantine robot.
    fn step(&mut self, robot: Id) -> Move;

    /// What a Byzantine robot shows to all. Under `--equivocate` it is asked instead for each `reader`:
    /// each honest robot that acts on its node. [`Lie::id`] counts only under `--fake-ids`.
    fn lie(&mut self, robot: Id, reader: Option<Id>) -> Lie;

    /// One of at least two IDs: those shown, where `robot` picks, or the true IDs of the robots that
    /// show the one which it follows.
    fn choose_id(&mut self, robot: Id, among: &IdSet) -> Id;

    fn choose_dir(&mut self, robot: Id) -> Dir;
}
