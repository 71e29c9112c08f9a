//! The three properties of a run.

use super::find_name;
use crate::model::Status;

/// In order of precedence within a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    NoDoubleSettle,
    RoundBound,
    Dispersion,
}

impl Property {
    pub const ALL: [Property; 3] = [Property::NoDoubleSettle, Property::RoundBound, Property::Dispersion];

    pub fn name(self) -> &'static str {
        match self {
            Property::NoDoubleSettle => "no-double-settle",
            Property::RoundBound => "round-bound",
            Property::Dispersion => "dispersion",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Property::NoDoubleSettle => "after no round are two honest robots settled on one node",
            Property::RoundBound => "every honest robot has terminated by the end of the last round",
            Property::Dispersion => "at the end all honest robots have settled and terminated, each on its own node",
        }
    }

    pub fn parse(name: &str) -> Result<Property, String> {
        find_name("property", name, Property::ALL.map(|property| (property.name(), property)))
    }

    /// Whether a state breaks the property. `statuses` lists the honest robots; `collision` says
    /// whether two settled ones share a node.
    pub fn is_broken(self, is_last_round: bool, collision: bool, mut statuses: impl Iterator<Item = Status>) -> bool {
        match self {
            Property::NoDoubleSettle => collision,
            Property::RoundBound => is_last_round && statuses.any(|status| !status.terminated),
            Property::Dispersion => {
                is_last_round && (collision || statuses.any(|status| !(status.terminated && status.settled)))
            }
        }
    }
}
