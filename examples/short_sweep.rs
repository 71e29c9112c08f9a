//! A variant of `opt` that saves a move: nobody moves in round 3n+1, the last of the sweep.
//!
//! After n-1 moves the members have been on every node. They are also together, provided that they
//! all went the same way: the variant needs `--set sweep-sense=reset`.
//! It is `short-sweep.star` in Rust.

use ringcheck::algorithms::{Opt, OptMemory};
use ringcheck::{About, Action, Algorithm, Cli, Lemma, Params, Phase, Shown, View};
use std::process::ExitCode;

struct ShortSweep;

impl Algorithm for ShortSweep {
    type Memory = OptMemory;

    fn about(&self) -> About {
        Opt.about().renamed("short-sweep", "opt without the last move of its sweep")
    }

    fn step(&self, params: &Params, memory: &mut OptMemory, view: &mut View<'_>) -> Action {
        let action = Opt.step(params, memory, view);
        if view.round_is(3 * params.n() + 1) { Action::stay().because("the sweep is over") } else { action }
    }

    fn last_round(&self, params: &Params) -> usize {
        Opt.last_round(params)
    }

    fn shown(&self, memory: &OptMemory) -> Shown {
        Opt.shown(memory)
    }

    fn claimed_f(&self, n: usize) -> usize {
        Opt.claimed_f(n)
    }

    fn describe(&self, memory: &OptMemory) -> String {
        Opt.describe(memory)
    }

    fn phases(&self, params: &Params) -> Vec<Phase> {
        Opt.phases(params)
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<OptMemory>> {
        Opt.lemmas(params)
    }
}

fn main() -> ExitCode {
    Cli::new().algorithm(ShortSweep).run()
}
