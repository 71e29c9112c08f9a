//! The notes of an undecided report: what costs the most, what could not be ruled out, and which ring was decided.

use crate::model::Source;
use crate::program::Instance;
use crate::prove::{Cost, Diagnosis};
use itertools::Itertools;

const MOST_LINES_NAMED: usize = 3;

pub(super) fn advice(instance: &Instance, diagnosis: Diagnosis) -> Vec<String> {
    let (source, mut notes) = (instance.about.source(), Vec::new());
    if let Some(list) = instance.about.exposure.list {
        notes.push(format!(
            "the list `{list}` costs the most{}: a robot may hold any set of IDs in it. Large rings are in reach only if \
             the step neither counts nor loops over the set that `all` returns, and keeps no ID in another field",
            place(source, |line| line.contains(".add_to_list("))
        ));
    }
    if let Some(Cost { cause: field, round, cases }) = diagnosis.field {
        let place = place(source, |line| assigns(line, &field));
        notes.push(format!(
            "the costliest field is `{field}`{place}: it takes {cases} values or more after round {round}"
        ));
    }
    if let Some(Cost { cause: names, round, cases }) = diagnosis.question {
        let is_used = |name: &&&str| !place(source, |line| asks(line, name)).is_empty();
        let name = names.iter().find(is_used).unwrap_or(&names[0]);
        let place = place(source, |line| asks(line, name));
        let cure = if *name == "all" { ". A loop over a set tries every set; len, min and max need not" } else { "" };
        notes.push(format!(
            "the costliest question is `{name}`{place}: one step in round {round} can go in {cases} ways or more{cure}"
        ));
    }
    notes.extend(diagnosis.situation.map(|situation| {
        format!("no proof so far could rule this out: {situation}. No run was found that breaks the goal")
    }));
    notes
}

/// " (walk.star:7)" for the lines of a script that pass `test`, without their comments.
fn place(source: Option<&Source>, test: impl Fn(&str) -> bool) -> String {
    let files = source.iter().flat_map(|it| it.files.iter().sorted_by_key(|&(name, _)| *name != it.main));
    let lines = files.flat_map(|(name, text)| (1..).zip(text.lines()).map(move |(number, line)| (name, number, line)));
    let found = lines.filter(|(_, _, line): &(&String, usize, &str)| test(line.split('#').next().unwrap_or(line)));
    let places = found.take(MOST_LINES_NAMED).map(|(name, number, _)| format!("{name}:{number}")).join(", ");
    if places.is_empty() { places } else { format!(" ({places})") }
}

/// Whether `line` has `.name`, and not just a longer name that begins so.
fn asks(line: &str, name: &str) -> bool {
    let goes_on = |rest: &str| rest.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_');
    line.split(&format!(".{name}")).skip(1).any(|rest| !goes_on(rest))
}

fn assigns(line: &str, field: &str) -> bool {
    let is_assignment =
        |&at: &usize| !line[..at].ends_with(['=', '!', '<', '>', '(']) && !line[at + 1..].starts_with('=');
    let targets = line.match_indices('=').map(|(at, _)| at).find(is_assignment).map(|at| &line[..at]);
    targets.is_some_and(|targets| !targets.contains(['(', '=']) && asks(targets, field))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_line_that_sets_a_field_is_named_for_it() {
        for line in ["me.met = x", "  me.met |= fresh", "me.home, me.met = True, ids()"] {
            assert!(assigns(line, "met"), "{line}");
        }
        for line in ["if me.met == x:", "x = me.met", "me.metre = 1", "return f(me.met, a = 1)", "if me.met != x:"] {
            assert!(!assigns(line, "met"), "{line}");
        }
    }
}
