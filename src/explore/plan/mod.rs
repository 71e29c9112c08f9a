//! How a question is split into stages, and a stage into independent classes.

mod class;
mod route;
mod stage;
mod starts;

pub(crate) use class::Class;
pub(crate) use route::{Doubt, Route};
pub(super) use stage::Shortcut;
pub(crate) use stage::{Method, Stage};
pub(super) use starts::{Start, for_each_start};
