//! Reading the files of a study.

mod document;
mod series;
mod source;

pub(super) use document::{Document, Fields, Value};
pub(super) use series::{INSTANCE_FIELDS, Series, quantity};
pub(super) use source::{Source, embedded};
