//! One row of CSV for each instance, and the map that such rows give.

use super::cells::{Cell, Map, Mark};
use crate::files::printable;
use crate::verdict::{Report, Verdict};
use itertools::Itertools;

const FORMAT: &str = "ringcheck-grid/1";
pub(crate) const HEADER: &str = "algorithm,n,f,k,id_bound,faulty,verdict,certified,vacuous,property,round,claimed,\
                                 options,switches,checked,states,seconds,trace,reason,series,format";
/// A spreadsheet would run a text that begins so as a formula.
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

pub(crate) fn row(report: &Report, series: &str) -> String {
    let (subject, switches) = (&report.subject, report.subject.switches);
    let number = |value: Option<usize>| value.map(|it| it.to_string()).unwrap_or_default();
    let fields = [
        subject.algorithm.clone(),
        subject.n.to_string(),
        subject.f.to_string(),
        switches.k.unwrap_or(subject.n).to_string(),
        number(subject.id_bound),
        switches.faulty.unwrap_or(subject.f).to_string(),
        report.verdict.to_string(),
        report.certified.map(|it| it.to_string()).unwrap_or_default(),
        report.vacuous.to_string(),
        report.property.clone().unwrap_or_default(),
        number(report.round),
        Cell::of(report).is_claimed.to_string(),
        subject.options_text(),
        switches.assumptions().iter().map(|words| words.replace(' ', "=")).join(" "),
        subject.checked.join(" "),
        report.states.to_string(),
        report.seconds.to_string(),
        report.trace.clone().unwrap_or_default(),
        report.reason.clone().unwrap_or_default(),
        series.to_owned(),
        FORMAT.to_owned(),
    ];
    fields.iter().map(|field| quoted(field)).join(",")
}

fn quoted(field: &str) -> String {
    let guard = if field.trim_start().starts_with(FORMULA_SIGNS) { "'" } else { "" };
    let field = format!("{guard}{}", printable(field));
    if field.contains([',', '"']) { format!("\"{}\"", field.replace('"', "\"\"")) } else { field }
}

/// Adds the rows of `text` to `map`. Only the columns `n`, `f` and `verdict` must be there.
pub(crate) fn read_into(map: &mut Map, text: &str) -> Result<(), String> {
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let (_, first) = lines.next().ok_or("it is empty; `check --csv` prints such a file")?;
    let header = fields(first)?;
    // Outputs that were put one after another repeat the header.
    for (number, line) in lines.filter(|&(_, line)| line != first) {
        add_row(map, &header, line).map_err(|cause| format!("line {number}: {cause}"))?;
    }
    Ok(())
}

fn add_row(map: &mut Map, header: &[String], line: &str) -> Result<(), String> {
    let row = fields(line)?;
    if row.len() != header.len() {
        return Err(format!("it has {} fields, and the header has {}", row.len(), header.len()));
    }
    let optional = |name: &str| header.iter().position(|column| column == name).map(|index| row[index].as_str());
    let required = |name: &str| optional(name).ok_or_else(|| format!("there is no column `{name}`"));
    let count = |name: &str| required(name)?.parse().map_err(|_| format!("`{name}` is not a whole number"));
    let is_true = |name: &str| optional(name).is_some_and(|value| value.eq_ignore_ascii_case("true"));
    if let Some(format) = optional("format").filter(|&format| format != FORMAT) {
        return Err(format!("unknown format {format:?}; this version reads {FORMAT}"));
    }
    let word = required("verdict")?;
    let verdict =
        [Verdict::Holds, Verdict::Violated, Verdict::Incomplete].into_iter().find(|it| it.to_string() == word);
    let verdict = verdict.ok_or_else(|| format!("{word:?} is none of holds, violated and incomplete"))?;
    let series = optional("series").unwrap_or_default();
    let series = series.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_SIGNS)).unwrap_or(series);
    let mark = Mark::of(verdict, is_true("vacuous"));
    map.add(series, Cell { n: count("n")?, f: count("f")?, mark, is_claimed: is_true("claimed") })
}

fn fields(line: &str) -> Result<Vec<String>, String> {
    let (mut fields, mut field, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut signs = line.chars().peekable();
    while let Some(sign) = signs.next() {
        match sign {
            '"' if is_quoted && signs.next_if_eq(&'"').is_some() => field.push('"'),
            '"' => is_quoted = !is_quoted,
            ',' if !is_quoted => fields.push(std::mem::take(&mut field)),
            _ => field.push(sign),
        }
    }
    fields.push(field);
    if is_quoted { Err("a quotation mark is not closed".to_owned()) } else { Ok(fields) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_comes_back_as_it_was_and_is_no_formula() {
        let texts = ["plain", "a, \"b\"", "", "\"", "k = min(n, 4)"];
        assert_eq!(fields(&texts.map(quoted).join(",")).unwrap(), texts);
        assert_eq!(["=1+1", " @x", "-a,b"].map(quoted), ["'=1+1", "' @x", "\"'-a,b\""]);
        assert!(!quoted("a\nb").contains('\n'));
    }
}
