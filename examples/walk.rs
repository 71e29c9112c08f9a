//! Walk until you find an empty node. It disperses fault-free robots, and one Byzantine robot defeats it.
//!
//! It is `walk.star` in Rust.

use ringcheck::{About, Action, Algorithm, Bound, Cli, Flag, Lemma, Params, Shown, View, Way, Who};
use std::process::ExitCode;

const SETTLED: Flag = Flag::First;

struct Walk;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Memory {
    #[default]
    Walking,
    Settled,
}

impl Algorithm for Walk {
    type Memory = Memory;

    fn about(&self) -> About {
        About::new("walk", "walk until you find an empty node").exposes_flag(SETTLED, "settled")
    }

    fn claimed_f(&self, _n: usize) -> usize {
        0
    }

    fn last_round(&self, params: &Params) -> usize {
        params.n()
    }

    fn step(&self, params: &Params, memory: &mut Memory, view: &mut View<'_>) -> Action {
        if *memory == Memory::Walking {
            if view.count(Who::anyone().showing(SETTLED, true)) > 0 {
                return Action::go(Way::Clockwise).because("a robot has settled here");
            }
            if view.rank() > 0 {
                return Action::go(Way::Clockwise).because("a lower ID takes this node");
            }
            *memory = Memory::Settled;
        }
        // A terminated robot is invisible, so a settled one must stay on until all have settled.
        let action = Action::stay().and_settle().because("this is its node");
        if view.round_is(params.n()) { action.and_terminate() } else { action }
    }

    fn shown(&self, memory: &Memory) -> Shown {
        Shown::nothing().flag(SETTLED, *memory == Memory::Settled)
    }

    fn lemmas(&self, _params: &Params) -> Vec<Lemma<Memory>> {
        let keeps_pace = Lemma::everyone("keeps-pace", Bound::True, |all| {
            let is_anyone_walking = all.count(|robot| !robot.is_settled()) > 0;
            is_anyone_walking.then(|| (all.count(|robot| robot.is_settled()) >= all.round()).into())
        });
        vec![keeps_pace.stating("while a robot walks, at least r robots have settled after round r")]
    }
}

fn main() -> ExitCode {
    Cli::new().algorithm(Walk).run()
}
