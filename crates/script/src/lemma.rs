//! Lemmas, as a script declares them.

#![allow(clippy::too_many_arguments, reason = "they are the keywords of `lemma`")]

use super::declare::word;
use super::kept::keep;
use super::mistake::Mistake;
use super::values::{lasting_text, to_count, wrapper};
use crate::model::{Bound, Scope};
use itertools::Itertools;
use starlark::codemap::FileSpan;
use starlark::environment::GlobalsBuilder;
use starlark::eval::Evaluator;
use starlark::starlark_module;
use starlark::values::float::UnpackFloat;
use starlark::values::typing::StarlarkCallable;
use starlark::values::{StarlarkValue, Value, starlark_value};
use std::ops::RangeInclusive;

#[derive(Clone)]
pub(super) struct LemmaSpec {
    pub name: &'static str,
    pub statement: &'static str,
    pub scope: Scope,
    pub bound: Bound,
    pub rounds: RangeInclusive<usize>,
    /// The measure's name in the plan's module.
    pub slot: String,
    pub span: Option<FileSpan>,
}

wrapper!(LemmaValue(LemmaSpec), "lemma");

#[starlark_value(type = "lemma")]
impl<'v> StarlarkValue<'v> for LemmaValue {}

fn bound(at_most: Option<UnpackFloat>, at_least: Option<UnpackFloat>) -> Result<Bound, Mistake> {
    match (at_most, at_least) {
        (None, None) => Ok(Bound::True),
        (Some(limit), None) if limit.0.is_finite() => Ok(Bound::AtMost(limit.0)),
        (None, Some(limit)) if limit.0.is_finite() => Ok(Bound::AtLeast(limit.0)),
        _ => Err(Mistake::new("a lemma has at most one bound, a finite number").cure("give `at_most` or `at_least`")),
    }
}

/// One round, or the first and the last of several.
fn rounds(after: Option<Value<'_>>) -> Result<RangeInclusive<usize>, Mistake> {
    let Some(after) = after else { return Ok(0..=usize::MAX) };
    let (first, last) = match starlark::values::tuple::TupleRef::from_value(after).map(|tuple| tuple.content()) {
        Some(&[first, last]) => (first, last),
        _ => (after, after),
    };
    let round = |value| {
        to_count("a round in `after`", value).map_err(|it| it.cure("write `after = r` or `after = (first, last)`"))
    };
    Ok(round(first)?..=round(last)?)
}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    fn lemma<'v>(
        name: &str,
        statement: Option<&str>,
        #[starlark(require = named)] each: Option<StarlarkCallable<'v>>,
        #[starlark(require = named)] pairs: Option<StarlarkCallable<'v>>,
        #[starlark(require = named)] everyone: Option<StarlarkCallable<'v>>,
        #[starlark(require = named)] at_most: Option<UnpackFloat>,
        #[starlark(require = named)] at_least: Option<UnpackFloat>,
        #[starlark(require = named)] after: Option<Value<'v>>,
        eval: &mut Evaluator<'v, '_, '_>,
    ) -> starlark::Result<LemmaValue> {
        let forms = [
            (each, Scope::Each, 2, "each = lambda round, robot"),
            (pairs, Scope::Pairs, 3, "pairs = lambda round, a, b"),
            (everyone, Scope::Everyone, 2, "everyone = lambda round, robots"),
        ];
        let Ok(&(Some(measure), scope, arity, form)) = forms.iter().filter(|form| form.0.is_some()).exactly_one()
        else {
            let mistake = Mistake::new("a lemma has exactly one measure");
            return Err(mistake.cure("give it one of `each`, `pairs` and `everyone`").into());
        };
        if measure.0.parameters_spec().is_some_and(|spec| !spec.can_fill_with_args(arity, &[])) {
            return Err(Mistake::new("the measure has the wrong parameters")
                .cure(format!("write `{form}: ...`"))
                .into());
        }
        Ok(LemmaValue(LemmaSpec {
            name: word(name)?,
            statement: lasting_text(statement.unwrap_or(name))?,
            scope,
            bound: bound(at_most, at_least)?,
            rounds: rounds(after)?,
            slot: keep(measure.0, eval)?,
            span: eval.call_stack_top_location(),
        }))
    }
}
