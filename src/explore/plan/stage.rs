//! One stretch of rounds, searched by one method.

use super::Class;
use crate::explore::state::Setting;
use crate::explore::{Reduction, Reductions, Ring, low_bits};
use crate::model::{CutInfo, Formation, Scope};
use crate::program::{Goal, Instance, Property};
use crate::ring::{Move, Signal};
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Every concrete state, with no reduction.
    Literal,
    /// Two honest robots at a time; all others are ghosts.
    Focus,
    /// All robots, with those that the program does not name counted in cohorts.
    Cohorts,
    /// All robots, each with its ID.
    Named,
}

/// A focus stage through all rounds that takes on only a part of the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explore) enum Shortcut {
    /// One honest robot at a time, for what the goal says about each robot.
    Solo,
    /// Two at a time with their lists forgotten, for collisions alone.
    Collisions,
}

/// A cut with its index among the algorithm's cuts.
pub(in crate::explore) type NumberedCut = (usize, CutInfo);

#[derive(Clone)]
pub(crate) struct Stage<'a> {
    pub instance: &'a Instance,
    pub goal: &'a Goal,
    pub method: Method,
    pub(in crate::explore) shortcut: Option<Shortcut>,
    pub(in crate::explore) allowed: Reductions,
    /// The cut that the stage starts from, unless it starts from the initial configurations.
    pub(in crate::explore) from: Option<NumberedCut>,
    /// The cut that the stage must prove, unless it runs to the goal's last round.
    pub(in crate::explore) to: Option<NumberedCut>,
}

impl Stage<'_> {
    pub fn start_round(&self) -> usize {
        self.from.map_or(0, |(_, cut)| cut.after_round)
    }

    pub fn end_round(&self) -> usize {
        self.to.map_or_else(|| self.goal.horizon(self.instance), |(_, cut)| cut.after_round)
    }

    /// Identifies the stage in reports, checkpoints and shards.
    pub fn label(&self) -> String {
        let method = match self.method {
            Method::Literal => "literal",
            Method::Focus if self.shortcut == Some(Shortcut::Solo) => "solo focus",
            Method::Focus if self.shortcut == Some(Shortcut::Collisions) => "focus on collisions",
            Method::Focus => "focus",
            Method::Cohorts => "cohorts",
            Method::Named => "named",
        };
        format!("rounds {}..{}, {method}", self.start_round(), self.end_round())
    }

    /// The reductions that a search of this stage relies on.
    pub fn reductions(&self) -> Reductions {
        if self.method == Method::Literal {
            return Reductions::NONE;
        }
        // With "at least one" for a count, settling would look like a collision, and a lemma could not count.
        let has_bounds = self.allowed.has(Reduction::LowerBounds)
            && self.method == Method::Cohorts
            && self.to.is_some()
            && self.scope() != Some(Scope::Everyone);
        (self.allowed.without(Reduction::Sampling))
            .keeping_if(Reduction::Focus, self.method == Method::Focus)
            .keeping_if(Reduction::ForgetLists, self.shortcut == Some(Shortcut::Collisions))
            .keeping_if(Reduction::Cohorts, self.method == Method::Cohorts)
            .keeping_if(Reduction::LowerBounds, has_bounds)
            .keeping_if(Reduction::RoundedStarts, has_bounds)
            .keeping_if(Reduction::MostByzantine, self.method != Method::Focus && self.is_only_a_cut())
            .keeping_if(Reduction::Cuts, self.from.is_some() || self.to.is_some())
    }

    pub(in crate::explore) fn start_formation(&self) -> Formation {
        match self.from {
            Some((_, cut)) => cut.formation,
            None if self.instance.about.starts_gathered => Formation::Gathered,
            None => Formation::Anywhere,
        }
    }

    pub(in crate::explore) fn named_ids(&self) -> usize {
        let (params, id_bound) = (&self.instance.params, self.instance.params.id_bound());
        match self.method {
            Method::Cohorts => self.instance.program.named_ids(params, self.start_round() + 1).min(id_bound),
            _ => id_bound,
        }
    }

    /// Whether this stage measures a lemma about `rounds` after `round`. The round of a cut belongs to
    /// the stage that starts from it.
    pub(in crate::explore) fn measures_after(&self, round: usize, rounds: &RangeInclusive<usize>) -> bool {
        rounds.contains(&round) && (self.to.is_none() || round < self.end_round())
    }

    /// How many robots at once the goal speaks of in this stage, if it speaks of any.
    pub(in crate::explore) fn scope(&self) -> Option<Scope> {
        match self.goal {
            // Before a cut nobody has settled or terminated, so no property can fail.
            Goal::Properties(only) if *only == [Property::RoundBound] => self.to.is_none().then_some(Scope::Each),
            Goal::Properties(_) => self.to.is_none().then_some(Scope::Pairs),
            Goal::Lemma(_, lemma) => (self.start_round()..=self.end_round())
                .any(|round| self.measures_after(round, &lemma.rounds))
                .then_some(lemma.scope),
        }
    }

    /// The highest ID that the lowest honest robot can have.
    pub(in crate::explore) fn lowest_honest_limit(&self) -> usize {
        self.instance.params.id_bound() - self.instance.n() + self.instance.f() + 1
    }

    pub(in crate::explore) fn setting(&self, class: &Class, reductions: Reductions) -> Setting {
        let (params, exposure) = (&self.instance.params, &self.instance.about.exposure);
        let headings = if exposure.heading.is_some() { Signal::EVERY } else { Signal::with_heading(Move::Stay) };
        let focused: u64 = class.honest.iter().map(|id| 1 << (id - 1)).sum();
        let is_focus = self.method == Method::Focus;
        Setting {
            ring: Ring { n: params.n() },
            reductions,
            start_round: self.start_round(),
            id_bound: params.id_bound(),
            named_ids: self.named_ids(),
            byzantine: class.byzantine.clone(),
            ghosts: if is_focus { low_bits(params.id_bound()) & !focused } else { 0 },
            ghost_count: params.n() - class.honest.len(),
            ghosts_carry: self.to.is_some(),
            count_cap: reductions.has(Reduction::LowerBounds).then_some(params.f() + 1),
            signals: headings & Signal::with_flags(0b11 & !exposure.flag_bits, 0),
            has_lists: exposure.list.is_some(),
        }
    }

    /// Whether all that the stage proves is its cut.
    fn is_only_a_cut(&self) -> bool {
        self.to.is_some() && self.scope().is_none()
    }
}
