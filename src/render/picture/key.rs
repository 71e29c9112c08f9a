//! The key under the diagram. It explains the marks that are drawn, and no others.

use super::labels::tag;
use super::shapes::{Align, Ink, Pen, Picture, Point, Shape, text_width};
use std::collections::BTreeSet;

const ROW_HEIGHT: f64 = 18.0;
const MARGIN: f64 = 6.0;

/// In the order of the key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    Honest,
    /// An honest robot's label.
    Name,
    Together,
    /// The label of a group of this many. The key explains the largest.
    Count(usize),
    Byzantine,
    KeyLie,
    Lie,
    Crash,
    Vanishing,
    MissingEdge,
    Settles,
    Settled,
    Lemma,
    Violation,
}

pub(super) fn add_key(picture: &mut Picture, drawn: &BTreeSet<Mark>) {
    let is_count = |mark: &&Mark| matches!(mark, Mark::Count(_));
    let largest = drawn.iter().rfind(is_count);
    let is_explained = |mark: &&Mark| match mark {
        Mark::Honest => !drawn.contains(&Mark::Name),
        Mark::Together => largest.is_none(),
        Mark::Count(_) => largest == Some(mark),
        _ => true,
    };
    let mut x = MARGIN;
    for &mark in drawn.iter().filter(is_explained) {
        let (meaning, reach) = (mark.meaning(drawn), mark.reach());
        let width = 2.0 * reach + 5.0 + text_width(&meaning);
        if x > MARGIN && x + width > picture.width - MARGIN {
            (x, picture.height) = (MARGIN, picture.height + ROW_HEIGHT);
        }
        let y = picture.height + ROW_HEIGHT / 2.0;
        picture.shapes.extend(mark.sample((x + reach, y), drawn));
        picture.shapes.push(Shape::text((x + 2.0 * reach + 5.0, y), meaning, Align::Left, Ink::Black));
        x += width + 10.0;
    }
    picture.height += ROW_HEIGHT + 4.0;
}

impl Mark {
    fn meaning(self, drawn: &BTreeSet<Mark>) -> String {
        let meaning = match self {
            Mark::Count(count) => return format!("group of {count}"),
            Mark::Honest => "one robot",
            Mark::Together => "robots together",
            Mark::Name => "robot (R and its ID)",
            Mark::Byzantine => "Byzantine (B and its ID)",
            Mark::KeyLie => "key lie",
            Mark::Lie if drawn.contains(&Mark::KeyLie) => "other lie",
            Mark::Lie => "lie",
            Mark::Crash => "crashes",
            Mark::Vanishing => "vanishes",
            Mark::MissingEdge => "missing edge",
            Mark::Settles => "settles",
            Mark::Settled => "has settled",
            Mark::Lemma => "lemma fails",
            Mark::Violation => "violation",
        };
        meaning.to_owned()
    }

    /// Half the width of its sample.
    fn reach(self) -> f64 {
        match self {
            Mark::Count(_) => 20.0,
            Mark::Honest | Mark::Together | Mark::Name | Mark::Byzantine | Mark::Settled | Mark::MissingEdge => 11.0,
            Mark::KeyLie | Mark::Violation => 8.0,
            Mark::Lie | Mark::Crash | Mark::Vanishing | Mark::Settles | Mark::Lemma => 4.0,
        }
    }

    fn sample(self, at @ (x, y): Point, drawn: &BTreeSet<Mark>) -> Vec<Shape> {
        let stretch = |pen: Pen| Shape::line((x - self.reach(), y), (x + self.reach(), y), pen);
        match self {
            Mark::Name if !drawn.contains(&Mark::Honest) => tag(at, "R", Ink::Honest).into(),
            Mark::Honest | Mark::Name => vec![stretch(Pen::honest(1))],
            Mark::Together => vec![stretch(Pen::honest(3))],
            Mark::Count(count) => {
                [stretch(Pen::honest(count))].into_iter().chain(tag(at, &format!("×{count}"), Ink::Honest)).collect()
            }
            Mark::Byzantine => vec![stretch(Pen::BYZANTINE)],
            Mark::KeyLie | Mark::Lie => vec![Shape::lie(at, self == Mark::KeyLie)],
            Mark::Crash | Mark::Vanishing => Shape::crash(at).into(),
            Mark::MissingEdge => vec![stretch(Pen::MISSING_EDGE)],
            Mark::Settles => vec![Shape::settling(at)],
            Mark::Settled => vec![stretch(Pen::SETTLED)],
            Mark::Lemma => vec![Shape::line((x, y - 7.0), (x, y + 7.0), Pen::LEMMA)],
            Mark::Violation => Shape::violation(at).into(),
        }
    }
}
