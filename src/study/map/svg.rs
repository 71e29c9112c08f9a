//! The map as SVG. Each verdict has a shade and a sign of its own, so it reads in greyscale too.

use super::cells::{Cell, Map, Mark, Panel};
use crate::files::printable;
use itertools::Itertools;

// In pixels.
const MARGIN: usize = 12;
const LEFT: usize = 64;
const CELL: usize = 20;
/// A generous width for one character of a title or of the legend.
const LETTER: usize = 8;
const INK: &str = "#1A1A1A";

#[derive(Default)]
struct Canvas {
    elements: Vec<String>,
    right: usize,
}

pub(super) fn draw(map: &Map) -> String {
    let (mut canvas, mut top) = (Canvas::default(), MARGIN);
    // All panels share their columns, so that the eye can compare them.
    let sizes = map.panels.iter().flat_map(Panel::sizes).sorted().dedup().collect_vec();
    for panel in &map.panels {
        top = canvas.panel(panel, &sizes, top) + MARGIN;
    }
    canvas.legend(map, top);
    let (width, height) = (canvas.right + MARGIN, top + CELL + MARGIN);
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"
 role="img" aria-label="Verdicts over n and f" font-family="Helvetica, Arial, sans-serif" font-size="12">
<rect width="100%" height="100%" fill="white"/>
{}
</svg>
"#,
        canvas.elements.join("\n")
    )
}

impl Canvas {
    /// Returns its lower edge.
    fn panel(&mut self, panel: &Panel, sizes: &[usize], mut top: usize) -> usize {
        if !panel.title.is_empty() {
            self.text(MARGIN, top, &panel.title, r#"font-weight="bold""#);
            top += CELL;
        }
        let columns = || (LEFT..).step_by(CELL).zip(sizes);
        for (f, row) in panel.rows.iter().rev() {
            self.text(MARGIN, top, &format!("f = {f}"), "");
            for (left, &Cell { n, mark, is_claimed, .. }) in columns().filter_map(|(x, n)| Some((x, row.get(n)?))) {
                self.square(left, top, Some(mark), is_claimed, &format!("n = {n}, f = {f}: {}", mark.meaning()));
            }
            top += CELL;
        }
        self.text(MARGIN, top, "n", "");
        for (left, n) in columns() {
            self.text(left + CELL / 2, top, &n.to_string(), r#"text-anchor="middle" font-size="10""#);
        }
        top + CELL
    }

    fn legend(&mut self, map: &Map, top: usize) {
        let marks = map.marks().into_iter().map(|mark| (Some(mark), mark.meaning()));
        let mut left = MARGIN;
        for (mark, meaning) in marks.chain(map.has_claimed_cell().then_some((None, "claimed by the algorithm"))) {
            self.square(left, top, mark, mark.is_none(), meaning);
            self.text(left + CELL + 2, top, meaning, "");
            left += 2 * CELL + meaning.len() * LETTER;
        }
    }

    fn square(&mut self, left: usize, top: usize, mark: Option<Mark>, is_framed: bool, hint: &str) {
        let (fill, ink, sign) = match mark {
            Some(Mark::Holds) => ("#9ECAE1", INK, ""),
            Some(Mark::Vacuous) => ("#DDE9F2", INK, "–"),
            Some(Mark::Violated) => ("#C2410C", "white", "×"),
            Some(Mark::Incomplete) => ("#E5E5E5", INK, "?"),
            None => ("white", INK, ""),
        };
        let frame = if is_framed { format!(r#" stroke="{INK}" stroke-width="1.6""#) } else { String::new() };
        let (x, y, side) = (left + 2, top + 2, CELL - 4);
        self.elements.push(format!(
            r#"<rect x="{x}" y="{y}" width="{side}" height="{side}" fill="{fill}"{frame}><title>{hint}</title></rect>"#
        ));
        if !sign.is_empty() {
            self.text(left + CELL / 2, top, sign, &format!(r#"text-anchor="middle" fill="{ink}""#));
        }
        self.right = self.right.max(left + CELL);
    }

    /// On the line of cells that begins at `top`.
    fn text(&mut self, x: usize, top: usize, text: &str, attributes: &str) {
        let text = printable(text);
        self.right = self.right.max(x + text.chars().count() * LETTER);
        let spell = |sign: char| match sign {
            '<' | '>' | '&' => format!("&#{};", u32::from(sign)),
            // XML has no way to write these two.
            '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.to_string(),
            _ => sign.to_string(),
        };
        let (y, text) = (top + 14, text.chars().map(spell).join(""));
        self.elements.push(format!(r#"<text x="{x}" y="{y}" {attributes}>{text}</text>"#));
    }
}
