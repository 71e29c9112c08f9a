//! Why a search can end before it has covered its states.

use crate::ring::Gap;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The caller asked to stop.
    Stopped,
    OutOfMemory,
    /// The abstraction cannot answer a question.
    Gap(Gap),
    /// The algorithm breaks its own `about`.
    Faulty(String),
}

/// Polled often during a search; true means stop now.
pub(crate) type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

#[inline]
pub(crate) fn poll(should_stop: ShouldStop<'_>) -> Result<(), Halt> {
    if should_stop() { Err(Halt::Stopped) } else { Ok(()) }
}
