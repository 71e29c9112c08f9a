//! What was asked, as reports and checkpoints store it.

use super::hex_digest;
use crate::files::printable;
use crate::model::Aim;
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
    /// What the algorithm is for, unless that is dispersion.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub goal: Option<String>,
    /// By name, the fields that are exposed with declared values, each with those in words.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<String, String>,
    pub options: BTreeMap<String, String>,
    /// The properties and lemmas.
    pub checked: Vec<String>,
    /// For a lemma, its bound.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bound: Option<String>,
}

impl Subject {
    pub fn new(instance: &Instance, goal: &Goal) -> Subject {
        let options = instance.params.options().iter();
        let source = instance.about.source().map(|it| serde_json::to_vec(it).expect("a source has only string keys"));
        let (aim, values) = (instance.about.aim, instance.about.exposure.values.iter());
        Subject {
            goal: (aim != Aim::Dispersion).then(|| aim.name().to_owned()),
            values: values.map(|field| (field.name.to_owned(), field.domain.to_string())).collect(),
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

    /// The first version of the formats of reports and checkpoints that can hold it.
    pub fn format_version(&self) -> usize {
        if self.goal.is_some() || !self.values.is_empty() { 3 } else { self.switches.format_version() }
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
        // An algorithm may state other lemmas at another n.
        let are_own_lemmas = [self, other]
            .iter()
            .all(|it| it.goal.as_deref() == Some(Aim::Lemmas.name()) && it.bound.is_none() && it.checked.len() > 1);
        let differences = [
            ("algorithm", self.algorithm != other.algorithm || self.script.is_some() != other.script.is_some()),
            ("model", conduct(self) != conduct(other)),
            ("number of robots", is_same_n && self.switches.k != other.switches.k),
            ("f", is_same_n && self.f != other.f),
            ("number of faulty robots", is_same_n && self.switches.faulty != other.switches.faulty),
            ("ID bound", is_same_n && self.id_bound != other.id_bound),
            ("choice of options", self.options != other.options),
            ("goal", self.goal != other.goal),
            ("set of properties", self.checked != other.checked && (is_same_n || !are_own_lemmas)),
            ("set of properties", is_same_n && self.bound != other.bound),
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
