//! The techniques that the explorer may use. Each has a page in `proofs/reductions/`.

use crate::program::find_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    Symmetry,
    DecideWhenObserved,
    Whereabouts,
    Cohorts,
    LowerBounds,
    RoundedStarts,
    MostByzantine,
    ForgetPorts,
    Focus,
    ForgetLists,
    Cuts,
    Sampling,
}

impl Reduction {
    pub const ALL: [Reduction; 12] = [
        Reduction::Symmetry,
        Reduction::DecideWhenObserved,
        Reduction::Whereabouts,
        Reduction::Cohorts,
        Reduction::LowerBounds,
        Reduction::RoundedStarts,
        Reduction::MostByzantine,
        Reduction::ForgetPorts,
        Reduction::Focus,
        Reduction::ForgetLists,
        Reduction::Cuts,
        Reduction::Sampling,
    ];

    pub fn name(self) -> &'static str {
        self.entry().0
    }

    pub fn meaning(self) -> &'static str {
        self.entry().1
    }

    pub fn parse(name: &str) -> Result<Reduction, String> {
        find_name("reduction", name, Reduction::ALL.map(|reduction| (reduction.name(), reduction)))
    }

    fn entry(self) -> (&'static str, &'static str) {
        match self {
            Reduction::Symmetry => ("symmetry", "one state for all its rotations and reflections (exact)"),
            Reduction::DecideWhenObserved => {
                ("decide-when-observed", "ports and lies stay open until an honest robot asks (exact)")
            }
            Reduction::Whereabouts => ("whereabouts", "a Byzantine robot's node is a set of nodes (exact)"),
            Reduction::Cohorts => ("cohorts", "robots that the program does not name are counted (over-approximation)"),
            Reduction::LowerBounds => ("lower-bounds", "a cohort's size is only a lower bound (over-approximation)"),
            Reduction::RoundedStarts => {
                ("rounded-starts", "start sizes are known within a factor 2 (over-approximation)")
            }
            Reduction::MostByzantine => {
                ("most-byzantine", "before a cut, search only the largest Byzantine sets (exact)")
            }
            Reduction::ForgetPorts => ("forget-ports", "a port label may change between rounds (over-approximation)"),
            Reduction::Focus => ("focus", "follow two honest robots; the rest may do anything (over-approximation)"),
            Reduction::ForgetLists => ("forget-lists", "under focus, lists keep only the two IDs (over-approximation)"),
            Reduction::Cuts => ("cuts", "prove a declared cut, then restart from it (over-approximation)"),
            Reduction::Sampling => ("sampling", "try some random runs first (finds violations, proves nothing)"),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Reductions(u16);

impl Reductions {
    pub const NONE: Reductions = Reductions(0);
    pub const ALL: Reductions = Reductions((1 << Reduction::ALL.len()) - 1);

    pub fn has(self, reduction: Reduction) -> bool {
        self.0 >> reduction as u16 & 1 == 1
    }

    pub fn without(self, reduction: Reduction) -> Reductions {
        self.keeping_if(reduction, false)
    }

    pub fn keeping_if(self, reduction: Reduction, keep: bool) -> Reductions {
        if keep { self } else { Reductions(self.0 & !(1 << reduction as u16)) }
    }

    pub fn only(self, reduction: Reduction) -> Reductions {
        Reductions(self.0 & 1 << reduction as u16)
    }

    pub fn union(self, other: Reductions) -> Reductions {
        Reductions(self.0 | other.0)
    }

    pub fn names(self) -> Vec<&'static str> {
        Reduction::ALL.into_iter().filter(|&reduction| self.has(reduction)).map(Reduction::name).collect()
    }
}
