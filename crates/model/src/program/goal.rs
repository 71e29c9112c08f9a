//! What a search tries to break.

use super::{Instance, Property, find_name};
use crate::model::{Aim, Bound, LemmaInfo, Scope};

#[derive(Clone, Debug)]
pub enum Goal {
    /// Sorted by precedence, and never empty.
    Properties(Vec<Property>),
    /// The lemma with this index in [`Program::lemmas`](super::Program::lemmas), perhaps under another bound than its own.
    Lemma(usize, LemmaInfo),
    /// Each of these goals, which are of the other two kinds. Within a round, their order is their precedence.
    All(Vec<Goal>),
}

/// The earliest point at which a run breaks a goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Breach {
    /// The property or lemma.
    pub name: &'static str,
    pub round: usize,
    /// For a lemma, the quantity that broke its bound.
    pub value: Option<usize>,
    /// For a lemma, that bound.
    pub bound: Option<Bound>,
}

impl Goal {
    /// The three properties of dispersion. A command asks for [`Goal::of`] its instance instead.
    pub fn all_properties() -> Goal {
        Goal::Properties(Property::of(Aim::Dispersion).to_vec())
    }

    /// What the algorithm says it is for.
    pub fn of(instance: &Instance) -> Goal {
        let properties = Goal::Properties(Property::of(instance.about.aim).to_vec());
        if instance.about.aim != Aim::Lemmas {
            return properties;
        }
        let mut lemmas = instance.lemmas();
        // The built-in lemma only restates `round-bound`.
        lemmas.pop();
        let lemmas = lemmas.into_iter().enumerate().map(|(index, lemma)| Goal::Lemma(index, lemma));
        Goal::All([properties].into_iter().chain(lemmas).collect())
    }

    /// The named properties of the algorithm's goal, or all of that goal if none is named.
    pub fn properties(instance: &Instance, names: &[String]) -> Result<Goal, String> {
        let known = || Property::of(instance.about.aim).iter().map(|&property| (property.name(), property));
        let properties = names.iter().map(|name| find_name("property", name, known()));
        let mut properties: Vec<Property> = properties.collect::<Result<_, _>>()?;
        properties.sort();
        properties.dedup();
        Ok(if properties.is_empty() { Goal::of(instance) } else { Goal::Properties(properties) })
    }

    /// Sets of properties and single lemmas, which all must hold.
    pub fn parts(&self) -> &[Goal] {
        if let Goal::All(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// Each lemma among its parts, with its index.
    pub fn lemmas(&self) -> impl Iterator<Item = (usize, &LemmaInfo)> {
        self.parts()
            .iter()
            .filter_map(|it| if let Goal::Lemma(index, lemma) = it { Some((*index, lemma)) } else { None })
    }

    pub fn includes(&self, property: Property) -> bool {
        self.parts().iter().any(|part| matches!(part, Goal::Properties(properties) if properties.contains(&property)))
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
            Goal::All(parts) => parts.iter().flat_map(Goal::names).collect(),
        }
    }

    /// The last round that can break the goal.
    pub fn horizon(&self, instance: &Instance) -> usize {
        match self {
            Goal::Properties(_) | Goal::All(_) => instance.last_round,
            Goal::Lemma(_, lemma) => *lemma.rounds.end(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{About, Action, Algorithm, Lemma, Params, View};
    use crate::program::Request;

    /// Its own lemma is named `rounds`, and has no defined bound.
    struct Odd;

    impl Algorithm for Odd {
        type Memory = ();

        fn about(&self) -> About {
            About::new("odd", "stay")
        }

        fn last_round(&self, _params: &Params) -> usize {
            1
        }

        fn step(&self, _params: &Params, _memory: &mut (), _view: &mut View<'_>) -> Action {
            Action::stay()
        }

        fn lemmas(&self, _params: &Params) -> Vec<Lemma<()>> {
            vec![Lemma::each("rounds", Bound::AtMost(f64::NAN), |_, _| Some(0))]
        }
    }

    #[test]
    fn an_own_lemma_is_not_the_length_of_a_run_and_needs_a_defined_bound() {
        let instance = Instance::new(std::sync::Arc::new(Odd), &Request { n: 3, ..Request::default() }).unwrap();
        for bound in [Bound::AtMost(1.0), Bound::AtLeast(1.0)] {
            assert!(!Goal::lemma(&instance, "rounds", Some(bound)).unwrap().is_about_rounds(&instance));
            assert!(Goal::rounds(&instance, bound).is_about_rounds(&instance));
        }
        assert!(Goal::lemma(&instance, "rounds", None).unwrap_err().contains("undefined"));
        assert_eq!(Bound::AtLeast(-0.0).to_string(), "at least 0");
    }
}
