//! What a robot of `opt` remembers.

use super::RootedMemory;
use crate::{Id, Way};

/// The memory of [`Opt`](super::Opt).
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct OptMemory(pub(crate) State);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum State {
    // Sub-phase 1.
    #[default]
    Start,
    Following(Id),
    // Sub-phase 2.
    Grouped,
    WithRobotOne,
    SmallGroup,
    Searching(Subgroup),
    // Sub-phase 3.
    Member,
    Waiting,
    Joined(Way),
    // Phase 2.
    Dispersing(RootedMemory),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subgroup {
    LL,
    LU,
    UL,
    UU,
}
