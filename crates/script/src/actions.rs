//! What a step returns.

use super::reasons::Reason;
use super::values::{to_possible_id, to_way, wrapper};
use crate::model::Action;
use starlark::environment::{GlobalsBuilder, Methods, MethodsBuilder};
use starlark::starlark_module;
use starlark::values::{StarlarkValue, Value, starlark_value};

/// An action that a step may or may not return.
pub(super) struct Proposal {
    action: Action,
    reason: Reason,
}

impl Proposal {
    pub fn taken(&self) -> Action {
        self.action.because(self.reason.keep())
    }

    fn changed(&self, change: fn(Action) -> Action) -> ActionValue {
        ActionValue(Proposal { action: change(self.action), reason: self.reason.clone() })
    }
}

wrapper!(ActionValue(Proposal), "action");

starlark::methods_static!(METHODS = methods);

#[starlark_value(type = "action")]
impl<'v> StarlarkValue<'v> for ActionValue {
    fn get_methods() -> Option<&'static Methods> {
        Some(METHODS.methods())
    }
}

#[starlark_module]
fn methods(builder: &mut MethodsBuilder) {
    fn and_settle(this: &ActionValue) -> starlark::Result<ActionValue> {
        Ok(this.0.changed(Action::and_settle))
    }

    fn and_terminate(this: &ActionValue) -> starlark::Result<ActionValue> {
        Ok(this.0.changed(Action::and_terminate))
    }
}

fn finish(action: Action, settles: bool, terminates: bool, reason: &str) -> starlark::Result<ActionValue> {
    let action = if settles { action.and_settle() } else { action };
    let action = if terminates { action.and_terminate() } else { action };
    Ok(ActionValue(Proposal { action, reason: Reason::of(reason)? }))
}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    fn stay(
        #[starlark(require = named, default = false)] settle: bool,
        #[starlark(require = named, default = false)] terminate: bool,
        #[starlark(require = named, default = "")] because: &str,
    ) -> starlark::Result<ActionValue> {
        finish(Action::stay(), settle, terminate, because)
    }

    fn go<'v>(
        way: Value<'v>,
        #[starlark(require = named, default = false)] settle: bool,
        #[starlark(require = named, default = false)] terminate: bool,
        #[starlark(require = named, default = "")] because: &str,
    ) -> starlark::Result<ActionValue> {
        finish(Action::go(to_way("the argument of `go`", way)?), settle, terminate, because)
    }

    fn follow<'v>(
        id: Value<'v>,
        #[starlark(require = named, default = false)] settle: bool,
        #[starlark(require = named, default = false)] terminate: bool,
        #[starlark(require = named, default = "")] because: &str,
    ) -> starlark::Result<ActionValue> {
        let leader = to_possible_id("the argument of `follow`", id)?;
        finish(leader.map_or(Action::stay(), Action::follow), settle, terminate, because)
    }

    fn settle(
        #[starlark(require = named, default = false)] terminate: bool,
        #[starlark(require = named, default = "")] because: &str,
    ) -> starlark::Result<ActionValue> {
        finish(Action::stay(), true, terminate, because)
    }
}
