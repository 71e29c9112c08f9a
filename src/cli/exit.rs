//! How a command ends.

/// The exit codes that scripts rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Holds = 0,
    Violated = 1,
    BadInput = 2,
    Incomplete = 3,
}

impl Exit {
    /// Over several results, a violation wins over an incomplete search, and that over success.
    pub fn and(self, other: Exit) -> Exit {
        let precedence = [Exit::BadInput, Exit::Violated, Exit::Incomplete];
        precedence.into_iter().find(|&exit| exit == self || exit == other).unwrap_or(Exit::Holds)
    }
}
