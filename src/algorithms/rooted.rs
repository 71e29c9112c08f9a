//! Rooted-Ring-Dispersion (Section 2 of the paper).

use crate::{About, Action, Algorithm, Params, Phase, View, Way};

/// Disperses robots that start on one node: the robot of rank c settles c nodes clockwise.
///
/// Its step does not depend on the round, so another algorithm can end by calling it.
#[derive(Clone, Copy, Debug)]
pub struct Rooted;

/// The memory of [`Rooted`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RootedMemory {
    /// `None` until the robot has counted the lower IDs.
    pub(crate) moves_left: Option<usize>,
}

impl Algorithm for Rooted {
    type Memory = RootedMemory;

    fn about(&self) -> About {
        About::new("rooted", "robots that start on one node walk as far as their rank (Theorem 1)")
            .alias("Rooted-Ring-Dispersion")
            .starts_gathered()
    }

    fn last_round(&self, params: &Params) -> usize {
        params.n() - 1
    }

    fn step(&self, _params: &Params, memory: &mut RootedMemory, view: &mut View<'_>) -> Action {
        let moves_left = memory.moves_left.unwrap_or_else(|| {
            view.reset_sense();
            view.rank()
        });
        memory.moves_left = Some(moves_left.saturating_sub(1));
        match moves_left {
            0 => Action::stay().and_settle().and_terminate().because("it has the lowest ID here"),
            1 => Action::go(Way::Clockwise).and_settle().and_terminate().because("it has walked as far as its rank"),
            _ => Action::go(Way::Clockwise).because("it walks as far as its rank"),
        }
    }

    fn describe(&self, memory: &RootedMemory) -> String {
        match memory.moves_left {
            None => "ready to disperse".to_owned(),
            Some(0) => "done".to_owned(),
            Some(left) => format!("dispersing, {left} to go"),
        }
    }

    fn phases(&self, _params: &Params) -> Vec<Phase> {
        vec![Phase::new("dispersion", 1)]
    }
}
