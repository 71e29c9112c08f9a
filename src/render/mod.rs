//! A run in words and pictures. Nothing here knows an algorithm by name.
//!
//! The terminal gets a [`Log`] and a story, both of which stream. Files are made from a [`Recording`].

mod cycles;
mod itf;
mod log;
mod page;
mod picture;
mod recording;
mod states;
mod story;
mod terminal;
mod words;

#[cfg(test)]
mod tests;

pub(crate) use itf::itf;
pub(crate) use log::Log;
pub(crate) use page::html;
pub(crate) use picture::{Caption, Width, svg, tikz};
pub(crate) use recording::Recording;
pub(crate) use story::{Narrator, story};
