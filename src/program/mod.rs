//! An algorithm as the engines hold it: with its memory type erased, its parameters checked, and a goal.

mod goal;
mod instance;
mod machine;
mod names;
mod property;

pub(crate) use goal::{Breach, Goal};
pub(crate) use instance::{Catalog, Instance, Request};
pub(crate) use machine::{Machine, Program, Turn};
pub(crate) use names::{find_name, unknown_name};
pub(crate) use property::Property;
