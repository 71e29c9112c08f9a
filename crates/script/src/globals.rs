//! Every name that a script has without defining it.

use super::guards::{self, BUILT_INS};
use super::{actions, declare, instance, lemma, phase, values};
use starlark::environment::{Globals, GlobalsBuilder};
use std::sync::LazyLock;

pub(super) static GLOBALS: LazyLock<Globals> = LazyLock::new(|| {
    let (mut builder, standard) = (GlobalsBuilder::new(), Globals::standard());
    builder.frozen_heap().add_reference(standard.heap());
    standard.iter().filter(|(name, _)| BUILT_INS.contains(name)).for_each(|(name, value)| builder.set(name, value));
    let vocabulary = [
        actions::register,
        declare::register,
        guards::register,
        instance::register,
        lemma::register,
        phase::register,
        values::register,
    ];
    vocabulary.into_iter().fold(builder, GlobalsBuilder::with).build()
});
