//! The map for a terminal.

use super::cells::{Cell, Map, Mark};
use crate::files::printable;
use itertools::Itertools;

/// So many fit in 80 columns.
const COLUMNS: usize = 14;

pub(super) fn draw(map: &Map) -> String {
    let mut lines = Vec::new();
    for panel in &map.panels {
        lines.extend((!panel.title.is_empty()).then(|| printable(&panel.title)));
        for sizes in panel.sizes().chunks(COLUMNS) {
            lines.push(line("n =", sizes.iter().map(|n| format!("{n} "))));
            for (f, row) in &panel.rows {
                lines.push(line(&format!("f = {f}"), sizes.iter().map(|n| row.get(n).map(entry).unwrap_or_default())));
            }
            lines.push(String::new());
        }
    }
    let marks = map.marks().into_iter().map(|mark| format!("{} {}", sign(mark), mark.meaning()));
    lines.push(marks.chain(map.has_claimed_cell().then(|| "* claimed by the algorithm".to_owned())).join(", "));
    lines.join("\n") + "\n"
}

fn line(label: &str, entries: impl Iterator<Item = String>) -> String {
    format!("  {label:<7}{}", entries.map(|entry| format!("{entry:>5}")).join("")).trim_end().to_owned()
}

fn entry(cell: &Cell) -> String {
    format!("{}{}", sign(cell.mark), if cell.is_claimed { '*' } else { ' ' })
}

fn sign(mark: Mark) -> &'static str {
    match mark {
        Mark::Holds => "ok",
        Mark::Vacuous => "-",
        Mark::Violated => "X",
        Mark::Incomplete => "?",
    }
}
