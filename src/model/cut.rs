//! Declared facts about phase boundaries.

/// A claim that after some round every honest robot has the same memory and an empty list, has neither settled nor
/// terminated, and stands in a simple formation.
///
/// The explorer proves the claim, then starts the next phase from every state that meets it. Senses
/// and entry ports do not survive a cut: if the next phase uses one, the explorer does without the cut.
#[derive(Clone, Debug)]
pub struct Cut<M> {
    pub(crate) info: CutInfo,
    pub(crate) memory: M,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CutInfo {
    pub after_round: usize,
    pub formation: Formation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Formation {
    /// No constraint: the start of most algorithms.
    Anywhere,
    Gathered,
    /// Each honest robot shares a node with one of the robots 1..=k, or is one of them.
    WithLeaders(usize),
}

impl<M> Cut<M> {
    /// After `round`, all honest robots are on one node and have `memory`.
    pub fn gathered(round: usize, memory: M) -> Cut<M> {
        Cut { info: CutInfo { after_round: round, formation: Formation::Gathered }, memory }
    }

    /// After `round`, every honest robot has `memory` and is on a node with one of the robots
    /// 1..=`leaders`, honest or not.
    pub fn with_leaders(round: usize, leaders: usize, memory: M) -> Cut<M> {
        Cut { info: CutInfo { after_round: round, formation: Formation::WithLeaders(leaders) }, memory }
    }
}
