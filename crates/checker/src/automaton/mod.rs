//! One robot's program as decision diagrams, and the check that they do what the author's step does.

mod diagram;
mod interview;
mod simulation;

pub use diagram::{Automaton, Keeping, Motion, Node, NodeRef, Question, Round, State, StateRef, Whom};
pub use interview::{Answers, Effect, Interviewer, Reach, as_list, values_shown};
pub use simulation::{Memories, check_in_parallel, check_simulation};
