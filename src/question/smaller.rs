//! The same question on smaller rings. If the question itself stays undecided, its report says how far those came.

use super::Question;
use crate::catalog::Catalog;
use crate::model::tentatively;
use crate::program::{Goal, Instance, Request, Switches};
use std::sync::Arc;

const LEAST_SIZE: usize = 3;

pub(super) struct SmallerRings<'a> {
    question: &'a Question,
    /// The next size to try.
    pub size: usize,
    /// What the report says of the largest that was decided.
    pub note: Option<String>,
}

impl<'a> SmallerRings<'a> {
    pub fn new(question: &'a Question) -> SmallerRings<'a> {
        SmallerRings { question, size: LEAST_SIZE, note: None }
    }

    /// Goes on to larger rings for as long as `decide` gives the verdict.
    pub fn climb(&mut self, mut decide: impl FnMut(&Question) -> Option<&'static str>) {
        while self.size < self.question.instance.n() {
            if let Some(smaller) = tentatively(|| resized(self.question, self.size, usize::MAX)).flatten() {
                let Some(verdict) = decide(&smaller) else { return };
                let (n, f) = (self.size, smaller.instance.f());
                if smaller.instance.about.check_callbacks().is_ok() {
                    self.note = Some(format!(
                        "the largest ring that was decided on the way is n = {n}, with f = {f}: there the verdict is \
                         \"{verdict}\", not certified"
                    ));
                }
            }
            self.size += (self.size / 6).max(1);
        }
    }
}

/// `question` on a ring of `n` nodes, with at most so many faulty robots. `None` if it makes no sense there.
pub(super) fn resized(Question { instance, goal, .. }: &Question, n: usize, most_faulty: usize) -> Option<Question> {
    let k = instance.k().min(n);
    let most_faulty = most_faulty.min(k - 1);
    let request = Request {
        algorithm: instance.about.name.to_owned(),
        n,
        f: Some(instance.f().min(most_faulty)),
        id_bound: instance.explicit_id_bound().map(|bound| bound - (instance.k() - k)),
        options: instance.params.options.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect(),
        switches: Switches { k: Some(k), faulty: Some(instance.faulty().min(most_faulty)), ..instance.switches },
    };
    // A script is built anew, so that a mistake which it makes only on a small ring is not held against the large one.
    let program = match instance.about.source() {
        Some(source) => Arc::clone(Catalog::of_source(source.clone()).ok()?.programs().first()?),
        None => Arc::clone(&instance.program),
    };
    let smaller = Instance::new(program, &request).ok()?;
    let goal = match goal {
        Goal::Properties(_) => goal.clone(),
        Goal::Lemma(_, lemma) => Goal::lemma(&smaller, lemma.name, None).ok()?,
        Goal::All(_) => Goal::of(&smaller),
    };
    Question::new(smaller, goal).ok()
}
