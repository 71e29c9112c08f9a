//! The diagram as SVG.

use super::diagram::{Caption, diagram};
use super::shapes::{Align, Pen, Point, Shape, TEXT_SIZE, WIDTH, text_width};
use crate::files::printable;
use crate::render::recording::Recording;
use itertools::Itertools;

/// An `<svg>` element, which is also a whole SVG file.
pub(crate) fn svg(recording: &Recording<'_>, caption: Caption) -> String {
    let picture = diagram(recording, caption);
    let height = picture.height.ceil();
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"
 role="img" aria-label="Space-time diagram of {cast}" stroke-linejoin="round"
 font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="{TEXT_SIZE}">
<desc>{cast}</desc>
<rect width="100%" height="100%" fill="white"/>
{shapes}
</svg>
"#,
        cast = escaped(&recording.story.cast),
        shapes = picture.shapes.iter().map(element).join("\n"),
    )
}

/// `text` as it must be written in XML or HTML, between tags or in a quoted attribute.
pub(in crate::render) fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Line { points, pen } => format!(r#"<polyline points="{}" fill="none"{}/>"#, list(points), stroke(*pen)),
        Shape::Polygon { corners, fill, edge } => {
            let edge = edge.map(stroke).unwrap_or_default();
            format!(r##"<polygon points="{}" fill="#{}"{edge}/>"##, list(corners), fill.hex())
        }
        Shape::Circle { centre: (x, y), radius, pen } => {
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" fill="none"{}/>"#, stroke(*pen))
        }
        Shape::Text { at: (x, y), text, align, ink, bold } => {
            let anchor = match align {
                Align::Left => "start",
                Align::Centre => "middle",
                Align::Right => "end",
            };
            let weight = if *bold { r#" font-weight="bold""# } else { "" };
            // The reader's font is unknown, so the text is fitted to the room that the layout gave it.
            let fit = format!(r#" textLength="{:.1}" lengthAdjust="spacingAndGlyphs""#, text_width(text));
            let (y, ink, text) = (y + 0.35 * TEXT_SIZE, ink.hex(), escaped(text));
            format!(r##"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="#{ink}"{weight}{fit}>{text}</text>"##)
        }
    }
}

fn stroke(pen: Pen) -> String {
    let style = match pen.dashes {
        Some((dash, gap)) => format!(r#"stroke-dasharray="{dash} {gap}""#),
        None => r#"stroke-linecap="round""#.to_owned(),
    };
    format!(r##" stroke="#{}" stroke-width="{:.1}" {style}"##, pen.ink.hex(), pen.width)
}

fn list(points: &[Point]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ")
}
