//! The diagram as TikZ.

use super::diagram::diagram;
use super::figure::{Caption, POINTS_PER_PIXEL, Width};
use super::shapes::{Align, Ink, Pen, Point, Shape, TEXT_SIZE};
use super::tex::escaped;
use crate::render::recording::Recording;
use itertools::Itertools;

/// pdflatex holds the whole picture in a memory of fixed size.
const MOST_CORNERS: usize = 80_000;

/// A file that compiles alone, and that a document which has loaded TikZ can `\input`.
pub(crate) fn tikz(recording: &Recording<'_>, caption: Caption, width: Option<Width>) -> Result<String, String> {
    let picture = diagram(recording, caption, width).picture;
    if picture.shapes.iter().map(corners).sum::<usize>() > MOST_CORNERS {
        return Err("this diagram has too many lines for TeX: pick fewer rounds with --rounds A..B".to_owned());
    }
    let colour = |ink: Ink| format!(r"\definecolor{{rc{0}}}{{HTML}}{{{0}}}", ink.hex());
    Ok(format!(
        r"% {cast}
% Compile this file with pdflatex, or \input it in a document that loads tikz.
\def\ringcheckend{{}}%
\ifdefined\tikzpicture\else
  \documentclass{{article}}
  \usepackage{{tikz}}
  \usepackage[paperwidth={page_width:.0}pt, paperheight={page_height:.0}pt, margin=2pt]{{geometry}}
  \pagestyle{{empty}}\setlength\parindent{{0pt}}
  \def\ringcheckend{{\end{{document}}}}
  \begin{{document}}
\fi
\begin{{tikzpicture}}[x={POINTS_PER_PIXEL:.4}pt, y=-{POINTS_PER_PIXEL:.4}pt, line join=round,
  every node/.style={{inner sep=0pt, scale={text_scale:.2}, font=\fontsize{{10}}{{12}}\sffamily}}]
{colours}
\useasboundingbox (0,0) rectangle ({width},{height:.1});
{shapes}
\end{{tikzpicture}}%
\ringcheckend
",
        cast = escaped(&recording.story.cast),
        width = picture.width,
        page_width = picture.width * POINTS_PER_PIXEL + 6.0,
        page_height = picture.height * POINTS_PER_PIXEL + 6.0,
        height = picture.height,
        text_scale = TEXT_SIZE * POINTS_PER_PIXEL / 10.0,
        colours = Ink::ALL.map(colour).join("\n"),
        shapes = picture.shapes.iter().map(command).join("\n"),
    ))
}

fn corners(shape: &Shape) -> usize {
    match shape {
        Shape::Line { points, .. } | Shape::Polygon { corners: points, .. } => points.len(),
        Shape::Circle { .. } | Shape::Text { .. } => 4,
    }
}

fn command(shape: &Shape) -> String {
    match shape {
        Shape::Line { points, pen } => format!(r"\path[{}] {};", stroke(*pen), path(points)),
        Shape::Polygon { corners, fill, edge } => {
            let options = std::iter::once(format!("fill=rc{}", fill.hex())).chain(edge.map(stroke)).join(", ");
            format!(r"\path[{options}] {} -- cycle;", path(corners))
        }
        Shape::Circle { centre, radius, pen } => {
            format!(r"\path[{}] {} circle[radius={:.2}pt];", stroke(*pen), path(&[*centre]), radius * POINTS_PER_PIXEL)
        }
        Shape::Text { at: (x, y), text, align, ink, bold } => {
            let anchor = match align {
                Align::Left => "base west",
                Align::Centre => "base",
                Align::Right => "base east",
            };
            let (at, weight) = (path(&[(*x, y + 0.35 * TEXT_SIZE)]), if *bold { r"\bfseries " } else { "" });
            format!(r"\node[anchor={anchor}, text=rc{}] at {at} {{{weight}{}}};", ink.hex(), escaped(text))
        }
    }
}

fn stroke(pen: Pen) -> String {
    let length = |pixels: f64| format!("{:.2}pt", pixels * POINTS_PER_PIXEL);
    let style = match pen.dashes {
        Some((dash, gap)) => format!("dash pattern=on {} off {}", length(dash), length(gap)),
        None => "line cap=round".to_owned(),
    };
    format!("draw=rc{}, line width={}, {style}", pen.ink.hex(), length(pen.width))
}

fn path(points: &[Point]) -> String {
    points.chunks(8).map(|chunk| chunk.iter().map(|(x, y)| format!("({x:.1},{y:.1})")).join(" -- ")).join("\n  -- ")
}
