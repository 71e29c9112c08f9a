//! Keeping the functions of phases and lemmas in the module of their plan.

use super::mistake::Mistake;
use starlark::eval::Evaluator;
use starlark::values::Value;
use std::cell::Cell;

thread_local! {
    /// How many functions the module of the plan being made holds. `None` if no plan is being made.
    pub(super) static KEPT: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Stores a function in the module, so that it is frozen with it, and returns its name there.
pub(super) fn keep<'v>(function: Value<'v>, eval: &Evaluator<'v, '_, '_>) -> Result<String, Mistake> {
    let count = KEPT.get().ok_or_else(|| {
        let mistake = Mistake::new("a phase or a lemma can be made only by `phases` or `lemmas`");
        mistake.cure("return it in a list from `def phases(n, f):` or `def lemmas(n, f):`")
    })?;
    KEPT.set(Some(count + 1));
    let slot = format!("__kept_{count}");
    eval.module().set(&slot, function);
    Ok(slot)
}
