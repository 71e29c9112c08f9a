//! One concrete run, as plain data.

use super::Labels;
use crate::model::{Domain, IdSpace};
use crate::program::Instance;
use crate::ring::{Dir, Id, IdSet, Indices, Move};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

/// The initial configuration and all that the adversary does.
#[derive(Clone)]
pub struct Schedule {
    pub instance: Instance,
    /// Where each node's lower port leads.
    pub ports: Vec<Dir>,
    /// In ascending order of ID.
    pub robots: Vec<Placement>,
    /// `rounds[0]` is round 1. In rounds left out, Byzantine robots stay and show nothing.
    pub rounds: Vec<RoundSchedule>,
    pub labels: Labels,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// Where only the order of IDs matters, it is the robot's rank from 1, unless IDs are faked:
    /// then it may leave gaps for those.
    pub id: Id,
    pub node: usize,
    /// Never under `--crash`, where a faulty robot is one that is removed.
    pub byzantine: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RoundSchedule {
    /// The robots that crash or vanish just before this round.
    pub removed: BTreeSet<Id>,
    /// Under `--dynamic`. Edge e joins nodes e and e+1.
    pub missing_edge: Option<usize>,
    pub deeds: BTreeMap<Id, Deed>,
    /// An honest robot's arbitrary choices, in the order it makes them: a label, or +1 or -1.
    pub choices: BTreeMap<Id, Vec<i64>>,
}

/// What a Byzantine robot does in one round.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Deed {
    /// What it shows to the readers that `lies_to` leaves out.
    pub lie: Lie,
    /// By reader, under `--equivocate`.
    pub lies_to: BTreeMap<Id, Lie>,
    pub step: Move,
}

/// What a Byzantine robot shows. The default is nothing, and the first of each field's values, under its own ID.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lie {
    /// Under `--fake-ids`, the ID that it shows in place of its own.
    pub id: Option<Id>,
    pub flags: u8,
    pub heading: Move,
    pub list: IdSet,
    pub values: Indices,
}

impl Placement {
    pub fn numbered(number: usize, node: usize, byzantine: bool) -> Placement {
        Placement { id: Id::new(number), node, byzantine }
    }
}

impl Deed {
    /// What `reader` is shown, or else what all others are.
    pub fn shown_to(&self, reader: Option<Id>) -> &Lie {
        reader.and_then(|reader| self.lies_to.get(&reader)).unwrap_or(&self.lie)
    }

    pub fn lies(&self) -> impl Iterator<Item = &Lie> {
        std::iter::once(&self.lie).chain(self.lies_to.values())
    }

    pub fn lies_mut(&mut self) -> impl Iterator<Item = &mut Lie> {
        std::iter::once(&mut self.lie).chain(self.lies_to.values_mut())
    }

    /// Whether it shows anything to anyone.
    pub fn is_lying(&self) -> bool {
        self.lies().any(|lie| *lie != Lie::default())
    }

    /// Keeps the move alone.
    pub fn show_nothing(&mut self) {
        *self = Deed { step: self.step, ..Deed::default() };
    }
}

impl RoundSchedule {
    pub fn step_of(&self, robot: Id) -> Move {
        self.deeds.get(&robot).map_or(Move::Stay, |deed| deed.step)
    }

    pub fn lie_of(&self, robot: Id, reader: Option<Id>) -> Lie {
        self.deeds.get(&robot).map(|deed| deed.shown_to(reader).clone()).unwrap_or_default()
    }
}

impl Schedule {
    /// A run in which the adversary does nothing, and each ID is its own label.
    pub fn new(instance: Instance, ports: Vec<Dir>, robots: Vec<Placement>) -> Schedule {
        Schedule { instance, ports, robots, rounds: Vec::new(), labels: Labels::default() }
    }

    /// The ID that people see.
    pub fn label(&self, id: Id) -> u64 {
        self.labels.of(id)
    }

    /// Whether it is one of the instance's runs. A search that guesses a placement may guess one that is not.
    pub fn is_admissible(&self) -> bool {
        let (instance, n, switches) = (&self.instance, self.instance.n(), self.instance.switches);
        let is_unbounded = switches.fake_ids && instance.about.ids == IdSpace::Ordered;
        let exists = |id: Id| is_unbounded || id.number() <= instance.params.id_bound();
        let honest = self.robots.iter().filter(|robot| !robot.byzantine);
        let byzantine = self.robots.len() - honest.clone().count();
        let removed: BTreeSet<Id> = self.rounds.iter().flat_map(|round| &round.removed).copied().collect();
        let faulty = self.robots.iter().filter(|robot| robot.byzantine || removed.contains(&robot.id));
        let is_declared = |(field, index): (usize, u32)| match instance.about.exposure.values.get(field) {
            Some(it) if matches!(it.domain, Domain::Ids(_)) => exists(Id::new(index as usize)),
            field => field.is_some_and(|it| (index as usize) < it.domain.size(0)),
        };
        let is_allowed = |deed: &Deed| {
            (switches.equivocate || deed.lies_to.is_empty())
                && deed.lies().flat_map(|lie| lie.values.changed()).all(is_declared)
                && deed.lies().filter_map(|lie| lie.id).all(|id| switches.fake_ids && exists(id))
        };
        (self.robots.len(), self.ports.len()) == (instance.k(), n)
            && self.robots.windows(2).all(|pair| pair[0].id < pair[1].id)
            && self.robots.iter().all(|robot| robot.node < n && exists(robot.id))
            && (if switches.crash { byzantine == 0 } else { faulty.clone().all(|robot| robot.byzantine) })
            && (switches.crash || switches.vanish || removed.is_empty())
            && faulty.clone().count() <= instance.faulty()
            && !faulty.clone().any(|robot| self.is_trusted(robot.id))
            && (!switches.oriented || self.ports.iter().all_equal())
            && self.rounds.iter().filter_map(|round| round.missing_edge).all(|edge| switches.dynamic && edge < n)
            && (!instance.about.starts_gathered || honest.map(|robot| robot.node).all_equal())
            && self.rounds.iter().flat_map(|round| round.deeds.values()).all(is_allowed)
    }

    pub fn is_trusted(&self, robot: Id) -> bool {
        self.instance.is_trusted(robot, self.robots.iter().map(|robot| robot.id))
    }

    /// What the adversary does in `round`.
    pub fn orders(&self, round: usize) -> &RoundSchedule {
        static IDLE: RoundSchedule = RoundSchedule {
            removed: BTreeSet::new(),
            missing_edge: None,
            deeds: BTreeMap::new(),
            choices: BTreeMap::new(),
        };
        round.checked_sub(1).and_then(|index| self.rounds.get(index)).unwrap_or(&IDLE)
    }

    /// What `robot` is scheduled to do in `round`, if it shows anything.
    pub fn lying(&self, round: usize, robot: Id) -> Option<&Deed> {
        self.orders(round).deeds.get(&robot).filter(|deed| deed.is_lying())
    }

    /// Drops what merely spells out a default, or is about a robot that is gone already.
    pub fn tidy(&mut self) {
        let mut gone: BTreeSet<Id> = BTreeSet::new();
        for round in &mut self.rounds {
            round.removed.retain(|&robot| gone.insert(robot));
            round.deeds.retain(|&robot, deed| {
                deed.lies_mut().for_each(|lie| lie.id = lie.id.filter(|&id| id != robot));
                deed.lies_to.retain(|_, lie| *lie != deed.lie);
                *deed != Deed::default() && !gone.contains(&robot)
            });
            round.choices.retain(|_, choices| !choices.is_empty());
        }
        while self.rounds.last() == Some(&RoundSchedule::default()) {
            self.rounds.pop();
        }
    }
}
