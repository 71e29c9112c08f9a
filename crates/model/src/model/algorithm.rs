//! The trait that an algorithm's author implements.

use super::{About, Action, Cut, Lemma, Params, Shown, View};
use std::fmt::Debug;
use std::hash::Hash;

/// One robot's program. The simulator runs this code, and the checker compiles it to an automaton.
///
/// Every method must be a pure function of its arguments and of the view's answers: the checker
/// runs a step on every answer that a view could give, and remembers the results.
///
/// The checker derives where phases end and which IDs matter, and the `explain` command prints them.
/// [`named_ids`](Self::named_ids) and [`cuts`](Self::cuts) are suggestions that no algorithm needs.
/// A false one may cost time, but never yields "holds".
pub trait Algorithm: Send + Sync + 'static {
    /// A robot's private memory, `Default` before round 1.
    ///
    /// Memories that behave alike are merged, but each is listed first, as the checker cannot look into
    /// the type. Many counts that are kept after their last use can make a program too large to compile:
    /// clear them, or make the memory an enum by phase.
    type Memory: Clone + Default + Debug + Eq + Hash + 'static;

    /// The name, options and assumptions.
    fn about(&self) -> About;

    /// The round by whose end every honest robot must have terminated, and the goal must be met.
    fn last_round(&self, params: &Params) -> usize;

    /// One round: read the view, update the memory, decide.
    fn step(&self, params: &Params, memory: &mut Self::Memory, view: &mut View<'_>) -> Action;

    /// What others read of a robot that starts a round with this memory.
    fn shown(&self, _memory: &Self::Memory) -> Shown {
        Shown::nothing()
    }

    /// The most Byzantine robots that the algorithm claims to tolerate.
    fn claimed_f(&self, n: usize) -> usize {
        n - 1
    }

    /// A few words on this memory, for traces.
    fn describe(&self, memory: &Self::Memory) -> String {
        format!("{memory:?}")
    }

    /// The fields of a script's memory, where its own `describe` speaks in their place.
    #[doc(hidden)]
    fn undescribed_fields(&self, _memory: &Self::Memory) -> Option<String> {
        None
    }

    /// The phases in order, for traces and `explain`.
    fn phases(&self, _params: &Params) -> Vec<Phase> {
        Vec::new()
    }

    /// Suggests that the program tells only IDs 1..=k apart, and treats the rest by rank and count alone.
    /// It is read for round 1, and only if the program is searched without an automaton.
    fn named_ids(&self, params: &Params, _round: usize) -> usize {
        params.id_bound()
    }

    /// Suggests rounds at which a phase ends, besides those that the checker finds.
    fn cuts(&self, _params: &Params) -> Vec<Cut<Self::Memory>> {
        Vec::new()
    }

    /// Claims that `verify` and `check --lemma` can check, and that traces report when they break.
    fn lemmas(&self, _params: &Params) -> Vec<Lemma<Self::Memory>> {
        Vec::new()
    }
}

/// A named stretch of rounds. It lasts until the next phase begins.
#[derive(Clone, Debug)]
pub struct Phase {
    #[doc(hidden)]
    pub name: String,
    #[doc(hidden)]
    pub first_round: usize,
}

impl Phase {
    /// The phase `name`, which begins with `first_round`.
    pub fn new(name: impl Into<String>, first_round: usize) -> Phase {
        Phase { name: name.into(), first_round }
    }
}
