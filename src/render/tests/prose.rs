//! Reading a story's text back, with no help from the code that wrote it.

use crate::ring::{Id, Move};
use itertools::Itertools;

/// Words that lose their final s, so that one pattern fits one robot and many.
const INFLECTED: &str = "robots nodes rounds ids members moves stays follows settles terminates stands sees counts \
                         picks shows poses claims lists heads starts runs";

/// The sentences of one line, in lower case and in the singular. A quotation becomes its number in `quotes`.
pub(super) struct Prose {
    pub sentences: Vec<String>,
    pub quotes: Vec<String>,
}

impl Prose {
    pub fn of(text: &str) -> Prose {
        let quotes = text.split('"').skip(1).step_by(2).map(String::from).collect();
        let numbered = (0..).map(|number| format!("\"{number}\"")).take(text.matches('"').count() / 2);
        let own: String = text.split('"').step_by(2).map(str::to_lowercase).interleave(numbered).collect();
        let words = own.chars().chunk_by(char::is_ascii_alphabetic);
        let plain: String = words.into_iter().map(|(_, letters)| singular(letters.collect())).collect();
        Prose { sentences: plain.trim_end_matches('.').split(". ").map(String::from).collect(), quotes }
    }

    /// The text of a quotation, given its number.
    pub fn quote(&self, number: &str) -> &str {
        &self.quotes[number.parse::<usize>().unwrap()]
    }
}

fn singular(word: String) -> String {
    match word.as_str() {
        "they" | "them" => "it".to_owned(),
        "are" => "is".to_owned(),
        "does" | "crashes" => word[..word.len() - 2].to_owned(),
        _ if INFLECTED.split_whitespace().contains(&word.as_str()) => word[..word.len() - 1].to_owned(),
        _ => word,
    }
}

/// What stands in `text` for each `_` of `pattern`.
pub(super) fn fit<'t, const N: usize>(pattern: &str, text: &'t str) -> Option<[&'t str; N]> {
    fn gaps<'t>(pattern: &str, text: &'t str) -> Option<Vec<&'t str>> {
        let Some((head, tail)) = pattern.split_once('_') else { return (pattern == text).then(Vec::new) };
        let rest = text.strip_prefix(head)?;
        (0..=rest.len()).find_map(|end| Some([vec![rest.get(..end)?], gaps(tail, &rest[end..])?].concat()))
    }
    Some(gaps(pattern, text)?.try_into().expect("a gap for each name"))
}

/// `text` without `ending`, and whether it had it.
pub(super) fn without<'t>(text: &'t str, ending: &str) -> (&'t str, bool) {
    text.strip_suffix(ending).map_or((text, false), |rest| (rest, true))
}

pub(super) fn amount(word: &str) -> Option<usize> {
    let spelled = "none one two three four five six seven eight nine ten".split(' ').position(|it| it == word);
    spelled.or(word.parse().ok()).or((word == "no").then_some(0))
}

/// Of `1, 2, 5..9`.
pub(super) fn numbers(list: &str) -> Option<Vec<usize>> {
    let range = |item: &str| {
        let (low, high) = item.split_once("..").unwrap_or((item, item));
        Some(low.parse().ok()?..=high.parse().ok()?)
    };
    Some(list.split(", ").map(range).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
}

pub(super) fn ids(list: &str) -> Option<Vec<Id>> {
    Some(numbers(list)?.into_iter().map(Id::new).collect())
}

pub(super) fn way(sign: &str) -> Option<Move> {
    [("+1", Move::Plus), ("-1", Move::Minus)].into_iter().find(|it| it.0 == sign).map(|it| it.1)
}

/// A check's answer: `None` stands for a sentence that is false, or that is of no known kind.
pub(super) fn sure(condition: bool) -> Option<()> {
    condition.then_some(())
}
