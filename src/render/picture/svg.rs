//! The diagram as SVG.

use super::diagram::{Diagram, diagram};
use super::figure::{Caption, Width};
use super::shapes::{Align, Pen, Picture, Point, Shape, TEXT_SIZE};
use crate::files::printable;
use crate::render::recording::Recording;
use itertools::Itertools;

/// A whole SVG file. It has a size on paper if one is asked for, and else one that suits a screen.
pub(crate) fn svg(recording: &Recording<'_>, caption: Caption, width: Option<Width>) -> String {
    let picture = diagram(recording, caption, width).picture;
    let (unit, scale) = width.map_or(("", 1.0), |width| ("cm", width.cm() / picture.width));
    let length = |pixels: f64| format!("{}{unit}", (pixels.ceil() * scale * 100.0).round() / 100.0);
    root(recording, &picture, &format!(r#"width="{}" height="{}""#, length(picture.width), length(picture.height)))
}

/// An `<svg>` element for a page, which gives it its size.
pub(in crate::render) fn embedded(recording: &Recording<'_>, diagram: &Diagram) -> String {
    root(recording, &diagram.picture, r#"class="diagram""#)
}

fn root(recording: &Recording<'_>, picture: &Picture, attributes: &str) -> String {
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" {attributes} viewBox="0 0 {width} {height}"
 role="img" aria-label="Space-time diagram of {cast}" stroke-linejoin="round"
 font-family="Helvetica, Arial, 'Liberation Sans', sans-serif" font-size="{TEXT_SIZE}">
<desc>{cast}</desc>
<rect width="100%" height="100%" fill="#FFFFFF"/>
{shapes}
</svg>
"##,
        width = picture.width,
        height = picture.height.ceil(),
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
            let (y, ink, text) = (y + 0.35 * TEXT_SIZE, ink.hex(), escaped(text));
            format!(r##"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="#{ink}"{weight}>{text}</text>"##)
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
