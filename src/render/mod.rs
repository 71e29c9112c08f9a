//! A run in words and pictures.

mod story;

pub(crate) use story::story;
