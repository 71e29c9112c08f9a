//! The properties of a run, of which each aim has a few.

use crate::model::{Aim, Status};

/// In order of precedence within a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    NoDoubleSettle,
    RoundBound,
    Dispersion,
    Gathering,
    Exploration,
}

/// What properties ask of where the honest robots are. Each is true if that may be so.
#[derive(Clone, Copy)]
pub struct Layout {
    /// Two settled ones share a node.
    pub collision: bool,
    /// They are not all on one node.
    pub is_scattered: bool,
    /// Some node has never held one.
    pub has_unvisited: bool,
}

impl Layout {
    /// Of which nothing is known.
    pub const UNKNOWN: Layout = Layout { collision: true, is_scattered: true, has_unvisited: true };
}

impl Property {
    pub const ALL: [Property; 5] = [
        Property::NoDoubleSettle,
        Property::RoundBound,
        Property::Dispersion,
        Property::Gathering,
        Property::Exploration,
    ];

    /// Those that make up `aim`, in order of precedence.
    pub fn of(aim: Aim) -> &'static [Property] {
        match aim {
            Aim::Dispersion => &[Property::NoDoubleSettle, Property::RoundBound, Property::Dispersion],
            Aim::Gathering => &[Property::RoundBound, Property::Gathering],
            Aim::Exploration => &[Property::RoundBound, Property::Exploration],
            Aim::Lemmas => &[Property::RoundBound],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Property::NoDoubleSettle => "no-double-settle",
            Property::RoundBound => "round-bound",
            Property::Dispersion => "dispersion",
            Property::Gathering => "gathering",
            Property::Exploration => "exploration",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Property::NoDoubleSettle => "after no round are two honest robots settled on one node",
            Property::RoundBound => "every honest robot has terminated by the end of the last round",
            Property::Dispersion => "at the end all honest robots have settled and terminated, each on its own node",
            Property::Gathering => "at the end all honest robots are on one node",
            Property::Exploration => "by the end every node has held an honest robot",
        }
    }

    /// Whether a state breaks the property. `statuses` lists the honest robots.
    pub fn is_broken(self, is_last_round: bool, layout: Layout, mut statuses: impl Iterator<Item = Status>) -> bool {
        match self {
            Property::NoDoubleSettle => layout.collision,
            Property::RoundBound => is_last_round && statuses.any(|status| !status.terminated),
            Property::Dispersion => {
                is_last_round && (layout.collision || statuses.any(|status| !(status.terminated && status.settled)))
            }
            Property::Gathering => is_last_round && layout.is_scattered,
            Property::Exploration => is_last_round && layout.has_unvisited,
        }
    }
}
