//! Saying which robots a line or a mark stands for.

use super::axes::Axes;
use super::key::Mark;
use super::labels::Labels;
use super::shapes::{Ink, Point};
use super::strands::{Role, Strand};
use crate::render::recording::Recording;
use crate::render::story::Kind;
use crate::render::words::Words;
use crate::ring::Id;
use itertools::Itertools;
use std::collections::{BTreeSet, HashSet};

/// In a run of no more robots, each is labelled, whether or not the story names it.
const SMALL_RUN: usize = 8;
/// A larger group is counted on its line, except in a small run.
const MOST_LISTED: usize = 3;
/// More labels with pointers for one line of the story would hide the run.
const MOST_POINTERS: usize = 6;
const LONGEST_LABEL: usize = 18;

pub(super) struct Names<'a> {
    recording: &'a Recording<'a>,
    axes: Axes,
    labels: &'a mut Labels,
    drawn: &'a mut BTreeSet<Mark>,
    labelled: HashSet<Id>,
}

impl<'a> Names<'a> {
    pub fn new(
        recording: &'a Recording<'a>,
        axes: Axes,
        labels: &'a mut Labels,
        drawn: &'a mut BTreeSet<Mark>,
    ) -> Self {
        Names { recording, axes, labels, drawn, labelled: HashSet::new() }
    }

    /// Every robot that the story names gets a label: on its line if there is room, and else with a pointer.
    pub fn place(mut self, strands: &[Strand]) {
        let recording = self.recording;
        let (violation, others): (Vec<_>, Vec<_>) =
            recording.story.events.iter().partition(|event| event.kind == Kind::Violation);
        for event in violation {
            self.point_at(&event.robots, event.after_round());
        }
        self.label_strands(strands);
        for event in others {
            self.point_at(&event.robots, event.after_round());
        }
        if self.is_small() {
            self.point_at(&recording.schedule.robots.iter().map(|robot| robot.id).collect_vec(), recording.first);
        }
    }

    fn is_small(&self) -> bool {
        self.recording.schedule.robots.len() <= SMALL_RUN
    }

    fn name(&self, robots: &[Id], is_byzantine: bool) -> (String, Ink) {
        let ids = Words::brief(self.recording.schedule).ids(robots);
        if is_byzantine { (format!("B{ids}"), Ink::Byzantine) } else { (format!("R{ids}"), Ink::Honest) }
    }

    fn note(&mut self, robots: &[Id], ink: Ink) {
        self.labelled.extend(robots);
        self.drawn.extend((ink == Ink::Honest).then_some(Mark::Name));
    }

    /// Labels those of `robots` that have no label yet, where they stand after `round` or nearest to it.
    fn point_at(&mut self, robots: &[Id], round: usize) {
        let recording = self.recording;
        let round = round.clamp(recording.first, recording.last());
        let bodies = recording.frames[round - recording.first].iter().map(|cell| cell.body);
        let bodies = bodies.filter(|body| robots.contains(&body.id));
        let parties = bodies.map(|body| ((body.node, body.byzantine), body.id)).into_group_map();
        let parties = parties.into_iter().filter(|(_, party)| party.iter().any(|id| !self.labelled.contains(id)));
        let most = if self.is_small() { SMALL_RUN } else { MOST_POINTERS };
        for ((node, is_byzantine), party) in parties.sorted_by_key(|(_, party)| party[0]).take(most) {
            let (text, ink) = self.name(&party, is_byzantine);
            if text.len() <= LONGEST_LABEL || party.len() <= MOST_LISTED {
                let at = self.axes.point(round, node);
                self.labels.pointing_at(if is_byzantine { self.axes.beside(at) } else { at }, &text, ink);
                self.note(&party, ink);
            }
        }
    }

    /// Long pieces first. A short one is labelled only where no other label is near.
    fn label_strands(&mut self, strands: &[Strand]) {
        let named: HashSet<Id> = self.recording.story.events.iter().flat_map(|event| event.robots.clone()).collect();
        let length = |piece: &[Point]| piece.iter().tuple_windows().map(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1)).sum();
        let moving = strands.iter().filter(|strand| strand.role != Role::Settled);
        let pieces = moving.flat_map(|strand| strand.pieces(&self.axes).into_iter().map(move |piece| (strand, piece)));
        let pieces = pieces.map(|(strand, piece)| (length(&piece), strand, piece));
        // Where a round is too narrow to make out, labels would hide the lines that they name.
        let is_dense = self.axes.round_width() < 3.0;
        for (length, Strand { role, robots, .. }, piece) in pieces.sorted_by(|a, b| f64::total_cmp(&b.0, &a.0)) {
            let (count, is_byzantine) = (robots.len(), *role == Role::Byzantine);
            let (name, ink) = self.name(robots, is_byzantine);
            let is_wanted = is_byzantine || length >= 30.0 && robots.iter().any(|id| named.contains(id));
            let is_named = (self.is_small() || is_wanted && count <= MOST_LISTED) && name.len() <= LONGEST_LABEL;
            let text = match () {
                () if is_named => name,
                () if count == 1 => continue,
                () => format!("{}×{count}", if is_byzantine { "B" } else { "" }),
            };
            let is_news = is_named && robots.iter().any(|id| !self.labelled.contains(id));
            let clearance = if length < 40.0 && !is_news || is_dense { 36.0 } else { 2.0 };
            match self.labels.on_line(&piece, &text, ink, clearance) {
                true if is_named => self.note(robots, ink),
                true if !is_byzantine => self.drawn.extend([Mark::Count(count)]),
                _ => {}
            }
        }
    }
}
