//! The map as LaTeX tables that need no package, for `\input`.

use super::cells::{Cell, Map, Mark, Panel};
use itertools::Itertools;

/// So many fit the text width of the `article` class.
const COLUMNS: usize = 12;

pub(super) fn draw(map: &Map) -> String {
    let widest = map.panels.iter().map(|panel| panel.sizes().len()).max().unwrap_or(1).min(COLUMNS);
    let mut lines = vec![
        r"\begin{tabular}{@{}l@{}}".to_owned(),
        format!(r"\begin{{tabular}}{{l|{}}}", "c".repeat(widest)),
        map.panels.iter().map(|panel| rows(panel, widest)).join("\n"),
        r"\end{tabular} \\".to_owned(),
    ];
    let marks = map.marks().into_iter().map(|mark| format!("${}$~{}", sign(mark), mark.meaning()));
    let claim = map.has_claimed_cell().then(|| "${}^*$~claimed by the algorithm".to_owned());
    lines.extend([format!(r"\footnotesize {}", marks.chain(claim).join(", ")), r"\end{tabular}".to_owned()]);
    lines.join("\n") + "\n"
}

fn rows(panel: &Panel, columns: usize) -> String {
    let mut lines = Vec::new();
    if !panel.title.is_empty() {
        lines.push(format!(r"\multicolumn{{{}}}{{l}}{{\texttt{{{}}}}} \\", columns + 1, typewritten(&panel.title)));
    }
    for sizes in panel.sizes().chunks(columns) {
        lines.push(format!(r"\hline $n$ & {} \\ \hline", sizes.iter().join(" & ")));
        for (f, row) in &panel.rows {
            let mut entries = sizes.iter().map(|n| row.get(n).map(entry).unwrap_or_default());
            lines.push(format!(r"$f = {f}$ & {} \\", entries.join(" & ")));
        }
    }
    lines.push(r"\hline".to_owned());
    lines.join("\n")
}

fn entry(cell: &Cell) -> String {
    format!("${}{}$", sign(cell.mark), if cell.is_claimed { "^*" } else { "" })
}

fn sign(mark: Mark) -> &'static str {
    match mark {
        Mark::Holds => r"\surd",
        Mark::Vacuous => r"\circ",
        Mark::Violated => r"\times",
        Mark::Incomplete => "?",
    }
}

/// The typewriter font has all of ASCII in its usual places, so a sign that TeX would act on goes by its number.
fn typewritten(text: &str) -> String {
    let spell = |sign: char| match sign {
        _ if sign.is_ascii_alphanumeric() || " ()*+,-./:=".contains(sign) => sign.to_string(),
        _ if sign.is_ascii_graphic() => format!(r"{{\char{}}}", u32::from(sign)),
        _ => format!("[U+{:04X}]", u32::from(sign)),
    };
    text.chars().map(spell).collect()
}
