//! The steps of a proof by views, as a certificate holds them.

use crate::automaton::StateRef;
use crate::base::Set;
use crate::views::{View, WitnessHint};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    Invariant(Invariant),
    /// Some of these IDs is that of an honest robot. Each case is for the runs in which its ID is the first such.
    Cases(Vec<Case>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub honest: u8,
    pub steps: Vec<Invariant>,
}

/// Views for each of a series of rounds, such that each view's successors are among the next round's.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Invariant {
    pub rule: Rule,
    /// The first layer is for the time after this round.
    pub from: usize,
    pub layers: Vec<Layer>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Layer {
    /// As bits, the IDs after which an interval of IDs may end.
    pub boundaries: Set,
    pub views: Vec<View>,
}

/// Which robots the views of an invariant are about, and so what it shows.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Rule {
    /// Each honest robot, perhaps with witnesses, and any two.
    Pairs { witnesses: Vec<WitnessHint> },
    /// Each honest robot, together with one landmark. In the end each is with a robot whose ID is among the `hosts`.
    Landmark { landmark: Landmark, hosts: Option<Set> },
    /// All honest robots: each in one block of IDs from the start if `named`, and with all the Byzantine ones if `liars`.
    Everyone { named: bool, liars: bool },
    /// Any two honest robots that begin on one node. They end on one node too.
    Together,
    /// Any `arity` honest robots that begin on one node and go to distinct states, and any one that begins with the
    /// `tracked` robot. One of them ends in the `class`.
    Teams { tracked: u8, arity: u8, class: Vec<StateRef> },
    /// The `tracked` robot, with one robot of each of up to `arity` teams of one crowd, or with two of one team. With
    /// `drift`, the crowds must agree on how far the tracked robot has come.
    Census { tracked: u8, arity: u8, drift: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Landmark {
    /// The honest robot of the current case.
    Case,
    /// The same. Every view also holds the *companions* with these IDs, which must be honest in every run.
    CaseWith(Set),
    /// Any robot of the quorum that is known for the first round.
    Quorum,
    /// Any honest robot. They are a quorum that needs no proof.
    Anyone,
    /// The first robot of a core. Every view also holds the rest of that core, as companions.
    Core(Core),
}

/// A few robots of each kind, from the census that is known for the first round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Core {
    /// It has so many of each kind on the node of the tracked robot, or all that there are.
    pub near: u8,
    /// Likewise in each other crowd.
    pub far: u8,
    /// Whether views keep the tracked robot if it is Byzantine, even when nobody follows it.
    pub liar: bool,
}

impl Rule {
    /// The highest arity.
    pub const MOST_TEAMS: u8 = 16;
}

impl Invariant {
    /// The last layer is for the time after this round.
    pub fn to(&self) -> usize {
        self.from.saturating_add(self.layers.len()).saturating_sub(1)
    }
}
