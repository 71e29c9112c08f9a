//! An algorithm as the engines hold it: with its memory type erased, its parameters checked, and a goal.

mod goal;
mod instance;
mod lemmas;
mod machine;
mod names;
mod property;
mod remembering;
mod step_tree;
mod switches;
mod trusted;

pub use goal::{Breach, Goal};
pub use instance::{Instance, Request};
pub use machine::{Machine, Program, Turn};
pub use names::{find_name, unknown_name};
pub use property::{Layout, Property};
pub use step_tree::StepTree;
pub use switches::Switches;
pub use trusted::Trusted;
