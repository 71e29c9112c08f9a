//! The story as the caption of a picture.

use super::labels::badge;
use super::shapes::{Align, Ink, Picture, Shape, bold_width, text_width};
use crate::files::printable;
use crate::render::recording::Recording;
use crate::render::story::Kind;
use crate::render::words;

const LINE_HEIGHT: f64 = 14.0;
/// Leaves room for the number of a line.
const INDENT: f64 = 28.0;
const MARGIN: f64 = 6.0;
const LONGEST_DESCRIPTION: usize = 400;

pub(super) fn add_story(picture: &mut Picture, recording: &Recording<'_>) {
    picture.height += 2.0;
    add_paragraph(picture, MARGIN, &recording.story.cast, true);
    if let Some(description) = &recording.description {
        add_paragraph(picture, MARGIN, &words::clipped(description, LONGEST_DESCRIPTION), false);
    }
    for (number, event) in recording.story.numbered_events().filter(|(_, event)| event.kind != Kind::Groups) {
        let at = (INDENT / 2.0, picture.height + LINE_HEIGHT / 2.0);
        picture.shapes.extend(number.into_iter().flat_map(|number| badge(at, &number.to_string())));
        let text = format!("{}. {}", words::capitalised(&words::rounds(&event.rounds)), event.text);
        add_paragraph(picture, INDENT, &text, false);
    }
    picture.height += 2.0;
}

fn add_paragraph(picture: &mut Picture, left: f64, text: &str, bold: bool) {
    for text in lines(&printable(text), picture.width - MARGIN - left, if bold { bold_width } else { text_width }) {
        let at = (left, picture.height + LINE_HEIGHT / 2.0);
        picture.shapes.push(Shape::Text { at, text, align: Align::Left, ink: Ink::Black, bold });
        picture.height += LINE_HEIGHT;
    }
    picture.height += 3.0;
}

/// Breaks at spaces, and within a word only if it is wider than a line.
fn lines(text: &str, room: f64, width: fn(&str) -> f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(line) + width(" ") + width(word) <= room => *line += &format!(" {word}"),
            _ => {
                let mut line = String::new();
                for letter in word.chars() {
                    if width(&format!("{line}{letter}")) > room {
                        lines.push(std::mem::take(&mut line));
                    }
                    line.push(letter);
                }
                lines.push(line);
            }
        }
    }
    lines
}
