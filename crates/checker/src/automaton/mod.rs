//! One robot's program as decision diagrams, and the check that they do what the author's step does.

mod diagram;
mod interview;
mod simulation;

pub use diagram::{Automaton, Motion, Node, NodeRef, Question, Round, State, StateRef, Whom};
pub use interview::{Answers, Effect, Interviewer, Reach, values_shown};
pub use simulation::{Memories, check_in_parallel, check_simulation};
