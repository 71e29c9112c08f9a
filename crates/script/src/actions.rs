//! What a step returns.

use super::values::{lasting_text, to_id, to_way, wrapper};
use crate::model::Action;
use starlark::environment::{GlobalsBuilder, Methods, MethodsBuilder};
use starlark::starlark_module;
use starlark::values::{StarlarkValue, Value, starlark_value};

wrapper!(ActionValue(Action), "action");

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
        Ok(ActionValue(this.0.and_settle()))
    }

    fn and_terminate(this: &ActionValue) -> starlark::Result<ActionValue> {
        Ok(ActionValue(this.0.and_terminate()))
    }
}

fn finish(action: Action, settles: bool, terminates: bool, reason: &str) -> starlark::Result<ActionValue> {
    let action = if settles { action.and_settle() } else { action };
    let action = if terminates { action.and_terminate() } else { action };
    Ok(ActionValue(action.because(lasting_text(reason)?)))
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
        finish(Action::follow(to_id("the argument of `follow`", id)?), settle, terminate, because)
    }

    fn settle(
        #[starlark(require = named, default = false)] terminate: bool,
        #[starlark(require = named, default = "")] because: &str,
    ) -> starlark::Result<ActionValue> {
        finish(Action::stay(), true, terminate, because)
    }
}
