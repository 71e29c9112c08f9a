//! The phrases that all renderers share.

use crate::model::{Flag, Phase, Value};
use crate::ring::{Id, IdSet, Move};
use crate::simulate::{Deed, Labels, Lie, Schedule};
use itertools::Itertools;
use std::ops::RangeInclusive;

const LONGEST_FILE_NAME: usize = 60;

/// The first `most` characters, and dots if there are more.
pub(super) fn clipped(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}

/// `1, 2, 5..9` for ascending numbers. After `most` items, the rest are only counted.
pub(super) fn numbers(ascending: impl IntoIterator<Item = u64>, most: usize) -> String {
    let runs = ascending.into_iter().map(|number| (number, number));
    let runs: Vec<(u64, u64)> =
        runs.coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) }).collect();
    let (listed, rest) = runs.split_at(most.min(runs.len()));
    let mut listed = listed.iter().map(|&(low, high)| match high - low {
        0 => low.to_string(),
        1 => format!("{low}, {high}"),
        _ => format!("{low}..{high}"),
    });
    match rest.iter().map(|(low, high)| high - low + 1).sum::<u64>() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}

/// `word`, with an s unless there is one of it.
pub(super) fn noun(count: usize, word: &str) -> String {
    format!("{word}{}", if count == 1 { "" } else { "s" })
}

/// `word` as the verb of `count` subjects.
pub(super) fn verb(count: usize, word: &str) -> String {
    let ending = if word.ends_with("sh") { "es" } else { "s" };
    format!("{word}{}", if count == 1 { ending } else { "" })
}

pub(super) fn rounds(range: &RangeInclusive<usize>) -> String {
    match (*range.start(), *range.end()) {
        (0, 0) => "start".to_owned(),
        (first, last) if first == last => format!("round {first}"),
        (first, last) => format!("rounds {first}..{last}"),
    }
}

/// What `count` robots do when they make this move.
pub(super) fn moving(count: usize, step: Move) -> String {
    if step == Move::Stay { verb(count, "stay") } else { format!("{} {:+}", verb(count, "move"), step.sign()) }
}

pub(super) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `a`, `a and b`, or `a, b and c`.
pub(super) fn listed(parts: impl IntoIterator<Item = String>) -> String {
    match &parts.into_iter().collect_vec()[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        few => few.concat(),
    }
}

/// A small number as a word, so that it is not taken for an ID.
pub(super) fn spelled(number: usize) -> String {
    const WORDS: [&str; 11] = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
    WORDS.get(number).map_or_else(|| number.to_string(), |&word| word.to_owned())
}

/// The algorithm's phases that have rounds, each with those rounds.
pub(super) fn phases(schedule: &Schedule) -> Vec<(String, RangeInclusive<usize>)> {
    let (phases, last) = (schedule.instance.program.phases(&schedule.instance.params), schedule.instance.last_round);
    let ends = phases.iter().skip(1).map(|next| next.first_round.saturating_sub(1).min(last)).chain([last]);
    let span = |(phase, end): (&Phase, usize)| (phase.name.clone(), phase.first_round.max(1)..=end);
    phases.iter().zip(ends).map(span).filter(|(_, rounds)| !rounds.is_empty()).collect()
}

/// Phrases about the robots of one schedule, under the IDs that its file gives them.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub schedule: &'a Schedule,
    most_items: usize,
}

impl<'a> Words<'a> {
    /// Cuts long lists short.
    pub fn brief(schedule: &'a Schedule) -> Words<'a> {
        Words { schedule, most_items: 8 }
    }

    pub fn complete(schedule: &'a Schedule) -> Words<'a> {
        Words { schedule, most_items: usize::MAX }
    }

    pub fn ids(self, ids: &[Id]) -> String {
        numbers(ids.iter().map(|&id| self.schedule.label(id)).sorted(), self.most_items)
    }

    /// `{3, 5..9}`.
    pub fn set(self, ids: &IdSet) -> String {
        format!("{{{}}}", self.ids(&ids.iter().collect_vec()))
    }

    /// `robot 3` or `robots 3..9`.
    pub fn robots(self, ids: &[Id]) -> String {
        format!("{} {}", noun(ids.len(), "robot"), self.ids(ids))
    }

    /// The robots that show these IDs to a reader. Where IDs can be faked, they may be any.
    pub fn seen(self, ids: &[Id]) -> String {
        match ids {
            _ if !self.schedule.instance.switches.fake_ids => self.robots(ids),
            [_] => format!("a robot with the ID {}", self.ids(ids)),
            _ => format!("robots with the IDs {}", self.ids(ids)),
        }
    }

    pub fn numbers(self, ascending: impl IntoIterator<Item = usize>) -> String {
        numbers(ascending.into_iter().map(|number| number as u64), self.most_items)
    }

    pub fn nodes(self, nodes: impl IntoIterator<Item = usize>) -> String {
        let nodes = nodes.into_iter().sorted().dedup().collect_vec();
        format!("{} {}", noun(nodes.len(), "node"), self.numbers(nodes))
    }

    /// `script walk.star`, if the algorithm is one. A script may take any name, that of a built-in algorithm too.
    pub fn script(self) -> Option<String> {
        self.schedule
            .instance
            .about
            .source()
            .map(|source| format!("script {}", clipped(&source.main, LONGEST_FILE_NAME)))
    }

    /// `opt, n = 21, f = 1`, with U, the options that differ from their defaults, and the switches.
    pub fn instance(self) -> String {
        let instance = &self.schedule.instance;
        let script = self.script().map(|script| format!(" ({script})")).unwrap_or_default();
        let mut parts = vec![format!("{}{script}, n = {}, f = {}", instance.about.name, instance.n(), instance.f())];
        parts.extend(instance.explicit_id_bound().map(|bound| format!("U = {bound}")));
        let options = instance.params.options().iter().zip(&instance.about.options);
        let changed = options.filter(|((_, value), spec)| *value != spec.values[0]);
        parts.extend(changed.map(|((name, value), _)| format!("{name}={value}")));
        parts.extend(Some(instance.switches.flags().join(" ")).filter(|flags| !flags.is_empty()));
        parts.join(", ")
    }

    /// What a robot shows, under the algorithm's names for its fields; empty for nothing.
    pub fn shows(self, lie: &Lie) -> String {
        let exposure = &self.schedule.instance.about.exposure;
        let raised = Flag::ALL.into_iter().filter(|flag| lie.flags & flag.bit() != 0);
        let mut parts: Vec<String> = lie.id.map(|id| format!("ID {}", self.schedule.label(id))).into_iter().collect();
        parts.extend(raised.filter_map(|flag| exposure.flags[flag as usize]).map(String::from));
        if let Some(name) = exposure.heading.filter(|_| lie.heading != Move::Stay) {
            parts.push(format!("{name} {:+}", lie.heading.sign()));
        }
        if let Some(name) = exposure.list.filter(|_| !lie.list.is_empty()) {
            parts.push(format!("{name} {}", self.set(&lie.list)));
        }
        parts.extend((0..exposure.values.len()).map(|field| self.value(field, lie.values.get(field))));
        parts.join(" and ")
    }

    /// `offset = 3`, from the numbers of an exposed field and of its value.
    pub fn value(self, field: usize, index: u32) -> String {
        let field = &self.schedule.instance.about.exposure.values[field];
        match field.domain.value(index) {
            Value::Id(id) => format!("{} = {}", field.name, self.schedule.label(id)),
            value => format!("{} = {value}", field.name),
        }
    }

    /// `the edge between nodes 3 and 4`.
    pub fn edge(self, edge: usize) -> String {
        format!("the edge between nodes {edge} and {}", (edge + 1) % self.schedule.ports.len())
    }

    /// What a Byzantine robot shows, with the readers if it equivocates; empty for nothing.
    pub fn shows_each(self, deed: &Deed) -> String {
        if deed.lies_to.is_empty() {
            return self.shows(&deed.lie);
        }
        let fakes_an_id = deed.lies().any(|lie| lie.id.is_some());
        let shown = |lie: &Lie| match self.shows(lie) {
            fields if fields.is_empty() => "only the true ID".to_owned(),
            fields if fakes_an_id && lie.id.is_none() => format!("the true ID and {fields}"),
            all => all,
        };
        let audiences = deed.lies_to.iter().map(|(&reader, lie)| (lie, reader)).into_group_map();
        let audiences = audiences.into_iter().sorted_by_key(|(_, readers)| readers[0]);
        let parts = audiences.map(|(lie, readers)| format!("{} to {}", shown(lie), self.robots(&readers)));
        parts.chain([format!("{} to the others", shown(&deed.lie))]).join("; ")
    }

    /// An algorithm's text with each `#rank` replaced by that robot's ID. A set `{#1, #2, #3}` is shortened.
    pub fn relabelled(self, text: &str) -> String {
        let (mut done, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once('#') {
            done.push_str(before);
            rest = after;
            let Some((first, after)) = Labels::leading_id(rest) else {
                done.push('#');
                continue;
            };
            let mut ids = vec![first];
            rest = after;
            while before.ends_with('{')
                && let Some((next, after)) = rest.strip_prefix(", #").and_then(Labels::leading_id)
            {
                ids.push(next);
                rest = after;
            }
            done.push_str(&self.ids(&ids));
        }
        done + rest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_shortened() {
        assert_eq!(numbers([0, 1, 3, 5, 6, 7], 8), "0, 1, 3, 5..7");
        assert_eq!(numbers([0, 1, 3, 5, 6, 7], 1), "0, 1 and 4 more");
    }

    #[test]
    fn ranks_become_the_ids_of_the_file() {
        let text = include_str!("../../tests/data/scenarios/time-opt.json");
        let schedule = crate::scenario::parse(text, "", &crate::algorithms::catalog()).unwrap();
        let relabelled = Words::brief(&schedule).relabelled("#6, #1 saw {#2, #3} at # or #0");
        assert_eq!(relabelled, "32, 5 saw {22, 23} at # or #0");
    }
}
