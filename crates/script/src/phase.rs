//! Phases, as a script declares them.

use super::kept::keep;
use super::mistake::Mistake;
use super::values::{checked_text, to_count, wrapper};
use starlark::codemap::FileSpan;
use starlark::environment::GlobalsBuilder;
use starlark::eval::Evaluator;
use starlark::starlark_module;
use starlark::values::typing::StarlarkCallable;
use starlark::values::{StarlarkValue, Value, starlark_value};

#[derive(Clone)]
pub(super) struct PhaseSpec {
    pub name: String,
    pub first_round: usize,
    pub slot: Option<String>,
    pub span: Option<FileSpan>,
}

wrapper!(PhaseValue(PhaseSpec), "phase");

#[starlark_value(type = "phase")]
impl<'v> StarlarkValue<'v> for PhaseValue {}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    fn phase<'v>(
        name: &str,
        first_round: Value<'v>,
        step: Option<StarlarkCallable<'v>>,
        eval: &mut Evaluator<'v, '_, '_>,
    ) -> starlark::Result<PhaseValue> {
        let first_round = match to_count("the first round of a phase", first_round)? {
            0 => return Err(Mistake::new("a phase cannot begin in round 0").cure("rounds count from 1").into()),
            round => round,
        };
        let slot = step.map(|step| keep(step.0, eval)).transpose()?;
        let name = checked_text(name)?.to_owned();
        Ok(PhaseValue(PhaseSpec { name, first_round, slot, span: eval.call_stack_top_location() }))
    }
}
