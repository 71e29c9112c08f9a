//! A mistake in a script: what is wrong, where, and what to do about it.

use starlark::codemap::Span;
use std::ops::Range;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(super) struct Mistake {
    pub message: String,
    pub cure: Option<String>,
    pub place: Option<Place>,
    /// The innermost first.
    pub callers: Vec<Place>,
}

/// Bytes of a file, as its author wrote it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Place {
    pub file: String,
    pub bytes: Range<usize>,
}

pub(super) fn bytes_of(span: Span) -> Range<usize> {
    span.begin().get() as usize..span.end().get() as usize
}

impl Mistake {
    pub fn new(message: impl Into<String>) -> Mistake {
        Mistake { message: message.into(), cure: None, place: None, callers: Vec::new() }
    }

    /// `typed` is not one of `names`. Suggests the nearest if it is near, and otherwise lists them.
    pub fn unknown<'a>(message: String, typed: &str, names: impl IntoIterator<Item = &'a str>) -> Mistake {
        let names: Vec<&str> = names.into_iter().collect();
        match nearest(typed, names.iter().copied()) {
            Some(name) => Mistake::new(message).cure(format!("did you mean `{name}`?")),
            None if names.is_empty() => Mistake::new(message),
            None => Mistake::new(message).cure(format!("there are: {}", names.join(", "))),
        }
    }

    pub fn cure(self, cure: impl Into<String>) -> Mistake {
        Mistake { cure: Some(cure.into()), ..self }
    }

    pub fn during(self, occasion: &str) -> Mistake {
        Mistake { message: format!("{occasion}: {}", self.message), ..self }
    }

    /// Keeps a place that it already has.
    pub fn at(self, place: &Place) -> Mistake {
        Mistake { place: self.place.or_else(|| Some(place.clone())), ..self }
    }
}

impl From<Mistake> for starlark::Error {
    fn from(mistake: Mistake) -> starlark::Error {
        starlark::Error::new_native(mistake)
    }
}

pub(super) fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.chars().take(60).collect::<String>().to_lowercase();
    let distances = names.into_iter().map(|name| (strsim::damerau_levenshtein(&typed, &name.to_lowercase()), name));
    distances.min().filter(|&(distance, _)| distance <= (typed.len() / 3).max(1)).map(|(_, name)| name)
}
