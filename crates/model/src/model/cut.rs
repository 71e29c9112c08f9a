//! Suggestions for where a phase ends.

use std::marker::PhantomData;

/// Suggests a round after which the search should take stock and forget the nodes.
///
/// The checker finds such rounds by itself, so no algorithm needs one. It derives and proves what holds
/// after a suggested round, and takes nothing else from the suggestion.
#[derive(Clone, Debug)]
pub struct Cut<M> {
    #[doc(hidden)]
    pub after_round: usize,
    memory: PhantomData<M>,
}

impl<M> Cut<M> {
    /// After `round`, all honest robots should be on one node and have `memory`.
    pub fn gathered(round: usize, memory: M) -> Cut<M> {
        drop(memory);
        Cut { after_round: round, memory: PhantomData }
    }

    /// After `round`, every honest robot should have `memory` and be on a node with one of the robots
    /// 1..=`leaders`, honest or not.
    pub fn with_leaders(round: usize, leaders: usize, memory: M) -> Cut<M> {
        let _ = leaders;
        Cut::gathered(round, memory)
    }
}
