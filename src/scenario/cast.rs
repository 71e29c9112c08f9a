//! The `robots` of a scenario, and the IDs that programs see for the labels in it.

use super::json::Json;
use crate::model::IdSpace;
use crate::program::Instance;
use crate::ring::{Id, narrow};
use crate::simulate::{Labels, Placement};
use std::collections::BTreeMap;

/// The most distinct IDs in one file, faked ones included.
const MOST_IDS: usize = 20_000;

pub(super) struct Cast<'a> {
    pub instance: &'a Instance,
    /// By label.
    robots: BTreeMap<u64, Placement>,
    /// Where only the order of IDs matters: the rank of every label met so far, as of the last [`Cast::rank`].
    ranks: BTreeMap<u64, Id>,
}

impl<'a> Cast<'a> {
    pub fn read(field: Json<'_>, instance: &'a Instance) -> Result<Cast<'a>, String> {
        let (items, k) = (field.list("`robots`")?, instance.k());
        if items.len() != k {
            let size = if instance.switches.k.is_some() { "k" } else { "n" };
            return Err(field.error(format_args!("`robots` lists {} robots, but {size} = {k}", items.len())));
        }
        let mut cast = Cast { instance, robots: BTreeMap::new(), ranks: BTreeMap::new() };
        for item in items {
            let (label, robot) = cast.read_robot(item)?;
            cast.check_against_earlier(label, &robot).map_err(|cause| item.error(cause))?;
            cast.robots.insert(label, robot);
        }
        cast.rank();
        match cast.robots.iter().find(|(_, robot)| robot.byzantine && cast.is_trusted(robot.id)) {
            Some((label, _)) => Err(field.error(format_args!("robot {label} is trusted, so it cannot be Byzantine"))),
            None => Ok(cast),
        }
    }

    pub fn is_trusted(&self, robot: Id) -> bool {
        self.instance.is_trusted(robot, self.robots.values().map(|robot| robot.id))
    }

    pub fn robot(&self, label: u64) -> Option<Placement> {
        self.robots.get(&label).copied()
    }

    /// Any ID of the algorithm's ID space. That of a label met for the first time is provisional.
    pub fn any_id(&mut self, field: Json<'_>, what: &str) -> Result<Id, String> {
        let label: u64 = field.natural(what)?;
        let (name, highest) = (self.instance.about.name, self.instance.params.id_bound());
        if self.instance.about.ids == IdSpace::Ordered {
            let id = *self.ranks.entry(label).or_insert(Id::new(1));
            let too_many = || field.error(format_args!("the file has more than the limit of {MOST_IDS} distinct IDs"));
            (self.ranks.len() <= MOST_IDS).then_some(id).ok_or_else(too_many)
        } else if (1..=highest as u64).contains(&label) {
            Ok(Id::new(narrow(label)))
        } else {
            Err(field.error(format_args!("ID {label} is out of range: {name} has IDs in 1..{highest}")))
        }
    }

    /// Makes the ID of every label met so far final. Returns whether one changed.
    pub fn rank(&mut self) -> bool {
        let mut changed = false;
        for ((label, id), rank) in self.ranks.iter_mut().zip(1..) {
            changed |= std::mem::replace(id, Id::new(rank)) != *id;
            self.robots.entry(*label).and_modify(|robot| robot.id = *id);
        }
        changed
    }

    pub fn finish(self) -> (Vec<Placement>, Labels) {
        (self.robots.into_values().collect(), self.ranks.into_iter().map(|(label, id)| (id, label)).collect())
    }

    fn read_robot(&mut self, item: Json<'_>) -> Result<(u64, Placement), String> {
        let fields = item.fields("a robot", &["id", "node", "byzantine"])?;
        let (id_field, node_field, n) = (fields.required("id")?, fields.required("node")?, self.instance.n());
        let (label, id) = (id_field.natural("`id`")?, self.any_id(id_field, "`id`")?);
        let node = node_field.integer("`node`")?;
        let node = usize::try_from(node).ok().filter(|&node| node < n).ok_or_else(|| {
            node_field.error(format_args!("robot {label} is on node {node}, off the ring: the nodes are 0..{}", n - 1))
        })?;
        let byzantine = fields.optional("byzantine").map_or(Ok(false), |flag| flag.boolean("`byzantine`"))?;
        Ok((label, Placement { id, node, byzantine }))
    }

    /// `f = 2`, or the switch that takes its place.
    pub fn fault_bound(&self) -> String {
        let name = if self.instance.switches.faulty.is_some() { "faulty" } else { "f" };
        format!("{name} = {}", self.instance.faulty())
    }

    fn check_against_earlier(&self, label: u64, robot: &Placement) -> Result<(), String> {
        let instance = self.instance;
        if self.robots.contains_key(&label) {
            return Err(format!("duplicate ID {label}: each robot needs its own"));
        }
        if robot.byzantine && instance.switches.crash {
            return Err(format!(
                "robot {label} cannot be Byzantine under `crash`: list it in `crashed` of the first round that it misses"
            ));
        }
        if robot.byzantine && self.robots.values().filter(|other| other.byzantine).count() == instance.faulty() {
            return Err(format!("robot {label} makes more Byzantine robots than {}", self.fault_bound()));
        }
        match self.robots.iter().find(|(_, other)| !other.byzantine) {
            Some((first, other)) if instance.about.starts_gathered && !robot.byzantine && other.node != robot.node => {
                Err(format!(
                    "{} needs all honest robots to start on one node, but robot {first} is on node {} and robot \
                     {label} on node {}",
                    instance.about.name, other.node, robot.node
                ))
            }
            _ => Ok(()),
        }
    }
}
