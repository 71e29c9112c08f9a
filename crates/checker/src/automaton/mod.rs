//! One robot's program as decision diagrams, and the check that they do what the author's step does.

mod diagram;
mod interview;
mod memories;
mod respondent;
mod simulation;
mod stand_ins;

pub use diagram::{Automaton, Keeping, Motion, Names, Node, NodeRef, Question, Round, State, StateRef, Whom};
pub use interview::{Effect, Interviewer, Run, values_shown};
pub use memories::count_memories;
pub use respondent::{Reach, as_list};
pub use simulation::{Memories, check_in_parallel, check_simulation};
