//! Where the honest robots stand at the start and after each phase.

use super::event::{Event, Kind};
use crate::render::words::{self, Words, listed, verb};
use crate::ring::Id;
use crate::simulate::{Frame, Schedule};
use itertools::Itertools;
use std::collections::VecDeque;
use std::ops::RangeInclusive;

const MOST_GROUPS_LISTED: usize = 4;
/// A group of no more robots is always named.
const FEW: usize = 3;
const MOST_PHASES_TOLD: usize = 5;

pub(super) struct Groups<'a> {
    words: Words<'a>,
    /// The last phase is not among them: the outcome tells how it ends.
    phases_ahead: VecDeque<(String, RangeInclusive<usize>)>,
    /// Whether phases are so many that a series which regroups nobody is told in one line.
    folds: bool,
    /// The latest grouping, and the phase that first ended with it.
    latest: Option<(Vec<Vec<Id>>, String)>,
    /// Where the groups stood when last told of. A phase that changes nothing gets no line.
    told: Vec<(usize, Vec<Id>)>,
    events: Vec<Event>,
}

impl<'a> Groups<'a> {
    pub fn new(schedule: &'a Schedule) -> Groups<'a> {
        let mut phases_ahead: VecDeque<_> = words::phases(schedule).into();
        phases_ahead.pop_back();
        let folds = phases_ahead.len() > MOST_PHASES_TOLD;
        Groups {
            words: Words::brief(schedule),
            phases_ahead,
            folds,
            latest: None,
            told: Vec::new(),
            events: Vec::new(),
        }
    }

    pub fn watch(&mut self, frame: &Frame<'_>) {
        let phase = self.phases_ahead.pop_front_if(|(_, rounds)| *rounds.end() <= frame.round);
        if frame.round > 0 && phase.is_none() {
            return;
        }
        let groups = frame.world.honest().map(|body| (body.node, body.id)).into_group_map();
        let groups: Vec<(usize, Vec<Id>)> = groups.into_iter().sorted_by_key(|(_, ids)| ids[0]).collect();
        if groups == self.told {
            return;
        }
        self.told.clone_from(&groups);
        let mut text = self.describe(&groups, frame.round == 0);
        if let Some((name, _)) = phase {
            let members: Vec<Vec<Id>> = groups.into_iter().map(|(_, ids)| ids).collect();
            match &self.latest {
                Some((same, since)) if self.folds && *same == members => {
                    self.events.pop();
                    text = format!("after {name}, grouped as after {since}, {text}");
                }
                _ => {
                    text = format!("after {name}, {text}");
                    self.latest = Some((members, name));
                }
            }
        }
        self.events.push(Event::at(frame.round, Kind::Groups, None, words::capitalised(&text) + "."));
    }

    /// The start, and the last few phases.
    pub fn events(mut self) -> Vec<Event> {
        self.events.drain(1..self.events.len().saturating_sub(MOST_PHASES_TOLD).max(1));
        self.events
    }

    fn describe(&self, groups: &[(usize, Vec<Id>)], is_start: bool) -> String {
        let honest: usize = groups.iter().map(|(_, ids)| ids.len()).sum();
        let largest = groups.iter().map(|(_, ids)| ids.len()).max().unwrap_or(0);
        let be = |count: usize| match count {
            _ if is_start => verb(count, "start"),
            1 => "is".to_owned(),
            _ => "are".to_owned(),
        };
        // A robot that will crash is not an honest one, and the count takes it in until then.
        let robots = match (self.words.schedule.instance.switches.crash, is_start) {
            (true, true) => "robots",
            (true, false) => "remaining robots",
            (false, _) => "honest robots",
        };
        match groups {
            [(node, _)] if honest == 2 => format!("both {robots} {} on node {node}", be(honest)),
            [(node, _)] if honest > 2 => format!("all {honest} {robots} {} on node {node}", be(honest)),
            _ if groups.len() <= MOST_GROUPS_LISTED => {
                let is_crowd = |ids: &[Id]| ids.len() > FEW && 2 * ids.len() > honest;
                let places = groups.iter().sorted_by_key(|(_, ids)| is_crowd(ids)).enumerate();
                listed(places.map(|(index, (node, ids))| match index {
                    _ if is_crowd(ids) => format!("the other {} {robots} on node {node}", ids.len()),
                    0 => format!("{} {} on node {node}", self.words.robots(ids), be(ids.len())),
                    _ => format!("{} on node {node}", self.words.robots(ids)),
                }))
            }
            _ => format!("the {honest} {robots} {} on {} nodes, at most {largest} on one", be(2), groups.len()),
        }
    }
}
