//! Why a search can end before it has covered its states.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The caller asked to stop.
    Stopped,
    OutOfMemory,
    /// The abstraction cannot answer a question.
    Gap(Gap),
    /// An attempt has no room or no work left for what it has met. The plan goes on without it.
    OverBudget,
    /// The algorithm breaks its own `about`.
    Faulty(String),
}

impl Halt {
    pub const IMPURE: &str = "the algorithm's step is not a pure function of its view";
}

/// What a search has blurred, and the goal's lemma or the program then asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Gap {
    Id(usize),
    Ids,
    Memories,
    Places,
}

impl Gap {
    pub fn explain(self) -> &'static str {
        match self {
            Gap::Id(_) => "the lemma asks about a robot that the program does not name",
            Gap::Ids => "the lemma or the program tells apart IDs that were kept anonymous",
            Gap::Places => "the lemma reads distances or visited nodes",
            Gap::Memories => "the lemma reads memories that behave alike",
        }
    }
}

/// Polled often during a search; true means stop now.
pub type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

#[inline]
pub fn poll(should_stop: ShouldStop<'_>) -> Result<(), Halt> {
    if should_stop() { Err(Halt::Stopped) } else { Ok(()) }
}
