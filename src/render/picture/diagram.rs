//! Laying out a recording as a space-time diagram.

use super::axes::Axes;
use super::figure::{Caption, Width};
use super::key::{self, Mark};
use super::labels::Labels;
use super::names::Names;
use super::shapes::{Pen, Picture, Point, Shape};
use super::story;
use super::strands::{Role, Strand, strands};
use crate::render::recording::Recording;
use crate::render::story::{Event, Kind};
use crate::render::words;
use itertools::Itertools;
use std::collections::BTreeSet;

/// The caption gives the whole name of a lemma.
const LONGEST_NAME: usize = 24;

pub(in crate::render) struct Diagram {
    pub(super) picture: Picture,
    pub axes: Axes,
    pub callouts: Vec<Callout>,
}

/// The label that refers to a line of the story. The page makes a button of it.
#[derive(serde::Serialize)]
pub(in crate::render) struct Callout {
    number: usize,
    centre: Point,
    /// Half its width.
    reach: f64,
}

/// Without a `width`, a small run gets that of a column, and a large one that of a page.
pub(in crate::render) fn diagram(recording: &Recording<'_>, caption: Caption, width: Option<Width>) -> Diagram {
    let suited = || Width::suited_to(recording.frames.len() - 1, recording.schedule.instance.n());
    let width = width.unwrap_or_else(suited).pixels;
    let axes = Axes::new(recording, width);
    let (shapes, labels) = (axes.shapes(recording), Labels::new(axes));
    let mut sketch = Sketch { recording, axes, shapes, labels, drawn: BTreeSet::new() };
    let strands = strands(recording);
    sketch.draw_missing_edges();
    sketch.draw_strands(&strands);
    sketch.mark_robots();
    let callouts = sketch.mark_events();
    Names::new(recording, axes, &mut sketch.labels, &mut sketch.drawn).place(&strands);

    let mut picture = Picture { width, height: axes.bottom + 24.0, shapes: sketch.shapes };
    picture.shapes.extend(sketch.labels.shapes);
    key::add_key(&mut picture, &sketch.drawn);
    if caption == Caption::Story {
        story::add_story(&mut picture, recording);
    }
    Diagram { picture, axes, callouts }
}

struct Sketch<'a> {
    recording: &'a Recording<'a>,
    axes: Axes,
    shapes: Vec<Shape>,
    labels: Labels,
    drawn: BTreeSet<Mark>,
}

impl Sketch<'_> {
    fn draw(&mut self, mark: Mark, shapes: impl IntoIterator<Item = Shape>) {
        self.drawn.insert(mark);
        self.shapes.extend(shapes);
    }

    /// A bar between the rows of its ends, for as long as it is missing.
    fn draw_missing_edges(&mut self) {
        let (recording, axes) = (self.recording, self.axes);
        let rounds =
            (recording.first + 1..=recording.last()).chunk_by(|&it| recording.schedule.orders(it).missing_edge);
        for (edge, rounds) in rounds.into_iter().filter_map(|(edge, it)| Some((edge?, it.minmax().into_option()?))) {
            let above = |round: usize| {
                let (x, y) = axes.point(round, edge);
                (x, y - axes.node_height() / 2.0)
            };
            self.draw(Mark::MissingEdge, [Shape::line(above(rounds.0 - 1), above(rounds.1), Pen::MISSING_EDGE)]);
        }
    }

    fn draw_strands(&mut self, strands: &[Strand]) {
        for strand in strands {
            let (mark, pen) = match (strand.role, strand.robots.len()) {
                (Role::Settled, _) => (Mark::Settled, Pen::SETTLED),
                (Role::Active, 1) => (Mark::Honest, Pen::honest(1)),
                (Role::Active, count) => (Mark::Together, Pen::honest(count)),
                (Role::Byzantine, _) => (Mark::Byzantine, Pen::BYZANTINE),
            };
            for points in strand.pieces(&self.axes) {
                if strand.role != Role::Settled {
                    self.labels.avoid_line(&points);
                }
                self.draw(mark, [Shape::Line { points, pen }]);
            }
        }
    }

    fn mark_robots(&mut self) {
        let recording = self.recording;
        let key_lies = recording.story.events.iter().filter(|event| event.kind == Kind::Lie);
        let key_lies = key_lies.filter_map(|event| event.spot).map(|spot| (spot.after_round, spot.node)).collect_vec();
        let mut last_mark: Vec<f64> = vec![f64::MIN; recording.schedule.robots.len()];
        for ((before, after), round) in recording.frames.iter().tuple_windows().zip(recording.first + 1..) {
            for (robot, (before, after)) in before.iter().zip(after).enumerate() {
                // A lie is read where the round begins. Marks that would overlap are thinned out.
                let at = self.axes.beside(self.axes.point(round - 1, before.body.node));
                if after.body.byzantine && !after.shows.is_empty() && at.0 - last_mark[robot] > 7.0 {
                    last_mark[robot] = at.0;
                    if !key_lies.contains(&(round - 1, before.body.node)) {
                        self.draw(Mark::Lie, [Shape::lie(at, false)]);
                    }
                }
                if after.body.removed && !before.body.removed {
                    let at = self.axes.point(round - 1, before.body.node);
                    self.labels.avoid_mark(at);
                    self.draw(if after.body.byzantine { Mark::Vanishing } else { Mark::Crash }, Shape::crash(at));
                }
                if after.body.status.settled && !before.body.status.settled {
                    let at = self.axes.point(round, after.body.node);
                    self.labels.avoid_line(&[(at.0 - 3.0, at.1), (at.0 + 3.0, at.1)]);
                    self.draw(Mark::Settles, [Shape::settling(at)]);
                }
            }
        }
    }

    fn mark_events(&mut self) -> Vec<Callout> {
        let mut callouts: Vec<(usize, Point, String)> = Vec::new();
        for (number, event) in self.recording.story.numbered_events() {
            if let Some(number) = number
                && let Some(target) = self.mark_event(event)
            {
                let name = match event.kind {
                    Kind::Crash => "crash",
                    Kind::Vanishing => "vanishes",
                    Kind::Edge => "edge",
                    Kind::Lie => "lie",
                    Kind::Choice => "choice",
                    Kind::Senses => "split",
                    Kind::Lemma => "lemma fails",
                    Kind::Violation => self.recording.story.breach.map_or("", |breach| breach.name),
                    Kind::Move | Kind::Groups | Kind::Holds => "",
                };
                let name = words::clipped(name, LONGEST_NAME);
                let text = if name.is_empty() { number.to_string() } else { format!("{number}: {name}") };
                callouts.push((number, target, text));
            }
        }
        let place = |(number, target, text): (usize, Point, String)| {
            let (centre, reach) = self.labels.callout(target, &text);
            Callout { number, centre, reach }
        };
        // The violation is last, and gets the first pick of a place.
        callouts.into_iter().rev().map(place).collect()
    }

    /// Returns the point for its callout, unless the event is outside the diagram.
    fn mark_event(&mut self, event: &Event) -> Option<Point> {
        let axes = self.axes;
        let after_round = Some(event.after_round()).filter(|&it| axes.covers(it))?;
        let Some(spot) = event.spot else {
            let x = axes.point(after_round, 0).0;
            self.draw(Mark::Lemma, [Shape::line((x, axes.top), (x, axes.bottom), Pen::LEMMA)]);
            return Some((x, axes.top + (axes.bottom - axes.top) / 6.0));
        };
        let mut at = axes.point(after_round, spot.node);
        match event.kind {
            Kind::Violation => self.draw(Mark::Violation, Shape::violation(at)),
            Kind::Lie => {
                at = self.axes.beside(at);
                self.draw(Mark::KeyLie, [Shape::lie(at, true)]);
            }
            _ => {}
        }
        self.labels.avoid_mark(at);
        Some(at)
    }
}
