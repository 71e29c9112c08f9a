//! No reduction may lose what a real run reaches. The real runs come from the literal search where that is
//! possible, and are random ones on the larger rings where the reductions do most.

#[cfg(feature = "scripts")]
mod fields;
#[cfg(feature = "scripts")]
mod limits;
pub(super) mod prover;
mod snares;
mod states;
mod teamwork;
mod tripwires;

use super::decide;
use crate::concrete::sample;
use crate::effort::Tally;
use crate::program::{Goal, Instance, Program, Request, Switches};
use crate::verdict::Verdict;
use std::sync::Arc;

const RANDOM_RUNS: u64 = 600;

#[derive(Clone, Copy, Debug)]
struct Size {
    n: usize,
    f: usize,
    switches: Switches,
}

impl Size {
    fn of(self, program: Arc<dyn Program>) -> Instance {
        let request = Request { n: self.n, f: Some(self.f), switches: self.switches, ..Request::default() };
        Instance::new(program, &request).unwrap()
    }

    /// Whether a real run breaks the goal. If none does, all have been played.
    fn has_breach(self, instance: &Instance, goal: &Goal) -> bool {
        match self.n {
            3 => decide(instance, goal, None).report.verdict == Verdict::Violated,
            _ => sample(instance, goal, 0..RANDOM_RUNS, &|| false, &mut Tally::default()).unwrap().is_some(),
        }
    }
}
