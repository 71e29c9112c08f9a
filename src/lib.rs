//! An exhaustive adversarial model checker for Byzantine dispersion on an anonymous ring.
//!
//! n robots stand on a ring of n nodes, and up to f of them are Byzantine. The honest ones must
//! settle on distinct nodes. Write one robot's program as an [`Algorithm`] and hand it to [`Cli`]:
//! your binary then has all of `ringcheck`'s commands, for your algorithm and those in [`algorithms`].
//!
//! ```
//! use ringcheck::{About, Action, Algorithm, Cli, Params, View, Way};
//!
//! /// Robots start together. In each round the lowest ID settles, and the others walk on.
//! struct Peel;
//!
//! impl Algorithm for Peel {
//!     type Memory = ();
//!
//!     fn about(&self) -> About {
//!         About::new("peel", "leave the lowest ID on each node").starts_gathered()
//!     }
//!
//!     fn last_round(&self, params: &Params) -> usize {
//!         params.n()
//!     }
//!
//!     fn step(&self, _params: &Params, _memory: &mut (), view: &mut View<'_>) -> Action {
//!         match view.rank() {
//!             0 => Action::stay().and_settle().and_terminate(),
//!             _ => Action::go(Way::Clockwise),
//!         }
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//! #   // Run without arguments, as a test is, the program checks itself.
//! #   if std::env::args().len() == 1 {
//! #       for (f, code) in [("0", 0), ("1", 1)] {
//! #           let folder = tempfile::tempdir().unwrap();
//! #           let mut itself = std::process::Command::new(std::env::current_exe().unwrap());
//! #           itself.args(["check", "peel", "-n", "5", "-f", f]).current_dir(&folder);
//! #           assert_eq!(itself.output().unwrap().status.code(), Some(code));
//! #       }
//! #       return std::process::ExitCode::SUCCESS;
//! #   }
//!     Cli::new().algorithm(Peel).run()
//! }
//! ```
//!
//! `cargo run --release -- check peel -n 5 -f 0` holds. With `-f 1` it is violated and writes a
//! counterexample: a Byzantine robot with a low ID keeps the honest ones walking.
//!
//! | to | see |
//! | --- | --- |
//! | declare a goal, assumptions and options | [`About`], [`Aim`], [`Params`] |
//! | read the robot's node | [`View`], [`Who`] |
//! | act, and be read by others | [`Action`], [`Shown`], [`Value`] |
//! | state a claim about the states between rounds | [`Lemma`], [`Snapshot`] |
//! | name the phases, for traces | [`Phase`] |
//!
//! An algorithm needs no hints to reach large rings. `explain peel -n 5` prints what the checker derives from it.
//! `docs/writing-an-algorithm.md` is a tutorial.

#![deny(unsafe_code)]
#![warn(missing_docs)]

pub mod algorithms;
mod catalog;
mod certificate;
mod cli;
#[cfg(test)]
mod fixtures;
mod question;
mod render;
mod scenario;
mod study;
#[cfg(test)]
mod tests;
mod verdict;

use ringcheck_checker as checker;
use ringcheck_engine::{automaton, concrete, effort, explore, prove};
use ringcheck_files as files;
use ringcheck_model::{model, program, ring, simulate};

pub use cli::Cli;
pub use model::{About, Action, Aim, Algorithm, Bound, Cut, Flag, Lemma, Params, Phase, Robot, Shown, Snapshot};
pub use model::{Value, View, Who};
pub use ring::{Id, IdSet, Way};
