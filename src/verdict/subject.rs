//! What was asked, as reports and checkpoints store it.

use super::hex_digest;
use crate::files::printable;
use crate::program::{Goal, Instance, Switches};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Subject {
    pub algorithm: String,
    /// For a script, a digest of its text and of all that it loads. Its name alone could be any algorithm's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub script: Option<String>,
    pub n: usize,
    pub f: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id_bound: Option<usize>,
    #[serde(default, skip_serializing_if = "Switches::is_papers_model")]
    pub switches: Switches,
    pub options: BTreeMap<String, String>,
    /// The properties, or the one lemma.
    pub checked: Vec<String>,
    /// For a lemma, its bound.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<String>,
}

impl Subject {
    pub fn new(instance: &Instance, goal: &Goal) -> Subject {
        let options = instance.params.options().iter();
        let source = instance.about.source().map(|it| serde_json::to_vec(it).expect("a source has only string keys"));
        Subject {
            algorithm: instance.about.name.to_owned(),
            script: source.map(|json| hex_digest(&json)),
            n: instance.n(),
            f: instance.f(),
            id_bound: instance.explicit_id_bound(),
            switches: instance.switches,
            options: options.map(|&(name, value)| (name.to_owned(), value.to_owned())).collect(),
            checked: goal.names().into_iter().map(str::to_owned).collect(),
            bound: if let Goal::Lemma(_, lemma) = goal { Some(lemma.bound.to_string()) } else { None },
        }
    }

    /// The options as `--set` takes them.
    pub fn options_text(&self) -> String {
        self.options.iter().map(|(name, value)| format!("{name}={value}")).join(" ")
    }

    /// The first thing that keeps the two from being questions of one command. Whatever defaults to a
    /// function of n, or is dropped where it equals its default, is compared within one n only. A script's
    /// text is not compared, since two texts may do the same: the build digest tells.
    pub fn difference(&self, other: &Subject) -> Option<&'static str> {
        let is_same_n = self.n == other.n;
        let conduct = |it: &Subject| Switches { k: None, faulty: None, ..it.switches };
        let differences = [
            ("algorithm", self.algorithm != other.algorithm || self.script.is_some() != other.script.is_some()),
            ("model", conduct(self) != conduct(other)),
            ("number of robots", is_same_n && self.switches.k != other.switches.k),
            ("f", is_same_n && self.f != other.f),
            ("number of faulty robots", is_same_n && self.switches.faulty != other.switches.faulty),
            ("ID bound", is_same_n && self.id_bound != other.id_bound),
            ("choice of options", self.options != other.options),
            ("set of properties", self.checked != other.checked || is_same_n && self.bound != other.bound),
        ];
        differences.into_iter().find(|&(_, differs)| differs).map(|(what, _)| what)
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, n = {}, f = {}", printable(&self.algorithm), self.n, self.f)?;
        self.id_bound.map_or(Ok(()), |bound| write!(out, ", U = {bound}"))?;
        if self.switches.is_papers_model() { Ok(()) } else { write!(out, ", {}", self.switches.flags().join(" ")) }
    }
}
