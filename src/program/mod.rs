//! An algorithm as the engines hold it: with its memory type erased, its parameters checked, and a goal.

mod catalog;
mod goal;
mod instance;
mod lemmas;
mod machine;
mod names;
mod property;
mod remembering;
mod switches;

pub(crate) use catalog::Catalog;
pub(crate) use goal::{Breach, Goal};
pub(crate) use instance::{Instance, Request};
pub(crate) use machine::{Machine, Program, Turn};
pub(crate) use names::{find_name, unknown_name};
pub(crate) use property::Property;
pub(crate) use switches::Switches;
