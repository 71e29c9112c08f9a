//! What the adversary did that mattered: lies, moves, arbitrary choices and opposed senses.

use super::influences::{self, doing};
use super::{Event, Kind, Spot};
use crate::program::Goal;
use crate::render::words::{self, Words, moving, noun};
use crate::ring::{Id, Move};
use crate::simulate::{Audit, Body, Conduct, Deed, Frame, Script};
use itertools::Itertools;
use std::cmp::Reverse;
use std::collections::HashSet;

/// Larger runs are not analysed, because that takes many replays.
const LARGEST_N: usize = 100;
const MOST_ROUNDS: usize = 20_000;
/// How many lies and choices are tested by a replay without them.
const MOST_TRIALS: usize = 24;
const MOST_EVENTS_TOLD: usize = 6;

pub(super) struct Adversary<'a> {
    script: &'a Script,
    words: Words<'a>,
    is_analysed: bool,
    acts: Vec<Act>,
    /// Each robot's move in the round before.
    last_steps: Vec<Move>,
    /// Reasons for which robots have parted. Only the first parting for each is told.
    partings: HashSet<&'static str>,
}

/// An event, with the robots whose lie or choice in that round it tells of.
pub(super) struct Act {
    pub event: Event,
    pub robots: Vec<Id>,
    /// A sentence to add if the act proves decisive.
    pub evidence: Option<String>,
}

impl<'a> Adversary<'a> {
    pub fn new(script: &'a Script) -> Adversary<'a> {
        let is_analysed = script.instance.n() <= LARGEST_N && script.instance.last_round <= MOST_ROUNDS;
        Adversary {
            script,
            words: Words::brief(script),
            is_analysed,
            acts: Vec::new(),
            last_steps: Vec::new(),
            partings: HashSet::new(),
        }
    }

    pub fn watch(&mut self, frame: &Frame<'_>) {
        if self.is_analysed {
            self.note_choices(frame);
            self.note_partings(frame);
            self.last_steps = frame.world.bodies.iter().map(|body| body.entry).collect();
        }
    }

    /// The acts that did most to bring about the outcome.
    pub fn events(mut self, audit: &Audit<'_>, remarks: &mut Vec<String>) -> Result<Vec<Event>, String> {
        if !self.is_analysed {
            remarks.push("The run is too large to work out which of the adversary's acts mattered.".to_owned());
            return Ok(Vec::new());
        }
        let breach = audit.breach();
        let horizon = breach.map_or(self.script.instance.last_round, |breach| breach.round);
        let mut acts = std::mem::take(&mut self.acts);
        acts.extend(influences::acts(self.script, self.script.influences(horizon)?));

        // The cause is likeliest to lie shortly before the first thing that went wrong.
        let first_fault = audit.broken_lemmas.first().map_or(horizon, |(it, _)| it.round.min(horizon));
        acts.sort_by_key(|act| (act.event.round() > first_fault, act.event.round().abs_diff(first_fault)));
        let mut trials = if breach.is_some() { MOST_TRIALS } else { 0 };
        let mut ranked: Vec<(bool, Event)> = Vec::new();
        for mut act in acts {
            let mut decisive = false;
            if trials > 0 && matches!(act.event.kind, Kind::Lie | Kind::Choice) {
                trials -= 1;
                decisive = self.holds_without(&act, audit.goal)?;
            }
            if decisive {
                let otherwise =
                    if act.event.kind == Kind::Lie { "Without this lie" } else { "With the default choice" };
                act.event.text += &format!("{} {otherwise} there is no violation.", act.evidence.unwrap_or_default());
            }
            ranked.push((decisive, act.event));
        }
        ranked.sort_by_key(|(decisive, _)| Reverse(*decisive));
        if let untold @ 1.. = ranked.len().saturating_sub(MOST_EVENTS_TOLD) {
            remarks.push(format!("Not told: {untold} more {} of the adversary with an effect.", noun(untold, "act")));
        }
        Ok(ranked.into_iter().take(MOST_EVENTS_TOLD).map(|(_, event)| event).collect())
    }

    fn holds_without(&self, act: &Act, goal: &Goal) -> Result<bool, String> {
        let mut script = self.script.clone();
        let Some(orders) = script.rounds.get_mut(act.event.round() - 1) else { return Ok(false) };
        for robot in &act.robots {
            orders.choices.remove(robot);
            orders.deeds.entry(*robot).and_modify(Deed::show_nothing);
        }
        script.mend_choices()?;
        Ok(script.breach(goal)?.is_none())
    }

    fn note_choices(&mut self, frame: &Frame<'_>) {
        let choosers = frame.world.honest().filter(|body| frame.choices.contains_key(&body.id));
        for (node, bodies) in choosers.into_group_map_by(|body| self.origin(body)).into_iter().sorted() {
            let conducts = bodies.iter().map(|body| (Conduct::of(body, frame.machine), body.id)).into_group_map();
            let parts = conducts
                .iter()
                .sorted_by_key(|(_, ids)| *ids)
                .map(|(conduct, ids)| format!("{} {}", self.words.robots(ids), doing(self.words, ids.len(), conduct)));
            let text = format!("The adversary decides an arbitrary choice on node {node}: {}.", { parts }.join("; "));
            self.note(frame.round, Kind::Choice, node, text, bodies.iter().map(|body| body.id).collect());
        }
    }

    /// Robots that are alike in all but their sense, and so go opposite ways. Two that merely
    /// pass each other do not count.
    fn note_partings(&mut self, frame: &Frame<'_>) {
        let turners = frame.world.bodies.iter().zip(&self.last_steps).filter(|(body, last)| body.entry != **last);
        let turners: Vec<Id> = turners.map(|(body, _)| body.id).collect();
        let movers = (frame.world.bodies.iter().zip(frame.thoughts))
            .filter(|(body, thought)| !body.byzantine && body.entry != Move::Stay && thought.follows.is_none())
            .filter(|(body, _)| !frame.choices.contains_key(&body.id));
        let alike = movers.map(|(body, thought)| {
            let goes_clockwise = body.entry == body.sense.into();
            ((self.origin(body), body.memory, thought.reason, goes_clockwise), body)
        });
        for ((node, memory, reason, _), bodies) in alike.into_group_map().into_iter().sorted() {
            let going = |step: Move| bodies.iter().filter(|body| body.entry == step).map(|body| body.id).collect_vec();
            let sides = [Move::Plus, Move::Minus].map(|step| (going(step), step));
            let one_turns = bodies.iter().any(|body| turners.contains(&body.id));
            if one_turns && sides.iter().all(|(ids, _)| !ids.is_empty()) && self.partings.insert(reason) {
                let sides = sides.map(|(ids, step)| format!("{} {}", self.words.robots(&ids), moving(ids.len(), step)));
                let state = self.words.relabelled(&frame.machine.describe(memory));
                let text = format!("opposite senses split the robots on node {node} [{state}]: {}.", sides.join("; "));
                self.note(frame.round, Kind::Senses, node, words::capitalised(&text), Vec::new());
            }
        }
    }

    fn note(&mut self, round: usize, kind: Kind, node: usize, text: String, robots: Vec<Id>) {
        self.acts.push(Act {
            event: Event::at(round, kind, Some(Spot { after_round: round - 1, node }), text),
            robots,
            evidence: None,
        });
    }

    /// The node on which `body` began the round.
    fn origin(&self, body: &Body) -> usize {
        body.entry.reversed().apply(body.node, self.script.instance.n())
    }
}
