//! Algorithms written in Starlark.
//!
//! A script's files are gathered and checked (`source`, `syntax`, `lint`), given stricter comparisons
//! (`instrument`, `comparisons`), and run once to collect what they declare (`link`, `declare`).
//! After that they are frozen, and each callback runs on a heap of its own (`call`).
//!
//! The limits here catch an author's usual slips, and say where they are. They do not bound what one operator can
//! take in time, memory or stack: the command's backstop does.

#![allow(unsafe_code, reason = "Starlark's derive macro implements an unsafe trait; none is written here")]

mod actions;
mod activity;
mod algorithm;
mod call;
mod comparisons;
mod comprehensions;
mod counts;
mod cures;
mod datum;
mod declare;
mod deferred;
mod domains;
mod globals;
mod insertions;
mod instance;
mod instrument;
mod kept;
mod keys;
mod lemma;
mod limits;
mod link;
mod lint;
mod loaded;
mod measure;
mod memory;
mod mistake;
mod names;
mod panics;
mod phase;
mod plan;
mod reasons;
mod roles;
mod source;
mod step;
mod syntax;
#[cfg(test)]
mod tests;
mod texts;
mod ticks;
mod uncounted;
mod unread;
mod values;

use ringcheck_files as files;
use ringcheck_model::{model, ring};

pub use activity::activity;
pub use loaded::build;
pub use source::read_source;
