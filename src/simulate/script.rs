//! One concrete run, as plain data.

use crate::program::Instance;
use crate::ring::{Dir, Id, IdSet, Move};
use itertools::Itertools;
use std::collections::BTreeMap;

/// The initial configuration and all that the adversary does.
#[derive(Clone)]
pub(crate) struct Script {
    pub instance: Instance,
    /// Where each node's lower port leads.
    pub ports: Vec<Dir>,
    /// In ascending order of ID.
    pub robots: Vec<Placement>,
    /// `rounds[0]` is round 1. In rounds left out, Byzantine robots stay and show nothing.
    pub rounds: Vec<RoundScript>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Placement {
    /// What programs see. Where only the order of IDs matters, it is the rank of `label`, from 1.
    pub id: Id,
    /// The ID that people see.
    pub label: u64,
    pub node: usize,
    pub byzantine: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct RoundScript {
    pub deeds: BTreeMap<Id, Deed>,
    /// An honest robot's arbitrary choices, in the order it makes them: a label, or +1 or -1.
    pub choices: BTreeMap<Id, Vec<i64>>,
}

/// What a Byzantine robot does in one round.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Deed {
    pub lie: Lie,
    pub step: Move,
}

/// What a Byzantine robot shows. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lie {
    pub flags: u8,
    pub heading: Move,
    pub list: IdSet,
}

impl Placement {
    /// A robot whose label is its ID.
    pub fn numbered(number: usize, node: usize, byzantine: bool) -> Placement {
        Placement { id: Id::new(number), label: number as u64, node, byzantine }
    }
}

impl Script {
    /// The ID that people see.
    pub fn label(&self, id: Id) -> u64 {
        let found = self.robots.binary_search_by_key(&id, |robot| robot.id);
        found.map_or(id.number() as u64, |index| self.robots[index].label)
    }

    /// Whether it starts from one of the instance's initial configurations. A search that guesses a
    /// placement may guess one that is not.
    pub fn is_admissible(&self) -> bool {
        let (instance, n) = (&self.instance, self.instance.n());
        let honest = self.robots.iter().filter(|robot| !robot.byzantine);
        (self.robots.len(), self.ports.len()) == (n, n)
            && self.robots.windows(2).all(|pair| pair[0].id < pair[1].id)
            && self.robots.iter().all(|robot| robot.node < n && robot.id.number() <= instance.params.id_bound())
            && n - honest.clone().count() <= instance.f()
            && (!instance.about.starts_gathered || honest.map(|robot| robot.node).all_equal())
    }

    /// What the adversary does in `round`.
    pub fn orders(&self, round: usize) -> &RoundScript {
        static IDLE: RoundScript = RoundScript { deeds: BTreeMap::new(), choices: BTreeMap::new() };
        round.checked_sub(1).and_then(|index| self.rounds.get(index)).unwrap_or(&IDLE)
    }

    /// What `robot` is scripted to show in `round`, unless that is nothing.
    pub fn lie(&self, round: usize, robot: Id) -> Option<&Lie> {
        self.orders(round).deeds.get(&robot).map(|deed| &deed.lie).filter(|&lie| *lie != Lie::default())
    }

    /// Drops what merely spells out a default.
    pub fn tidy(&mut self) {
        for round in &mut self.rounds {
            round.deeds.retain(|_, deed| *deed != Deed::default());
            round.choices.retain(|_, choices| !choices.is_empty());
        }
        while self.rounds.last() == Some(&RoundScript::default()) {
            self.rounds.pop();
        }
    }
}
