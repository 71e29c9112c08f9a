//! What the adversary takes away: edges of a dynamic ring, and its own robots.

use super::event::{Act, Event, Kind};
use crate::render::words::{Words, capitalised, listed, verb};
use crate::ring::Id;
use crate::simulate::{Body, Denial, Frame, Means, Thought};
use itertools::Itertools;

pub(super) struct Absences<'a> {
    words: Words<'a>,
    /// One for each round in which a robot meets the missing edge.
    pub acts: Vec<Act>,
    /// These are always told, as a robot vanishes only once.
    pub vanishings: Vec<Event>,
    before: Vec<Body>,
}

impl<'a> Absences<'a> {
    pub fn new(words: Words<'a>) -> Absences<'a> {
        Absences { words, acts: Vec::new(), vanishings: Vec::new(), before: Vec::new() }
    }

    pub fn watch(&mut self, frame: &Frame<'_>) {
        let orders = self.words.schedule.orders(frame.round);
        let vanishing = self.before.iter().filter(|body| body.byzantine && orders.removed.contains(&body.id));
        for (node, robots) in vanishing.map(|body| (body.node, body.id)).into_group_map().into_iter().sorted() {
            let (who, vanish) = (self.words.robots(&robots), verb(robots.len(), "vanish"));
            let text = format!("Byzantine {who} {vanish} from node {node} as the round begins.");
            self.vanishings.push(Event::on(frame.round, node, Kind::Vanishing, text).about(robots));
        }
        self.acts.extend(orders.missing_edge.and_then(|edge| self.missing_edge(edge, frame)));
        self.before.clone_from(&frame.world.bodies);
    }

    fn missing_edge(&self, edge: usize, frame: &Frame<'_>) -> Option<Act> {
        let robots = |test: fn(&Thought) -> bool| -> Vec<Id> {
            frame.thoughts.iter().positions(test).map(|index| self.before[index].id).collect()
        };
        let held_back = robots(|thought| thought.held_back.is_some());
        let warned = robots(|thought| thought.saw_missing_edge && thought.held_back.is_none());
        let all = [&held_back[..], &warned].concat();
        let node = self.before.iter().find(|body| all.contains(&body.id))?.node;
        let effects = listed(
            [
                (!held_back.is_empty()).then(|| format!("{} cannot cross it", self.words.robots(&held_back))),
                (!warned.is_empty())
                    .then(|| format!("{} {} that", self.words.robots(&warned), verb(warned.len(), "see"))),
            ]
            .into_iter()
            .flatten(),
        );
        let text = format!("{} is missing: {effects}.", capitalised(&self.words.edge(edge)));
        let denials = all.iter().map(|&robot| Denial { round: frame.round, robot, means: Means::Edge }).collect();
        Some(Act::new(Event::on(frame.round, node, Kind::Edge, text.clone()).about(all), node, denials, &text))
    }
}
