//! Running a script's code within the limits.

use super::mistake::Place;
use super::{guards, limits};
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

pub(super) fn evaluator<'v, 'a, 'e>(module: &'a Module<'v>, ticks: u64) -> Evaluator<'v, 'a, 'e> {
    let mut evaluator = Evaluator::new(module);
    (evaluator.set_max_tick_count(ticks))
        .and_then(|()| evaluator.set_max_heap_size(limits::HEAP_BYTES))
        .and_then(|()| evaluator.set_max_callstack_size(limits::CALL_DEPTH))
        .expect("a new evaluator takes any limit above zero");
    evaluator.disable_gc();
    guards::reset();
    evaluator
}
