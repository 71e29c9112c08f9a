//! The choice of n, f and the options, as a callback reads it.

use super::declare::Declarations;
use super::mistake::Mistake;
use crate::model::Params;
use starlark::environment::GlobalsBuilder;
use starlark::starlark_module;

/// A callback gets those of these that it has a parameter for.
pub(super) const PARAMETERS: [&str; 4] = ["n", "f", "k", "U"];

#[inline]
pub(super) fn parameter(params: &Params, name: &str) -> Option<usize> {
    match name {
        "n" => Some(params.n()),
        "f" => Some(params.f()),
        "k" => Some(params.k()),
        "U" => Some(params.id_bound()),
        _ => None,
    }
}

scoped_tls_hkt::scoped_thread_local!(
    /// Set while a callback runs that has an instance.
    pub(super) static INSTANCE: for<'a> (&'a Declarations, &'a Params)
);

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    /// It takes the value too, so that a misspelt one cannot quietly select the other reading.
    fn chosen(option: &str, value: &str) -> starlark::Result<bool> {
        if !INSTANCE.is_set() {
            let mistake = Mistake::new("no option has been chosen at this point");
            return Err(mistake.cure("ask in a step, a lemma, `last_round`, `phases` or `lemmas`").into());
        }
        Ok(INSTANCE.with(|(declared, params)| {
            let spec = declared.options.iter().find(|spec| spec.name == option).ok_or_else(|| {
                let message = format!("no `option(...)` declares `{option}`");
                Mistake::unknown(message, option, declared.options.iter().map(|spec| spec.name))
            })?;
            if !spec.values.contains(&value) {
                let message = format!("the option `{option}` has no value `{value}`");
                return Err(Mistake::unknown(message, value, spec.values.iter().copied()));
            }
            Ok(params.option(option) == value)
        })?)
    }
}
