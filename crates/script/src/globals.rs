//! Every name that a script has without defining it.

use super::{actions, comparisons, comprehensions, declare, domains, instance, instrument, lemma, phase, values};
use starlark::environment::{Globals, GlobalsBuilder};
use starlark::starlark_module;
use starlark::values::{Heap, Value};
use std::sync::LazyLock;

/// What a script has of Starlark's standard library. None of it reads or writes anything.
const BUILT_INS: [&str; 26] = [
    "None",
    "True",
    "False",
    "abs",
    "all",
    "any",
    "bool",
    "dict",
    "enumerate",
    "fail",
    "float",
    "getattr",
    "hasattr",
    "int",
    "len",
    "list",
    "max",
    "min",
    "range",
    "repr",
    "reversed",
    "sorted",
    "str",
    "tuple",
    "type",
    "zip",
];

pub(super) static GLOBALS: LazyLock<Globals> = LazyLock::new(|| {
    let (mut builder, standard) = (GlobalsBuilder::new(), Globals::standard());
    builder.frozen_heap().add_reference(standard.heap());
    standard.iter().filter(|(name, _)| BUILT_INS.contains(name)).for_each(|(name, value)| builder.set(name, value));
    let vocabulary = [
        actions::register,
        comparisons::register,
        comprehensions::register,
        declare::register,
        domains::register,
        instance::register,
        instrument::register,
        lemma::register,
        phase::register,
        register,
        values::register,
    ];
    vocabulary.into_iter().fold(builder, GlobalsBuilder::with).build()
});

/// Whether `function` is the one that a script has under this name, unless it defines its own.
pub(super) fn is_built_in(function: Value<'_>, name: &str) -> bool {
    !function.is_none() && GLOBALS.iter().any(|(known, value)| known == name && value.to_value().ptr_eq(function))
}

#[starlark_module]
fn register(builder: &mut GlobalsBuilder) {
    /// Python has it, and Starlark does not. True counts as 1.
    fn sum<'v>(#[starlark(require = pos)] terms: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        let number = |term: Value<'v>| term.unpack_bool().map_or(term, |truth| heap.alloc(i32::from(truth)));
        terms.iterate(heap)?.try_fold(heap.alloc(0), |total, term| total.add(number(term), heap))
    }
}
