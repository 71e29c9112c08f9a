//! Why a check can end without accepting.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The caller asked to stop.
    Stopped,
    /// The proof does not show what it should. The text says where.
    Invalid(String),
}

/// Asked often, with the number of cases that the current enumeration has tried. True means stop now.
#[derive(Clone, Copy)]
pub struct Poll<'a>(pub &'a (dyn Fn(usize) -> bool + Sync));

impl Poll<'_> {
    pub fn go_on(self, cases_tried: usize) -> Result<(), Refusal> {
        if self.0(cases_tried) { Err(Refusal::Stopped) } else { Ok(()) }
    }
}

impl Refusal {
    pub fn invalid(reason: impl Into<String>) -> Refusal {
        Refusal::Invalid(reason.into())
    }

    /// The same refusal, said to be in `place`.
    #[must_use]
    pub fn at(self, place: impl std::fmt::Display) -> Refusal {
        match self {
            Refusal::Stopped => Refusal::Stopped,
            Refusal::Invalid(reason) => Refusal::Invalid(format!("{place}: {reason}")),
        }
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Refusal::Stopped => out.write_str("stopped"),
            Refusal::Invalid(reason) => out.write_str(reason),
        }
    }
}

pub fn ensure(condition: bool, otherwise: &str) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(Refusal::invalid(otherwise)) }
}
