//! A run in a form that is cheap to copy, and that is still a run after any edit.

use super::conduct::Conduct;
use crate::ring::{Dir, Id, IdSet, Move, narrow};
use crate::simulate::{Adversary, Lie, Placement, Schedule};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Candidate {
    pub ports: Vec<Dir>,
    /// In ascending order. They are apart from the roles, so that two robots can swap IDs.
    pub ids: Vec<Id>,
    pub roles: Vec<Role>,
    /// The picks that robots prefer in a round, in the order they make them.
    pub picks: Rc<BTreeMap<(usize, Id), Vec<i64>>>,
    /// By round, from round 0. It is empty unless the ring is dynamic.
    pub missing_edges: Vec<Option<usize>>,
}

#[derive(Clone)]
pub(super) enum Role {
    Honest(Honest),
    Byzantine(Rc<Conduct>),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Honest {
    pub start: usize,
    /// Its pick where [`Candidate::picks`] has none: the first ID from this one on, and the direction of its sign.
    pub favourite: i64,
    /// The round before which it crashes.
    pub crash: Option<usize>,
}

impl Role {
    pub fn is_byzantine(&self) -> bool {
        matches!(self, Role::Byzantine(_))
    }

    pub fn start(&self) -> usize {
        match self {
            Role::Honest(honest) => honest.start,
            Role::Byzantine(conduct) => conduct.node_after(0),
        }
    }

    pub fn start_at(&mut self, node: usize) {
        match self {
            Role::Honest(honest) => honest.start = node,
            Role::Byzantine(conduct) => Rc::make_mut(conduct).start_at(node),
        }
    }
}

impl Candidate {
    /// The rounds of `schedule` up to `horizon`.
    pub fn of(schedule: &Schedule, horizon: usize) -> Candidate {
        let n = schedule.ports.len();
        let role = |robot: &Placement| {
            let removal = (1..=horizon).find(|&round| schedule.orders(round).removed.contains(&robot.id));
            if !robot.byzantine {
                return Role::Honest(Honest { start: robot.node, favourite: 0, crash: removal });
            }
            let deeds = (0..=horizon).map(|round| schedule.orders(round).deeds.get(&robot.id));
            let path = deeds.clone().scan(robot.node, |node, deed| {
                *node = deed.map_or(*node, |deed| deed.step.apply(*node, n));
                Some(*node)
            });
            let mut conduct = Conduct::along(n, path);
            conduct.vanishes = removal;
            for (round, deed) in deeds.enumerate().filter_map(|(round, deed)| Some((round, deed?))) {
                if deed.is_lying() {
                    conduct.show(round..=round, deed.clone());
                }
            }
            Role::Byzantine(Rc::new(conduct))
        };
        let picks = (1..=horizon).flat_map(|round| {
            schedule.orders(round).choices.iter().map(move |(&robot, picks)| ((round, robot), picks.clone()))
        });
        let rounds = (0..=horizon).filter(|_| schedule.instance.switches.dynamic);
        Candidate {
            missing_edges: rounds.map(|round| schedule.orders(round).missing_edge).collect(),
            ports: schedule.ports.clone(),
            ids: schedule.robots.iter().map(|robot| robot.id).collect(),
            roles: schedule.robots.iter().map(role).collect(),
            picks: Rc::new(picks.collect()),
        }
    }

    pub fn placements(&self) -> Vec<Placement> {
        let place = |(&id, role): (&Id, &Role)| Placement { id, node: role.start(), byzantine: role.is_byzantine() };
        self.ids.iter().zip(&self.roles).map(place).collect()
    }

    pub fn adversary(&self, round: usize) -> impl Adversary {
        Playing { candidate: self, round, picked: None }
    }
}

struct Playing<'a> {
    candidate: &'a Candidate,
    round: usize,
    /// The last robot that picked, and how often it had before. Robots act one after another.
    picked: Option<(Id, usize)>,
}

impl Playing<'_> {
    fn role(&self, robot: Id) -> &Role {
        &self.candidate.roles[self.candidate.ids.partition_point(|&id| id < robot)]
    }

    fn preference(&mut self, robot: Id) -> i64 {
        let earlier = self.picked.filter(|&(last, _)| last == robot).map_or(0, |(_, earlier)| earlier + 1);
        self.picked = Some((robot, earlier));
        let favourite = if let Role::Honest(honest) = self.role(robot) { honest.favourite } else { 0 };
        self.candidate.picks.get(&(self.round, robot)).and_then(|picks| picks.get(earlier)).map_or(favourite, |&it| it)
    }
}

impl Adversary for Playing<'_> {
    fn removes(&mut self, robot: Id) -> bool {
        match self.role(robot) {
            Role::Honest(honest) => honest.crash == Some(self.round),
            Role::Byzantine(conduct) => conduct.vanishes == Some(self.round),
        }
    }

    fn missing_edge(&mut self) -> Option<usize> {
        self.candidate.missing_edges[self.round]
    }

    fn step(&mut self, robot: Id) -> Move {
        if let Role::Byzantine(conduct) = self.role(robot) { conduct.step(self.round) } else { Move::Stay }
    }

    fn lie(&mut self, robot: Id, reader: Option<Id>) -> Lie {
        match self.role(robot) {
            Role::Byzantine(conduct) => conduct.shows(self.round).shown_to(reader).clone(),
            Role::Honest(_) => Lie::default(),
        }
    }

    fn choose_id(&mut self, robot: Id, among: &IdSet) -> Id {
        let wanted = narrow(self.preference(robot).unsigned_abs());
        among.iter().find(|id| id.number() >= wanted).or(among.iter().next()).expect("there are IDs to pick from")
    }

    fn choose_dir(&mut self, robot: Id) -> Dir {
        if self.preference(robot) < 0 { Dir::Minus } else { Dir::Plus }
    }
}
