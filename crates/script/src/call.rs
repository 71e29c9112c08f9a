//! Running a script's code within the limits.

use super::mistake::Place;
use super::panics::in_interpreter;
use super::{limits, ticks};
use starlark::environment::Module;
use starlark::eval::Evaluator;
use starlark::values::FrozenValue;

/// A function of the script. Whoever holds one also holds the frozen module that owns it.
#[derive(Clone)]
pub(super) struct Callback {
    pub function: FrozenValue,
    /// What to underline if its result is wrong.
    pub place: Place,
}

pub(super) fn evaluator<'v, 'a, 'e>(module: &'a Module<'v>) -> Evaluator<'v, 'a, 'e> {
    let mut evaluator = Evaluator::new(module);
    (evaluator.set_max_heap_size(limits::HEAP_BYTES))
        .and_then(|()| evaluator.set_max_callstack_size(limits::CALL_DEPTH))
        .expect("a new evaluator takes any limit above zero");
    evaluator.set_check_cancelled(Box::new(ticks::is_overdrawn));
    evaluator.disable_gc();
    evaluator
}

/// Every way into a script's code leads through here. `most_ticks` limits its calls and turns of a loop.
#[inline]
pub(super) fn within_limits<'v, 'a, 'e, T>(
    evaluator: &mut Evaluator<'v, 'a, 'e>,
    most_ticks: u64,
    run: impl FnOnce(&mut Evaluator<'v, 'a, 'e>) -> starlark::Result<T>,
) -> starlark::Result<T> {
    let before = evaluator.get_total_tick_count();
    ticks::open_account(most_ticks);
    let result = in_interpreter(|| run(evaluator))?;
    ticks::check(evaluator.get_total_tick_count() - before)?;
    Ok(result)
}
