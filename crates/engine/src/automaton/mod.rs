//! Compiling a program to a finite automaton, from which the searches read all that they need to know.
//!
//! `unfold` runs the step on every answer that a view could give, `minimize` merges what behaves alike,
//! and a `table` says what each round asks and tells apart. `proofs/reductions/automaton.md` argues it.

mod answers;
mod asking;
mod behaviour;
mod compiled;
mod counts;
mod diagram;
mod direct;
mod interview;
mod lifetimes;
mod memories;
mod minimize;
mod mirror;
mod simplify;
mod table;
mod unfold;

pub use answers::{Answers, Filter, Thresholds};
pub use asking::IdRules;
pub use behaviour::Behaviour;
pub use compiled::{Automaton, Kept, Reaction};
pub use counts::{Counted, Fact, Others, bounds};
pub use diagram::{Query, Step};
pub use direct::Recipe;
pub use table::{Blocks, refine};
pub use unfold::NoAutomaton;
