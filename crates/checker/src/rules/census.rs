//! Composition: each crowd is followed apart from the others, and a census says what may become of it.
//!
//! A view has the tracked robot, and one robot for each [team](super::deal) of one crowd. Say that a crowd has teams of
//! two and three, and that in some view the first ends with the tracked robot. If no team ever splits, that crowd may
//! bring two robots there and leave three elsewhere. The views never need the sizes, so they serve all crowds.

use crate::automaton::StateRef;
use crate::base::Refusal;
use crate::ring::Dir;
use crate::views::{Robot, Role};
use std::collections::{BTreeMap, BTreeSet};

/// How many honest robots of a crowd go to each state.
pub(super) type Teams = BTreeMap<StateRef, u8>;

/// All that a census keeps of a robot: its state, and its sense if that is known.
pub(super) type Kind = (StateRef, Option<Dir>);

/// Where a team ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Site {
    WithTracked,
    /// On the node where its crowd began.
    Origin,
    /// On the node of the team with this index.
    Beside(usize),
}

/// For the teams of a crowd, each way in which they can end.
pub(super) type Ends = BTreeMap<Vec<Role>, BTreeSet<Vec<(Site, Kind)>>>;

/// What may have become of each crowd.
pub struct Census {
    /// Each way for the tracked robot to end, with the ends of the crowds that agree with it.
    pub(super) ends: BTreeSet<(Robot, Ends)>,
    /// How a crowd may have been dealt, and the fewest liars in it: first away, then at home.
    pub(super) deals: [BTreeMap<Teams, usize>; 2],
    pub(super) crowds_away: usize,
}

pub(super) fn team(state: StateRef, is_home: bool) -> Result<Role, Refusal> {
    let state = u8::try_from(state).map_err(|_| Refusal::invalid("there are too many teams"))?;
    Ok(Role::Team { state, is_home })
}
