//! Placing labels where they hide as little as possible.

#![expect(clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "places on paper are rounded to a grid")]

use super::axes::Axes;
use super::shapes::{Align, Ink, Pen, Point, Shape, bold_width};
use itertools::Itertools;
use std::collections::HashMap;

const HALF_HEIGHT: f64 = 7.0;
/// The side of the squares in which lines are counted.
const GRID: f64 = 4.0;

pub(super) struct Labels {
    axes: Axes,
    /// The centre and half width of each label, and of each mark that must stay in view.
    taken: Vec<(Point, f64)>,
    /// How many lines cross each square.
    lines: HashMap<(i32, i32), usize>,
    pub shapes: Vec<Shape>,
}

impl Labels {
    pub fn new(axes: Axes) -> Labels {
        Labels { axes, taken: Vec::new(), lines: HashMap::new(), shapes: Vec::new() }
    }

    pub fn avoid_line(&mut self, corners: &[Point]) {
        for square in along(corners, GRID / 2.0).map(square).dedup() {
            *self.lines.entry(square).or_default() += 1;
        }
    }

    pub fn avoid_mark(&mut self, at: Point) {
        self.taken.push((at, 8.0));
    }

    /// Puts `text` near `target` with a pointer to it, whether or not there is room. Returns its centre and half width.
    pub fn callout(&mut self, target: Point, text: &str) -> (Point, f64) {
        let reach = bold_width(text) / 2.0 + 3.0;
        let at = self.point_to(target, reach, Ink::Black);
        self.shapes.extend(badge(at, text));
        (at, reach)
    }

    /// The same for a label that names robots.
    pub fn pointing_at(&mut self, target: Point, text: &str, ink: Ink) {
        let at = self.point_to(target, bold_width(text) / 2.0 + 1.5, Ink::Grey);
        self.shapes.extend(tag(at, text, ink));
    }

    /// Takes a place near `target`, and draws the pointer from it.
    fn point_to(&mut self, target: Point, reach: f64, ink: Ink) -> Point {
        let Axes { left, right, top, bottom, .. } = self.axes;
        let candidates =
            [20.0, 32.0, 48.0, 70.0, 100.0].into_iter().cartesian_product(0..12).map(|(distance, hour)| {
                let (sin, cos) = (f64::from(hour) * std::f64::consts::TAU / 12.0).sin_cos();
                let (x, y) = (target.0 + sin * (distance + reach - HALF_HEIGHT), target.1 - cos * distance);
                let at = (x.min(right + 9.0 - reach).max(left + reach), y.clamp(top + 8.0, bottom - 8.0));
                let hides_target = (at.0 - target.0).abs() < reach + 8.0 && (at.1 - target.1).abs() < HALF_HEIGHT + 8.0;
                let blocked = if self.has_room(at, reach, 2.0) && !hides_target { 0 } else { 1000 };
                (blocked + 4 * self.lines_under(at, reach) + (distance * distance / 150.0) as usize, at)
            });
        let at = candidates.min_by_key(|(cost, _)| *cost).map_or(target, |(_, at)| at);
        self.avoid_line(&[target, at]);
        // Beneath every label, as a pointer may cross one.
        self.shapes.insert(0, Shape::line(target, at, Pen::solid(ink, 0.7)));
        self.taken.push((at, reach));
        at
    }

    /// Puts `text` on the line, near its middle, if that leaves `clearance` to all other labels. Returns whether it did.
    pub fn on_line(&mut self, corners: &[Point], text: &str, ink: Ink, clearance: f64) -> bool {
        let (reach, points) = (bold_width(text) / 2.0 + 1.5, along(corners, GRID).collect_vec());
        let free = points.iter().enumerate().filter(|&(_, &at)| self.has_room(at, reach, clearance));
        let off_centre = |index: usize| 8 * index.abs_diff(points.len() / 2) / points.len();
        let best = free.min_by_key(|&(index, &at)| self.lines_under(at, reach) + 3 * off_centre(index));
        if let Some((_, &at)) = best {
            self.shapes.extend(tag(at, text, ink));
            self.taken.push((at, reach));
        }
        best.is_some()
    }

    fn has_room(&self, (x, y): Point, reach: f64, clearance: f64) -> bool {
        let Axes { left, right, top, bottom, .. } = self.axes;
        let is_apart = |&((other_x, other_y), other_reach): &(Point, f64)| {
            (x - other_x).abs() > reach + other_reach + clearance || (y - other_y).abs() > 2.0 * HALF_HEIGHT + clearance
        };
        (left + reach..right + 10.0 - reach).contains(&x)
            && (top + 4.0..bottom - 4.0).contains(&y)
            && self.taken.iter().all(is_apart)
    }

    fn lines_under(&self, (x, y): Point, reach: f64) -> usize {
        let (low, high) = (square((x - reach, y - HALF_HEIGHT)), square((x + reach, y + HALF_HEIGHT)));
        (low.0..=high.0).cartesian_product(low.1..=high.1).filter_map(|square| self.lines.get(&square)).sum()
    }
}

/// White on black: a reference to the story.
pub(super) fn badge(at: Point, text: &str) -> [Shape; 2] {
    [plate(at, bold_width(text) / 2.0 + 3.0, Ink::Black, None), Shape::bold(at, text, Align::Centre, Ink::White)]
}

/// Ink on white: who is on a line.
pub(super) fn tag(at: Point, text: &str, ink: Ink) -> [Shape; 2] {
    let plate = plate(at, bold_width(text) / 2.0 + 1.5, Ink::White, Some(Pen::solid(ink, 0.7)));
    [plate, Shape::bold(at, text, Align::Centre, ink)]
}

fn plate((x, y): Point, reach: f64, fill: Ink, edge: Option<Pen>) -> Shape {
    Shape::rectangle((x - reach, y - HALF_HEIGHT), (x + reach, y + HALF_HEIGHT), fill, edge)
}

fn square((x, y): Point) -> (i32, i32) {
    ((x / GRID) as i32, (y / GRID) as i32)
}

/// Points on a line, about `spacing` apart.
fn along(corners: &[Point], spacing: f64) -> impl Iterator<Item = Point> {
    corners.iter().tuple_windows().flat_map(move |(from, to)| {
        let count = ((to.0 - from.0).hypot(to.1 - from.1) / spacing).ceil();
        let share = move |index: usize| (index as f64 + 0.5) / count;
        (0..count as usize).map(share).map(|share| (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share))
    })
}
