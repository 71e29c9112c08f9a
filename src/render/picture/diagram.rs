//! Laying out a recording as a space-time diagram.

use super::axes::Axes;
use super::labels::Labels;
use super::legend;
use super::shapes::{Ink, Pen, Picture, Point, Shape};
use super::strands::{Role, Strand, strands};
use crate::render::recording::Recording;
use crate::render::story::{Event, Kind};
use crate::render::words::Words;
use itertools::Itertools;

/// What stands under the diagram, after the key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Caption {
    Story,
    None,
}

pub(super) fn diagram(recording: &Recording<'_>, caption: Caption) -> Picture {
    let axes = Axes::new(recording);
    let mut diagram = Diagram { recording, axes, shapes: axes.shapes(recording), labels: Labels::new(axes) };
    let strands = strands(recording);
    diagram.draw_strands(&strands);
    diagram.mark_robots();
    diagram.mark_events();
    diagram.label_strands(&strands);

    let mut picture = Picture { height: axes.bottom + 26.0, shapes: diagram.shapes };
    picture.shapes.extend(diagram.labels.shapes);
    legend::add_key(&mut picture, axes.left, recording.schedule.instance.switches.crash);
    if caption == Caption::Story {
        legend::add_story(&mut picture, axes.left, recording);
    }
    picture
}

struct Diagram<'a> {
    recording: &'a Recording<'a>,
    axes: Axes,
    shapes: Vec<Shape>,
    labels: Labels,
}

impl Diagram<'_> {
    fn draw_strands(&mut self, strands: &[Strand]) {
        for strand in strands {
            let pen = match strand.role {
                Role::Settled => Pen::SETTLED,
                Role::Active => Pen::honest(strand.robots.len()),
                Role::Byzantine => Pen::BYZANTINE,
            };
            for points in self.pieces(strand) {
                if strand.role != Role::Settled {
                    self.labels.avoid_line(&points);
                }
                self.shapes.push(Shape::Line { points, pen });
            }
        }
    }

    fn pieces(&self, strand: &Strand) -> Vec<Vec<Point>> {
        let mut pieces = strand.pieces(&self.axes, self.recording.schedule.instance.n());
        if strand.role == Role::Byzantine {
            pieces.iter_mut().flatten().for_each(|point| *point = self.beside(*point));
        }
        pieces
    }

    /// Byzantine robots are drawn a little above their node, so that their company stays in view.
    fn beside(&self, (x, y): Point) -> Point {
        (x, y - (0.4 * self.axes.node_height()).min(4.5))
    }

    fn mark_robots(&mut self) {
        let recording = self.recording;
        let mut last_mark: Vec<f64> = vec![f64::MIN; recording.schedule.robots.len()];
        for ((before, after), round) in recording.frames.iter().tuple_windows().zip(recording.first + 1..) {
            for (robot, (before, after)) in before.iter().zip(after).enumerate() {
                // A lie is read where the round begins. Marks that would overlap are thinned out.
                let at = self.beside(self.axes.point(round - 1, before.body.node));
                if after.body.byzantine && !after.shows.is_empty() && at.0 - last_mark[robot] > 7.0 {
                    last_mark[robot] = at.0;
                    self.shapes.push(Shape::lie(at, false));
                }
                if after.body.removed && !before.body.removed {
                    let at = self.axes.point(round - 1, before.body.node);
                    self.labels.avoid_mark(at);
                    self.shapes.extend(Shape::crash(at));
                }
                if after.body.status.settled && !before.body.status.settled {
                    let at = self.axes.point(round, after.body.node);
                    self.labels.avoid_line(&[(at.0 - 3.0, at.1), (at.0 + 3.0, at.1)]);
                    self.shapes.push(Shape::settling(at));
                }
            }
        }
    }

    fn mark_events(&mut self) {
        let mut callouts: Vec<(Point, String)> = Vec::new();
        for (number, event) in self.recording.story.numbered_events() {
            if let Some(number) = number
                && let Some(target) = self.mark_event(event)
            {
                let name = match event.kind {
                    Kind::Crash => "crash",
                    Kind::Lie => "lie",
                    Kind::Choice => "choice",
                    Kind::Senses => "split",
                    Kind::Lemma => "lemma fails",
                    Kind::Violation => self.recording.story.breach.map_or("", |breach| breach.name),
                    Kind::Move | Kind::Groups | Kind::Holds => "",
                };
                callouts.push((target, if name.is_empty() { number.to_string() } else { format!("{number}: {name}") }));
            }
        }
        // The violation is last, and gets the first pick of a place.
        for (target, text) in callouts.into_iter().rev() {
            self.labels.callout(target, &text);
        }
    }

    /// Returns the point for its callout, unless the event is outside the diagram.
    fn mark_event(&mut self, event: &Event) -> Option<Point> {
        let axes = self.axes;
        let after_round =
            Some(event.spot.map_or(event.round(), |spot| spot.after_round)).filter(|&it| axes.covers(it))?;
        let Some(spot) = event.spot else {
            let x = axes.point(after_round, 0).0;
            let pen = Pen { ink: Ink::Black, width: 1.0, dashes: Some((1.5, 2.5)) };
            self.shapes.push(Shape::line((x, axes.top), (x, axes.bottom), pen));
            return Some((x, axes.top + (axes.bottom - axes.top) / 6.0));
        };
        let mut at = axes.point(after_round, spot.node);
        match event.kind {
            Kind::Violation => self.shapes.extend(Shape::violation(at)),
            Kind::Lie => {
                at = self.beside(at);
                self.shapes.push(Shape::lie(at, true));
            }
            _ => {}
        }
        self.labels.avoid_mark(at);
        Some(at)
    }

    /// Long pieces first. A short one is labelled only where no other label is near.
    fn label_strands(&mut self, strands: &[Strand]) {
        let mut wanted: Vec<(f64, Vec<Point>, String, Ink)> = Vec::new();
        for strand in strands {
            let (text, ink) = match (strand.role, &strand.robots[..]) {
                (Role::Active, [_, _, ..]) => (format!("×{}", strand.robots.len()), Ink::Honest),
                (Role::Byzantine, robots @ ([_] | [_, _] | [_, _, _])) => {
                    (format!("B{}", Words::brief(self.recording.schedule).ids(robots)), Ink::Byzantine)
                }
                (Role::Byzantine, robots) => (format!("B×{}", robots.len()), Ink::Byzantine),
                _ => continue,
            };
            for piece in self.pieces(strand) {
                let length = piece.iter().tuple_windows().map(|(a, b)| (a.0 - b.0).hypot(a.1 - b.1)).sum();
                wanted.push((length, piece, text.clone(), ink));
            }
        }
        wanted.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Where a round is too narrow to make out, labels would hide the lines that they name.
        let is_dense = self.axes.round_width() < 3.0;
        for (length, piece, text, ink) in wanted {
            self.labels.on_line(&piece, &text, ink, if length < 40.0 || is_dense { 36.0 } else { 2.0 });
        }
    }
}
