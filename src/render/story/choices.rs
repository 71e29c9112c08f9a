//! What the adversary decides for honest robots: their arbitrary choices, and their senses of clockwise.

use super::event::{Act, Event, Kind};
use super::phrases::{doing, quoted_reason};
use crate::render::words::{Words, capitalised, listed, moving, verb};
use crate::ring::{Id, Move};
use crate::simulate::{Body, Conduct, Denial, Frame, Means, Pick};
use itertools::Itertools;
use std::collections::HashSet;

pub(super) struct Choices<'a> {
    words: Words<'a>,
    pub acts: Vec<Act>,
    before: Vec<Body>,
    /// Only the first time that these robots part for this reason is told.
    partings: HashSet<(&'static str, Vec<Id>)>,
}

impl<'a> Choices<'a> {
    pub fn new(words: Words<'a>) -> Choices<'a> {
        Choices { words, acts: Vec::new(), before: Vec::new(), partings: HashSet::new() }
    }

    pub fn watch(&mut self, frame: &Frame<'_>) {
        if frame.round > 0 {
            self.note_choices(frame);
            self.note_partings(frame);
        }
        self.before.clone_from(&frame.world.bodies);
    }

    fn note_choices(&mut self, frame: &Frame<'_>) {
        let (words, bodies) = (self.words, &frame.world.bodies);
        let choosers = frame.thoughts.iter().positions(|thought| !thought.picks.is_empty());
        let alike = choosers.into_group_map_by(|&index| {
            let (before, body, thought) = (&self.before[index], &bodies[index], &frame.thoughts[index]);
            (before.node, &thought.picks, body.entry, before.status, body.status, thought.follows, thought.leader)
        });
        for ((node, picks, ..), indices) in alike.into_iter().sorted_by_key(|(_, indices)| indices[0]) {
            let (robots, first) = (indices.iter().map(|&index| bodies[index].id).collect_vec(), indices[0]);
            let conduct = Conduct::of(&self.before[first], &bodies[first], &frame.thoughts[first], frame.machine);
            let (who, shown) = (words.robots(&robots), conduct.thought.follows.map(|id| words.ids(&[id])));
            let picked = |pick: &Pick| match *pick {
                Pick::Id(id) => words.seen(&[id]),
                Pick::Leader(id) => words.robots(&[id]),
                Pick::Dir(dir) => format!("the direction {:+}", Move::from(dir).sign()),
            };
            let (picked, doing) = (listed(picks.iter().map(picked)), doing(words, robots.len(), &conduct));
            let decides = |place: &str| format!("The adversary decides a choice {place}: {who}");
            let text = |place: &str| match (&picks[..], &shown) {
                (&[.., Pick::Leader(leader)], Some(id)) => {
                    let leader = words.robots(&[leader]);
                    format!("Several robots {place} show the ID {id}. The adversary has {who} follow {leader}.")
                }
                (&[Pick::Id(id)], _) if conduct.thought.leader == Some(id) => format!("{} {doing}.", decides(place)),
                (&[Pick::Dir(dir)], _) if conduct.step == dir.into() => format!("{} {doing}.", decides(place)),
                _ => format!("{} {} {picked}, and {doing}.", decides(place), verb(robots.len(), "pick")),
            };
            let event = Event::on(frame.round, node, Kind::Choice, text(&format!("on node {node}")))
                .about(robots.iter().copied().chain(conduct.thought.leader));
            self.note(event, node, Means::Choice, &robots, &text("somewhere"));
        }
    }

    /// Robots that are alike in all but their sense, and so go opposite ways. Two that merely
    /// pass each other do not count.
    fn note_partings(&mut self, frame: &Frame<'_>) {
        let movers = (frame.world.bodies.iter().zip(frame.thoughts).zip(&self.before))
            .filter(|((body, _), _)| !body.byzantine && body.entry != Move::Stay)
            .filter(|((_, thought), _)| thought.follows.is_none() && thought.picks.is_empty());
        let alike = movers.map(|((body, thought), before)| {
            let goes_clockwise = body.entry == body.sense.into();
            ((before.node, body.memory, thought.reason, goes_clockwise), (body.id, body.entry, before.entry))
        });
        for ((node, _, reason, _), robots) in alike.into_group_map().into_iter().sorted() {
            let going = |step: Move| robots.iter().filter(|it| it.1 == step).map(|it| it.0).collect_vec();
            let sides = [Move::Plus, Move::Minus].map(|step| (going(step), step));
            let (fewer, _) = std::cmp::min_by_key(&sides[0], &sides[1], |(ids, _)| ids.len());
            let one_turns = robots.iter().any(|(_, step, last_step)| step != last_step);
            if one_turns && !fewer.is_empty() && self.partings.insert((reason, robots.iter().map(|it| it.0).collect()))
            {
                let side =
                    |(ids, step): &(Vec<Id>, Move)| format!("{} {}", self.words.robots(ids), moving(ids.len(), *step));
                let (sides, reason) = (listed(sides.iter().map(side)), quoted_reason(self.words, reason));
                let text = capitalised(&format!("opposite senses split the robots on node {node}: {sides}{reason}."));
                let event =
                    Event::on(frame.round, node, Kind::Senses, text.clone()).about(robots.iter().map(|it| it.0));
                self.note(event, node, Means::Sense, fewer, &text);
            }
        }
    }

    fn note(&mut self, event: Event, node: usize, means: Means, robots: &[Id], gist: &str) {
        let denials = robots.iter().map(|&robot| Denial { round: event.round(), robot, means }).collect();
        self.acts.push(Act::new(event, node, denials, gist));
    }
}
