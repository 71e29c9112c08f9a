//! What a search tries to break.

use super::{Instance, Property};
use crate::model::{Bound, LemmaInfo};

#[derive(Clone, Debug)]
pub(crate) enum Goal {
    /// Sorted by precedence, and never empty.
    Properties(Vec<Property>),
    /// The lemma with this index in [`Instance::lemmas`], perhaps under another bound than its own.
    Lemma(usize, LemmaInfo),
}

/// The earliest point at which a run breaks a goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Breach {
    /// The property or lemma.
    pub name: &'static str,
    pub round: usize,
    /// For a lemma, the quantity that broke its bound.
    pub value: Option<usize>,
    /// For a lemma, that bound.
    pub bound: Option<Bound>,
}

impl Goal {
    pub fn all_properties() -> Goal {
        Goal::Properties(Property::ALL.to_vec())
    }

    /// The named properties, or all of them if none is named.
    pub fn properties(names: &[String]) -> Result<Goal, String> {
        let mut properties: Vec<Property> = names.iter().map(|name| Property::parse(name)).collect::<Result<_, _>>()?;
        properties.sort();
        properties.dedup();
        Ok(if properties.is_empty() { Goal::all_properties() } else { Goal::Properties(properties) })
    }

    pub fn lemma(instance: &Instance, name: &str, bound: Option<Bound>) -> Result<Goal, String> {
        let index = instance.find_lemma(name)?;
        let mut info = instance.lemmas().swap_remove(index);
        info.bound = bound.unwrap_or(info.bound);
        Ok(Goal::Lemma(index, info))
    }

    pub fn names(&self) -> Vec<&'static str> {
        match self {
            Goal::Properties(properties) => properties.iter().map(|property| property.name()).collect(),
            Goal::Lemma(_, lemma) => vec![lemma.name],
        }
    }

    /// The last round that can break the goal.
    pub fn horizon(&self, instance: &Instance) -> usize {
        match self {
            Goal::Properties(_) => instance.last_round,
            Goal::Lemma(_, lemma) => *lemma.rounds.end(),
        }
    }
}
