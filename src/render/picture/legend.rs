//! What stands under the diagram: the key to its marks, and the story.

use super::labels::{badge, tag};
use super::shapes::{Align, Ink, Pen, Picture, Point, Shape, text_width};
use crate::files::printable;
use crate::render::recording::Recording;
use crate::render::story::Kind;
use crate::render::words;

const LINE_HEIGHT: f64 = 15.0;
const LETTERS_PER_LINE: usize = 132;
const LONGEST_DESCRIPTION: usize = 400;

/// Draws a mark centred on a point.
type Sample = fn(Point) -> Vec<Shape>;

pub(super) fn add_key(picture: &mut Picture, left: f64, robots_crash: bool) {
    fn stretch((x, y): Point, pen: Pen) -> Shape {
        Shape::line((x - 17.0, y), (x + 17.0, y), pen)
    }
    let mut entries: Vec<(&str, f64, Sample)> = vec![
        ("one robot", 17.0, |at| vec![stretch(at, Pen::honest(1))]),
        ("group of 5", 17.0, |at| {
            [stretch(at, Pen::honest(5))].into_iter().chain(tag(at, "×5", Ink::Honest)).collect()
        }),
        ("Byzantine (B and its ID)", 17.0, |at| vec![stretch(at, Pen::BYZANTINE)]),
        ("key lie", 7.0, |at| vec![Shape::lie(at, true)]),
        ("other lie", 4.0, |at| vec![Shape::lie(at, false)]),
        ("settles", 4.0, |at| vec![Shape::settling(at)]),
        ("violation", 8.0, |at| Shape::violation(at).into()),
    ];
    if robots_crash {
        entries.splice(2..5, [("crashes", 5.0, (|at| Shape::crash(at).into()) as Sample)]);
    }
    let (mut x, y) = (left, picture.height + 10.0);
    for (meaning, reach, sample) in entries {
        picture.shapes.extend(sample((x + reach, y)));
        x += 2.0 * reach + 6.0;
        picture.shapes.push(Shape::text((x, y), meaning, Align::Left, Ink::Black));
        x += text_width(meaning) + 20.0;
    }
    picture.height += 24.0;
}

pub(super) fn add_story(picture: &mut Picture, left: f64, recording: &Recording<'_>) {
    picture.height += 4.0;
    add_paragraph(picture, left, &recording.story.cast, true);
    if let Some(description) = &recording.description {
        let mut text: String = printable(description).chars().take(LONGEST_DESCRIPTION).collect();
        if description.chars().count() > LONGEST_DESCRIPTION {
            text += "...";
        }
        add_paragraph(picture, left, &text, false);
    }
    for (number, event) in recording.story.numbered_events().filter(|(_, event)| event.kind != Kind::Groups) {
        let at = (left - 16.0, picture.height + LINE_HEIGHT / 2.0);
        picture.shapes.extend(number.into_iter().flat_map(|number| badge(at, &number.to_string())));
        let text = format!("{}. {}", words::capitalised(&words::rounds(&event.rounds)), event.text);
        add_paragraph(picture, left, &text, false);
    }
    picture.height += 4.0;
}

fn add_paragraph(picture: &mut Picture, left: f64, text: &str, bold: bool) {
    for line in textwrap::wrap(text, LETTERS_PER_LINE) {
        let at = (left, picture.height + LINE_HEIGHT / 2.0);
        picture.shapes.push(Shape::Text { at, text: line.into_owned(), align: Align::Left, ink: Ink::Black, bold });
        picture.height += LINE_HEIGHT;
    }
    picture.height += 3.0;
}
