//! The techniques that the explorer may use. Each has a page in `proofs/reductions/`.

use crate::program::find_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Automaton,
    Symmetry,
    DecideWhenObserved,
    Whereabouts,
    Cohorts,
    ForgetPorts,
    Focus,
    ForgetLists,
    Interchangeable,
    Company,
    Cuts,
    Census,
    LowerBounds,
    Sampling,
}

/// `--without` took these in the first release. No search uses them, so switching them off changes nothing.
const RETIRED: [&str; 2] = ["rounded-starts", "most-byzantine"];

impl Reduction {
    pub const ALL: [Reduction; 14] = [
        Reduction::Automaton,
        Reduction::Symmetry,
        Reduction::DecideWhenObserved,
        Reduction::Whereabouts,
        Reduction::Cohorts,
        Reduction::ForgetPorts,
        Reduction::Focus,
        Reduction::ForgetLists,
        Reduction::Interchangeable,
        Reduction::Company,
        Reduction::Cuts,
        Reduction::Census,
        Reduction::LowerBounds,
        Reduction::Sampling,
    ];

    /// What the joint search uses. A search from a cut needs them all.
    pub(super) const JOINT: [Reduction; 5] = [
        Reduction::Symmetry,
        Reduction::DecideWhenObserved,
        Reduction::Whereabouts,
        Reduction::Cohorts,
        Reduction::ForgetPorts,
    ];

    /// What focus needs.
    pub(super) const FOCUS: [Reduction; 4] =
        [Reduction::Focus, Reduction::Symmetry, Reduction::DecideWhenObserved, Reduction::ForgetPorts];

    pub fn name(self) -> &'static str {
        self.entry().0
    }

    pub fn meaning(self) -> &'static str {
        self.entry().1
    }

    /// The reduction with this name, as a set that is empty for a retired one.
    pub fn parse(name: &str) -> Result<Reductions, String> {
        if RETIRED.iter().any(|retired| retired.eq_ignore_ascii_case(name.trim())) {
            return Ok(Reductions::NONE);
        }
        find_name(
            "reduction",
            name,
            Reduction::ALL.map(|reduction| (reduction.name(), Reductions::from_iter([reduction]))),
        )
    }

    fn entry(self) -> (&'static str, &'static str) {
        match self {
            Reduction::Automaton => ("automaton", "compile the program, and merge what behaves alike (exact)"),
            Reduction::Symmetry => ("symmetry", "one state for all its rotations and reflections (exact)"),
            Reduction::DecideWhenObserved => {
                ("decide-when-observed", "ports and lies stay open until an honest robot asks (exact)")
            }
            Reduction::Whereabouts => ("whereabouts", "a Byzantine robot's node is a set of nodes (exact)"),
            Reduction::Cohorts => ("cohorts", "robots that the program does not name are counted (over-approximation)"),
            Reduction::ForgetPorts => ("forget-ports", "a port label may change between rounds (over-approximation)"),
            Reduction::Focus => ("focus", "follow two honest robots; the rest may do anything (over-approximation)"),
            Reduction::ForgetLists => ("forget-lists", "under focus, lists keep only the two IDs (over-approximation)"),
            Reduction::Interchangeable => {
                ("interchangeable", "under focus, other IDs are only below, between or above (over-approximation)")
            }
            Reduction::Company => {
                ("company", "under focus, all but f others are as some pair has been (over-approximation)")
            }
            Reduction::Cuts => ("cuts", "derive a formation, then restart from it (over-approximation)"),
            Reduction::Census => ("census", "count crowds at each phase, and search them apart (over-approximation)"),
            Reduction::LowerBounds => {
                ("lower-bounds", "within a phase, a large count is a lower bound (over-approximation)")
            }
            Reduction::Sampling => ("sampling", "try random and guided runs (finds violations, proves nothing)"),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Reductions(u16);

impl Reductions {
    pub const NONE: Reductions = Reductions(0);
    pub const ALL: Reductions = Reductions((1 << Reduction::ALL.len()) - 1);

    #[inline]
    pub fn has(self, reduction: Reduction) -> bool {
        self.0 >> reduction as u16 & 1 == 1
    }

    pub fn without(self, reduction: Reduction) -> Reductions {
        self.except(Reductions::from_iter([reduction]))
    }

    pub fn except(self, others: Reductions) -> Reductions {
        Reductions(self.0 & !others.0)
    }

    pub fn keeping_if(self, reduction: Reduction, keep: bool) -> Reductions {
        if keep { self } else { self.without(reduction) }
    }

    pub fn union(self, other: Reductions) -> Reductions {
        Reductions(self.0 | other.0)
    }

    pub fn names(self) -> Vec<&'static str> {
        Reduction::ALL.into_iter().filter(|&reduction| self.has(reduction)).map(Reduction::name).collect()
    }
}

impl FromIterator<Reduction> for Reductions {
    fn from_iter<I: IntoIterator<Item = Reduction>>(reductions: I) -> Reductions {
        Reductions(reductions.into_iter().fold(0, |all, reduction| all | 1 << reduction as u16))
    }
}
