//! A random program whose crowds split into teams in round 1, which then mostly keep together.

use super::Sketch;
use fastrand::Rng;
use ringcheck_model::model::{Action, Flag, Who};
use ringcheck_model::ring::{Id, Way};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

pub fn marcher(seed: u64, tracked: usize) -> Sketch {
    Sketch::new(3, move |memory, view| {
        let round = view.round();
        let mut rng = Rng::with_seed(FxBuildHasher.hash_one((seed, round, *memory)));
        if round == 1 && rng.u8(0..4) > 0 || rng.u8(0..10) == 0 {
            view.reset_sense();
        }
        let is_near = rng.u8(0..4) > 0 && view.find(tracked).is_some();
        let answer = match (round, rng.u8(0..12)) {
            (1, 0..3) => view.rank().min(1) + 2 * usize::from(view.count(Who::anyone()) > 2),
            (1, _) => view.rank().min(rng.usize(0..3)),
            (2, 0) => view.rank().min(1),
            (3, _) => view.count(Who::anyone().showing(Flag::First, true)).min(rng.usize(1..4)),
            _ => 0,
        };
        let mut rng = Rng::with_seed(FxBuildHasher.hash_one((rng.u64(..), is_near, answer)));
        *memory = rng.u8(0..64);
        match rng.u8(0..5) {
            0..3 if is_near => Action::follow(Id::new(tracked)),
            0 => Action::go(Way::Clockwise),
            1 => Action::go(Way::CounterClockwise),
            _ => Action::stay(),
        }
    })
}
