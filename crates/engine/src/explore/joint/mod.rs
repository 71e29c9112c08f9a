//! The joint search: all honest robots at once, one round at a time.

mod canonical;
mod expand;
mod inspect;
mod layer;
mod search;
mod state;
mod trace;

pub(super) use expand::Opening;
pub(super) use inspect::{Inspector, Pins};
pub(super) use search::{Cast, Search, Style};
pub(super) use state::{Byzantine, State};
pub(super) use trace::{Fate, Meeting, Path, trace_back};
