//! Byzantine robots with honest followers. A walk lasts only as long as every follower keeps following.

use super::event::{Act, Event, Kind};
use super::phrases::pretending;
use crate::render::words::{self, Words, listed};
use crate::ring::{Id, Move};
use crate::simulate::{Denial, Frame, Influence, Lie, Means};
use itertools::Itertools;

const MOST_PICKUPS_LISTED: usize = 3;

pub(super) struct Walks<'a> {
    words: Words<'a>,
    /// By round: each robot that follows a Byzantine one, and that one.
    following: Vec<Vec<(Id, Id)>>,
}

struct Walk<'i> {
    first: &'i Influence,
    last_round: usize,
    /// The ID that the leader shows to its followers in place of its own.
    alias: Option<Id>,
    /// Each round that brings new followers, with those.
    pickups: Vec<(&'i Influence, Vec<Id>)>,
}

impl Walk<'_> {
    fn leader(&self) -> Id {
        self.first.culprits[0]
    }

    fn followers(&self) -> impl Iterator<Item = Id> {
        self.pickups.iter().flat_map(|(_, robots)| robots).copied()
    }
}

impl<'a> Walks<'a> {
    pub fn new(words: Words<'a>) -> Walks<'a> {
        Walks { words, following: Vec::new() }
    }

    pub fn watch(&mut self, frame: &Frame<'_>) {
        let bodies = &frame.world.bodies;
        let is_byzantine = |id: Id| bodies[bodies.partition_point(|body| body.id < id)].byzantine;
        let pairs = bodies.iter().zip(frame.thoughts).filter_map(|(body, thought)| Some((body.id, thought.leader?)));
        self.following.push(pairs.filter(|&(_, leader)| is_byzantine(leader)).collect());
    }

    /// Whether all that happens is that robots follow one culprit, which they all take for the same robot.
    pub fn is_lead(&self, influence: &Influence) -> bool {
        let Influence { round, means, culprits, effects, .. } = influence;
        let &[leader] = &culprits[..] else { return false };
        let aliases = effects.iter().map(|effect| self.alias(*round, leader, effect.robot));
        let Ok(alias) = aliases.dedup().exactly_one() else { return false };
        (*means == Means::Presence || *means == Means::Lie && alias.is_some())
            && effects.iter().all(|effect| effect.actual.thought.leader == Some(leader))
    }

    /// One act for each walk. `leads` are in the order of the run.
    pub fn acts(&self, leads: Vec<&Influence>) -> Vec<Act> {
        let phases = words::phases(self.words.schedule);
        let phase = |round: usize| phases.partition_point(|(_, rounds)| *rounds.end() < round);
        let mut walks: Vec<Walk<'_>> = Vec::new();
        for lead in leads.into_iter().sorted_by_key(|lead| lead.culprits[0]) {
            let alias = self.alias(lead.round, lead.culprits[0], lead.effects[0].robot);
            let goes_on = walks.last().is_some_and(|walk| {
                (walk.leader(), walk.first.means, walk.alias) == (lead.culprits[0], lead.means, alias)
                    && phase(walk.last_round) == phase(lead.round)
                    && (walk.last_round + 1..=lead.round).all(|round| self.keeps_all(walk, round))
            });
            let mut walk = (walks.pop_if(|_| goes_on)).unwrap_or_else(|| Walk {
                first: lead,
                last_round: lead.round,
                alias,
                pickups: Vec::new(),
            });
            let robots = lead.effects.iter().map(|effect| effect.robot);
            let new = robots.filter(|&robot| walk.followers().all(|known| known != robot)).collect_vec();
            walk.pickups.extend((!new.is_empty()).then_some((lead, new)));
            walks.push(Walk { last_round: lead.round, ..walk });
        }
        walks.iter().map(|walk| self.act(walk)).collect()
    }

    fn alias(&self, round: usize, leader: Id, reader: Id) -> Option<Id> {
        self.words.schedule.orders(round).deeds.get(&leader)?.shown_to(Some(reader)).id
    }

    fn keeps_all(&self, walk: &Walk<'_>, round: usize) -> bool {
        walk.followers().all(|robot| {
            self.following[round].binary_search(&(robot, walk.leader())).is_ok()
                && self.alias(round, walk.leader(), robot) == walk.alias
        })
    }

    fn act(&self, walk: &Walk<'_>) -> Act {
        let (first, leader, n) = (walk.first, walk.leader(), self.words.schedule.ports.len());
        let (latest, _) = walk.pickups[walk.pickups.len() - 1];
        let kind = if first.means == Means::Lie { Kind::Lie } else { Kind::Move };
        let event = Event::on(latest.round, latest.node, kind, self.sentence(walk, |node| node));
        let event = Event { rounds: first.round..=walk.last_round, ..event }.about(walk.followers().chain([leader]));
        let denials = event.rounds.clone().map(|round| Denial { round, robot: leader, means: first.means }).collect();
        Act::new(event, first.node, denials, &self.sentence(walk, |node| (node + n - first.node) % n))
    }

    /// `numbered` gives the number by which it calls a node.
    fn sentence(&self, walk: &Walk<'_>, numbered: impl Fn(usize) -> usize) -> String {
        let (words, schedule) = (self.words, self.words.schedule);
        let mut steps = (walk.first.round..=walk.last_round).map(|round| schedule.orders(round).step_of(walk.leader()));
        let end = steps.clone().fold(walk.first.node, |node, step| step.apply(node, schedule.ports.len()));
        let (start, end, waits) = (numbered(walk.first.node), numbered(end), steps.all(|step| step == Move::Stay));
        let whom = words.robots(&walk.followers().collect_vec());
        let pickups = walk.pickups.iter().enumerate().map(|(index, (lead, robots))| match words.robots(robots) {
            who if index > 0 && walk.pickups[index - 1].0.node == lead.node => format!("later {who} there"),
            who => format!("{who} on node {}", numbered(lead.node)),
        });
        let deed = match walk.pickups.len() {
            1 if waits => format!("keeps {whom} with it on node {end}"),
            _ if waits => format!("waits on node {end}, picks up {whom} at different times, and keeps them there"),
            1 if end == start => format!("leads {whom} away from node {end} and back"),
            1 => format!("leads {whom} from node {start} to node {end}"),
            2..=MOST_PICKUPS_LISTED => format!("picks up {}, and leads them to node {end}", listed(pickups)),
            _ => format!("picks up {whom} along the way, and leads them to node {end}"),
        };
        let pose = walk.alias.map(|_| pretending(words, 1, &Lie { id: walk.alias, ..Lie::default() }) + " and ");
        format!("Byzantine {} {}{deed}.", words.robots(&[walk.leader()]), pose.unwrap_or_default())
    }
}
