//! What a search tries to break.

use super::{Instance, Property};
use crate::model::{Bound, LemmaInfo, Scope};

#[derive(Clone, Debug)]
pub(crate) enum Goal {
    /// Sorted by precedence, and never empty.
    Properties(Vec<Property>),
    /// The lemma with this index in [`Program::lemmas`](super::Program::lemmas), perhaps under another bound than its own.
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

    /// The named lemma, under `bound` or else its own.
    pub fn lemma(instance: &Instance, name: &str, bound: Option<Bound>) -> Result<Goal, String> {
        let (index, mut lemmas) = (instance.find_lemma(name)?, instance.lemmas());
        let is_built_in = index + 1 == lemmas.len();
        let lemma = lemmas.swap_remove(index);
        match (lemma.bound, bound.unwrap_or(lemma.bound)) {
            (Bound::True, Bound::AtMost(_) | Bound::AtLeast(_)) => {
                Err(format!("a bound makes no sense for the lemma `{}`, which is true or false", lemma.name))
            }
            (_, Bound::AtMost(limit) | Bound::AtLeast(limit)) if limit.is_nan() => {
                Err(format!("the bound of the lemma `{}` is undefined at n = {}", lemma.name, instance.n()))
            }
            (_, bound) if is_built_in => Ok(Goal::rounds(instance, bound)),
            (_, bound) => Ok(Goal::Lemma(index, LemmaInfo { bound, ..lemma })),
        }
    }

    /// A bound on the length of a run, even if the algorithm has a lemma of its own named `rounds`.
    pub fn rounds(instance: &Instance, bound: Bound) -> Goal {
        let mut lemmas = instance.lemmas();
        let index = lemmas.len() - 1;
        let own = lemmas.swap_remove(index);
        if let Bound::AtLeast(_) = bound {
            let statement = "no run ends sooner than the bound";
            return Goal::Lemma(index + 1, LemmaInfo { bound, statement, scope: Scope::Everyone, ..own });
        }
        let statement = if bound == own.bound { own.statement } else { "no honest robot runs past the bound" };
        Goal::Lemma(index, LemmaInfo { bound, statement, ..own })
    }

    /// Whether this bounds the length of a run.
    pub fn is_about_rounds(&self, instance: &Instance) -> bool {
        matches!(self, Goal::Lemma(index, _) if index + 1 >= instance.lemmas().len())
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
