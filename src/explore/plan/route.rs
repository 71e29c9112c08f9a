//! The order in which stages are tried: coarse and cheap first, down to an exact search.

use super::stage::NumberedCut;
use super::{Method, Shortcut, Stage};
use crate::explore::{Reduction, Reductions};
use crate::model::Scope;
use crate::program::{Goal, Instance, Property};
use serde::{Deserialize, Serialize};

/// Why a stage neither holds nor has a concrete counterexample.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Doubt {
    /// Some state does not meet the cut at the stage's end.
    CutFails,
    /// The program or the lemma tells apart robots that the stage keeps anonymous.
    NeedsNames,
    /// The stage is too coarse in another way.
    TooCoarse(String),
}

impl Doubt {
    pub fn explain(&self) -> &str {
        match self {
            Doubt::CutFails => "could not prove the declared cut",
            Doubt::NeedsNames => crate::ring::Gap::Names.explain(),
            Doubt::TooCoarse(reason) => reason,
        }
    }
}

/// The goal holds once the stages between consecutive cuts all hold. A cut that gets in the way is
/// dropped, so the last resort is one exact stage from the initial configurations.
pub(crate) struct Route<'a> {
    instance: &'a Instance,
    goal: &'a Goal,
    /// `None` for the literal search.
    allowed: Option<Reductions>,
    cuts: Vec<NumberedCut>,
    /// How many stages hold so far. The current one ends at `cuts[proved]`.
    proved: usize,
    /// How many methods have been tried on the current stage.
    tried: usize,
    /// While there are any, these are the stages. They prove the goal together, or are all given up.
    shortcuts: Vec<Shortcut>,
}

impl<'a> Route<'a> {
    pub fn new(instance: &'a Instance, goal: &'a Goal, allowed: Option<Reductions>) -> Route<'a> {
        let mut cuts: Vec<NumberedCut> = instance.program.cuts(&instance.params).into_iter().enumerate().collect();
        let latest = goal.horizon(instance).min(instance.last_round.saturating_sub(1));
        let wanted = allowed.is_some_and(|allowed| allowed.has(Reduction::Cuts));
        cuts.retain(|(_, cut)| wanted && (1..=latest).contains(&cut.after_round));
        cuts.sort_by_key(|(_, cut)| cut.after_round);
        cuts.dedup_by_key(|(_, cut)| cut.after_round);
        let mut route = Route { instance, goal, allowed, cuts, proved: 0, tried: 0, shortcuts: Vec::new() };
        route.shortcuts = route.applicable_shortcuts();
        route
    }

    /// The stage to search next, or `None` once the goal holds.
    pub fn stage(&self) -> Option<Stage<'a>> {
        if !self.shortcuts.is_empty() {
            return self.shortcuts.get(self.proved).map(|&shortcut| self.shortcut_stage(shortcut));
        }
        (self.proved <= self.cuts.len()).then(|| self.stage_by(self.methods()[self.tried]))
    }

    /// How many of the stages that held still count.
    pub fn proved(&self) -> usize {
        self.proved
    }

    pub fn stage_holds(&mut self) {
        (self.proved, self.tried) = (self.proved + 1, 0);
    }

    /// Falls back to something finer. Returns false if nothing finer is left.
    pub fn stage_is_in_doubt(&mut self, doubt: &Doubt) -> bool {
        if !std::mem::take(&mut self.shortcuts).is_empty() {
            self.proved = 0;
            return true;
        }
        let methods = self.methods();
        let (method, has_next) = (methods[self.tried], self.tried + 1 < methods.len());
        if has_next && (method == Method::Focus || *doubt == Doubt::NeedsNames) {
            self.tried += 1;
        } else if *doubt == Doubt::CutFails {
            self.cuts.remove(self.proved);
            self.tried = 0;
        } else if self.proved > 0 {
            (self.proved, self.tried) = (self.proved - 1, 0);
            self.cuts.remove(self.proved);
        } else if has_next {
            self.tried += 1;
        } else {
            return false;
        }
        true
    }

    fn methods(&self) -> Vec<Method> {
        let Some(allowed) = self.allowed else { return vec![Method::Literal] };
        let cohorts = self.stage_by(Method::Cohorts);
        let focus = allowed.has(Reduction::Focus) && cohorts.scope() != Some(Scope::Everyone);
        let has_anonymous = allowed.has(Reduction::Cohorts) && cohorts.named_ids() < self.instance.params.id_bound();
        let methods = [(Method::Focus, focus), (Method::Cohorts, has_anonymous), (Method::Named, true)];
        methods.into_iter().filter(|&(_, applies)| applies).map(|(method, _)| method).collect()
    }

    /// The stage with all robots that starts from the first cut.
    #[cfg(test)]
    pub(in crate::explore) fn stage_after_first_cut(mut self) -> Option<Stage<'a>> {
        self.proved = 1;
        (!self.cuts.is_empty()).then(|| self.stage_by(Method::Cohorts))
    }

    fn applicable_shortcuts(&self) -> Vec<Shortcut> {
        let allows = |reduction: Reduction| self.allowed.is_some_and(|allowed| allowed.has(reduction));
        let forgets = allows(Reduction::ForgetLists) && self.instance.about.exposure.list.is_some();
        match self.goal {
            _ if !allows(Reduction::Focus) => Vec::new(),
            _ if self.shortcut_stage(Shortcut::Solo).scope() == Some(Scope::Each) => vec![Shortcut::Solo],
            Goal::Properties(only) if forgets && *only == [Property::NoDoubleSettle] => vec![Shortcut::Collisions],
            Goal::Properties(_) if forgets => vec![Shortcut::Collisions, Shortcut::Solo],
            _ => Vec::new(),
        }
    }

    fn shortcut_stage(&self, shortcut: Shortcut) -> Stage<'a> {
        let (instance, goal, allowed) = (self.instance, self.goal, self.allowed.unwrap_or(Reductions::NONE));
        Stage { instance, goal, method: Method::Focus, shortcut: Some(shortcut), allowed, from: None, to: None }
    }

    fn stage_by(&self, method: Method) -> Stage<'a> {
        Stage {
            instance: self.instance,
            goal: self.goal,
            method,
            shortcut: None,
            allowed: self.allowed.unwrap_or(Reductions::NONE),
            from: self.proved.checked_sub(1).map(|index| self.cuts[index]),
            to: self.cuts.get(self.proved).copied(),
        }
    }
}
