//! Running a script's code within the limits.

use super::guards::{self, BUILT_INS};
use super::mistake::Place;
use super::{actions, declare, lemma, limits, plan, values};
use starlark::environment::{Globals, GlobalsBuilder, Module};
use starlark::eval::Evaluator;
use starlark::values::FrozenValue;
use std::sync::LazyLock;

/// A function of the script. Whoever holds one also holds the frozen module that owns it.
#[derive(Clone)]
pub(super) struct Callback {
    pub function: FrozenValue,
    /// What to underline if its result is wrong.
    pub place: Place,
}

/// Every name that a script has without defining it.
pub(super) static GLOBALS: LazyLock<Globals> = LazyLock::new(|| {
    let (mut builder, standard) = (GlobalsBuilder::new(), Globals::standard());
    builder.frozen_heap().add_reference(standard.heap());
    standard.iter().filter(|(name, _)| BUILT_INS.contains(name)).for_each(|(name, value)| builder.set(name, value));
    let vocabulary =
        [actions::register, declare::register, guards::register, lemma::register, plan::register, values::register];
    vocabulary.into_iter().fold(builder, GlobalsBuilder::with).build()
});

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
