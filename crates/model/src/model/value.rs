//! Exposed values, and the domains from which a field takes them.

use super::Params;
use crate::ring::{Id, narrow};
use itertools::Itertools;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// What a robot shows in a field that [`About::exposes_number`](super::About::exposes_number) or
/// [`About::exposes_id`](super::About::exposes_id) declares.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// No ID.
    None,
    /// A whole number.
    Number(i64),
    /// An ID.
    Id(Id),
    #[doc(hidden)]
    Truth(bool),
    #[doc(hidden)]
    Text(Arc<str>),
}

impl From<i64> for Value {
    fn from(number: i64) -> Value {
        Value::Number(number)
    }
}

impl From<Option<Id>> for Value {
    fn from(id: Option<Id>) -> Value {
        id.map_or(Value::None, Value::Id)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::None => out.write_str("None"),
            Value::Number(number) => write!(out, "{number}"),
            Value::Id(id) => write!(out, "{id}"),
            Value::Truth(truth) => out.write_str(if *truth { "True" } else { "False" }),
            Value::Text(text) => write!(out, "{text:?}"),
        }
    }
}

/// All that may be shown in a field, and so every lie in it. The engines know a value by its index here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Domain {
    Numbers(Range<i64>),
    Listed(Arc<[Value]>),
    /// Index 0 is for no ID, and any other is that ID's number. Where IDs are numbers, this is the highest.
    Ids(Option<usize>),
}

impl Domain {
    /// The most values in a domain.
    pub const MAX_SIZE: usize = 1 << 30;
    const MOST_NAMED: usize = 12;

    /// How many values there are, if the highest ID that can be shown is `highest_id`.
    pub fn size(&self, highest_id: usize) -> usize {
        match self {
            Domain::Numbers(range) if range.is_empty() => 0,
            Domain::Numbers(range) => usize::try_from(range.end.abs_diff(range.start)).unwrap_or(usize::MAX),
            Domain::Listed(values) => values.len(),
            Domain::Ids(_) => highest_id + 1,
        }
    }

    pub fn index_of(&self, value: &Value) -> Option<u32> {
        match (self, value) {
            (Domain::Numbers(range), Value::Number(it)) => range.contains(it).then(|| narrow(it - range.start)),
            (Domain::Listed(values), _) => values.iter().position(|it| it == value).map(narrow),
            (Domain::Ids(_), Value::None) => Some(0),
            (Domain::Ids(highest), Value::Id(id)) => {
                highest.is_none_or(|highest| id.number() <= highest).then(|| narrow(id.number()))
            }
            _ => None,
        }
    }

    pub fn value(&self, index: u32) -> Value {
        match self {
            Domain::Numbers(range) => Value::Number(range.start + i64::from(index)),
            Domain::Listed(values) => values[index as usize].clone(),
            Domain::Ids(_) => (index > 0).then(|| Id::new(index as usize)).into(),
        }
    }

    /// Whether a question may name `value`. A number that is out of range fits nobody, as does the ID of no robot.
    /// Anything else that is not in the domain is a slip.
    pub fn may_be_asked(&self, value: &Value) -> bool {
        match (self, value) {
            (Domain::Numbers(_), Value::Number(_)) | (Domain::Ids(_), Value::Id(_)) => true,
            (Domain::Ids(highest), Value::Number(_)) => highest.is_some(),
            (Domain::Listed(values), Value::Number(_)) => values.iter().any(|it| matches!(it, Value::Number(_))),
            _ => self.index_of(value).is_some(),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Domain::Numbers(range) => write!(out, "a number in {}..{}", range.start, range.end - 1),
            Domain::Listed(values) => {
                let more = if values.len() > Domain::MOST_NAMED { ", ..." } else { "" };
                write!(out, "one of {}{more}", values.iter().take(Domain::MOST_NAMED).format(", "))
            }
            Domain::Ids(Some(highest)) => write!(out, "None or an ID in 1..{highest}"),
            Domain::Ids(None) => out.write_str("None or an ID"),
        }
    }
}

/// A field of exposed values, with its domain in one instance.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueField {
    pub name: &'static str,
    pub domain: Domain,
}

/// The same as an algorithm declares it, for every instance. Without a function, it holds an ID.
#[derive(Clone)]
pub struct ValueSpec {
    pub name: &'static str,
    pub domain: Option<Arc<DomainOf>>,
}

type DomainOf = dyn Fn(&Params) -> Domain + Send + Sync + std::panic::RefUnwindSafe;

impl fmt::Debug for ValueSpec {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)
    }
}
