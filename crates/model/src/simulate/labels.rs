//! The IDs that people see. Where only the order of IDs matters, programs see small numbers instead.

use crate::ring::Id;
use std::collections::BTreeMap;

/// An ID that is left out is its own label. Labels ascend as IDs do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Labels(BTreeMap<Id, u64>);

impl Labels {
    pub fn of(&self, id: Id) -> u64 {
        self.0.get(&id).copied().unwrap_or(id.number() as u64)
    }

    /// An algorithm's text, with the label in place of each `#7`.
    pub fn in_text(&self, text: &str) -> String {
        let mut pieces = text.split('#');
        let mut done = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            done += &match Labels::leading_id(piece) {
                Some((id, rest)) => format!("{}{rest}", self.of(id)),
                None => format!("#{piece}"),
            };
        }
        done
    }

    /// The ID with which `text` begins, and the rest.
    pub fn leading_id(text: &str) -> Option<(Id, &str)> {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = text[..text.len() - rest.len()].parse::<u16>().ok().filter(|&number| number > 0)?;
        Some((Id::new(number.into()), rest))
    }
}

impl FromIterator<(Id, u64)> for Labels {
    fn from_iter<I: IntoIterator<Item = (Id, u64)>>(labels: I) -> Labels {
        Labels(labels.into_iter().filter(|&(id, label)| id.number() as u64 != label).collect())
    }
}
