//! A user's program that names every public item that the second release added. It must never need an edit.

use ringcheck::algorithms::{Guarded, GuardedMemory};
use ringcheck::{About, Action, Algorithm, Cli, Params, Shown, View};
use std::fmt::Debug;
use std::hash::Hash;
use std::process::ExitCode;

/// `guarded`, except that robots give up at once if there are fewer of them than nodes.
struct FullRingOnly;

impl Algorithm for FullRingOnly {
    type Memory = GuardedMemory;

    fn about(&self) -> About {
        Guarded.about().renamed("full-ring-only", "guarded, for as many robots as nodes")
    }

    fn last_round(&self, params: &Params) -> usize {
        Guarded.last_round(params)
    }

    fn step(&self, params: &Params, memory: &mut GuardedMemory, view: &mut View<'_>) -> Action {
        if params.k() < params.n() { Action::stay().and_terminate() } else { Guarded.step(params, memory, view) }
    }

    fn shown(&self, memory: &GuardedMemory) -> Shown {
        Guarded.shown(memory)
    }
}

/// The traits that a user may rely on.
const _: fn() = || {
    fn copy<T: Copy + Debug + Send + Sync>() {}
    fn key<T: Clone + Debug + Default + Eq + Hash + Send + Sync>() {}
    let _ = (copy::<Guarded>, key::<GuardedMemory>);
};

fn main() -> ExitCode {
    Cli::new().algorithm(FullRingOnly).run()
}
