//! All that the model leaves open in a round.

use super::Lie;
use crate::ring::{Dir, Id, IdSet, Move};

/// Decides a round. Robots are named by their true IDs, and nothing is asked twice in a round.
pub trait Adversary {
    /// Whether `robot` is gone before the round. Under `--crash` it is asked of each robot that is left, for as long
    /// as fewer than `Instance::faulty` are gone, and must spare a trusted one. Under `--vanish` it is asked of each
    /// Byzantine robot that is left.
    fn removes(&mut self, robot: Id) -> bool;

    /// The edge that is missing in this round, if any. Edge e joins nodes e and e+1. It is asked only under `--dynamic`.
    fn missing_edge(&mut self) -> Option<usize>;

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
