//! One robot's program as decision diagrams, and the check that they do what the author's step does.

mod diagram;
mod interview;
mod memories;
mod simulation;

pub use diagram::{Automaton, Keeping, Motion, Node, NodeRef, Question, Round, State, StateRef, Whom};
pub use interview::{Effect, Interviewer, Reach, Run, as_list, values_shown};
pub use memories::count_memories;
pub use simulation::{Memories, check_in_parallel, check_simulation};
