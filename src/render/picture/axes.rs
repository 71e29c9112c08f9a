//! The frame of the diagram: rounds from left to right, nodes from the bottom up, phases on top.

use super::shapes::{Align, Ink, Pen, Point, Shape, text_width};
use crate::render::recording::Recording;
use crate::render::words;
use itertools::Itertools;

/// Maps rounds and nodes to points. The page gets a copy, to draw its cursor.
#[derive(Clone, Copy, serde::Serialize)]
pub(in crate::render) struct Axes {
    pub width: f64,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
    first: usize,
    last: usize,
    pub(super) n: usize,
    /// The node on the bottom row.
    lowest: usize,
}

impl Axes {
    pub fn new(recording: &Recording<'_>, width: f64) -> Axes {
        let (n, top) = (recording.schedule.instance.n(), 26.0);
        let bottom = top + (n as f64 * 36.0).min(80.0 + width.min(800.0) / 4.0 + 3.2 * n as f64);
        Axes {
            width,
            left: 48.0,
            right: width - 16.0,
            top,
            bottom,
            first: recording.first,
            last: recording.last(),
            n,
            lowest: quietest_cut(recording),
        }
    }

    pub(super) fn round_width(&self) -> f64 {
        (self.right - self.left) / (self.last - self.first) as f64
    }

    pub(super) fn node_height(&self) -> f64 {
        (self.bottom - self.top) / self.n as f64
    }

    pub(super) fn covers(&self, after_round: usize) -> bool {
        (self.first..=self.last).contains(&after_round)
    }

    /// Counted from the bottom.
    pub(super) fn row(&self, node: usize) -> usize {
        (node + self.n - self.lowest) % self.n
    }

    /// Where `node` is in the state after `round`.
    pub(super) fn point(&self, round: usize, node: usize) -> Point {
        let rounds = round.clamp(self.first, self.last) - self.first;
        (
            self.left + rounds as f64 * self.round_width(),
            self.bottom - (self.row(node) as f64 + 0.5) * self.node_height(),
        )
    }

    /// Byzantine robots are drawn a little above their node, so that their company stays in view.
    pub(super) fn beside(&self, (x, y): Point) -> Point {
        (x, y - (0.4 * self.node_height()).min(4.5))
    }

    pub(super) fn shapes(&self, recording: &Recording<'_>) -> Vec<Shape> {
        let Axes { left, right, top, bottom, .. } = *self;
        let (mut shapes, mut ticks) = self.phases(recording);
        let step = tick_step(15.0 / self.node_height());
        for node in (0..=self.n.saturating_sub(if self.lowest == 0 { 1 } else { step })).step_by(step) {
            let y = self.point(self.first, node).1;
            shapes.push(Shape::line((left, y), (right, y), Pen::solid(Ink::Rule, 0.5)));
            shapes.push(Shape::text((left - 9.0, y), node.to_string(), Align::Right, Ink::Grey));
        }
        // The ends of phases come first, so that evenly spaced ticks yield to them.
        let step = tick_step(60.0 / self.round_width());
        ticks.splice(0..0, [self.first, self.last]);
        ticks.extend((self.first.next_multiple_of(step)..self.last).step_by(step));
        let mut taken: Vec<f64> = Vec::new();
        for round in ticks {
            let x = self.point(round, 0).0;
            if taken.iter().all(|other| (other - x).abs() > text_width(&self.last.to_string()) + 12.0) {
                taken.push(x);
                shapes.push(Shape::line((x, bottom), (x, bottom + 4.0), Pen::solid(Ink::Grey, 0.7)));
                shapes.push(Shape::text((x, bottom + 12.0), round.to_string(), Align::Centre, Ink::Grey));
            }
        }
        // The top and bottom edges are one and the same place on the ring.
        for y in [top, bottom] {
            shapes.push(Shape::line((left, y), (right, y), Pen::solid(Ink::Grey, 0.7)));
        }
        shapes.push(Shape::text((left - 9.0, top - 10.0), "node", Align::Right, Ink::Black));
        shapes.push(Shape::text((left - 13.0, bottom + 12.0), "round", Align::Right, Ink::Black));
        shapes
    }

    /// A band for each phase, and the rounds with which they end.
    fn phases(&self, recording: &Recording<'_>) -> (Vec<Shape>, Vec<usize>) {
        let (mut shapes, mut ends, mut named_up_to) = (Vec::new(), Vec::new(), self.left - 8.0);
        for (index, (name, rounds)) in words::phases(recording.schedule).into_iter().enumerate() {
            let (from, to) = (self.point(rounds.start() - 1, 0).0, self.point(*rounds.end(), 0).0);
            if from == to {
                continue;
            }
            if index % 2 == 1 {
                shapes.push(Shape::rectangle((from, self.top), (to, self.bottom), Ink::Shade, None));
            }
            let (middle, reach) = (from.midpoint(to), text_width(&name) / 2.0);
            if middle - reach > named_up_to && middle + reach < self.width {
                named_up_to = middle + reach + 4.0;
                shapes.push(Shape::text((middle, self.top - 10.0), name, Align::Centre, Ink::Black));
            }
            ends.extend(Some(*rounds.end()).filter(|&end| self.covers(end)));
        }
        (shapes, ends)
    }
}

/// The node under which to cut the ring open, so that little happens at the diagram's edges.
fn quietest_cut(recording: &Recording<'_>) -> usize {
    let (n, rounds) = (recording.schedule.instance.n(), recording.frames.len());
    let mut bustle: Vec<usize> = vec![0; n];
    for cells in &recording.frames {
        let active = cells.iter().map(|cell| cell.body).filter(|body| !body.status.settled && !body.removed);
        active.map(|body| body.node).unique().for_each(|node| bustle[node] += 1);
    }
    recording.story.events.iter().filter_map(|event| event.spot).for_each(|spot| bustle[spot.node] += rounds / 2);
    let margin = n.div_ceil(10);
    let near = |cut: usize| {
        (0..margin)
            .map(|away| (bustle[(cut + away) % n] + bustle[(cut + n - 1 - away) % n]) * (margin - away))
            .sum::<usize>()
    };
    // Plain numbering from node 0 is given up only for a clear gain.
    (0..n).min_by_key(|&cut| near(cut) * if cut == 0 { 1 } else { 2 }).unwrap_or(0)
}

/// The least of 1, 2, 5, 10, 20... that is at least `least`.
fn tick_step(least: f64) -> usize {
    let mut steps = (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    steps.find(|&step| step as f64 >= least).unwrap_or(usize::MAX)
}
