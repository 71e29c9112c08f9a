//! A script as an [`Algorithm`].

use super::actions::ActionValue;
use super::datum::Datum;
use super::domains::{Exposed, Source};
use super::loaded::Script;
use super::memory::{Memory, Remembered, field_bit};
use super::mistake::Mistake;
use super::plan::{Plan, call_with};
use super::step::{Here, Me, Turn};
use super::values::{HAS_PRINTED_ID, checked_text, to_count, wrong_type};
use super::{deferred, limits, measure};
use crate::model::{About, Action, Algorithm, Domain, Fields, IdSpace, Lemma, Params, Phase, Shown, ValueSpec, View};
use starlark::eval::Evaluator;
use starlark::values::Value;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// Later than any round.
const LAST: usize = usize::MAX - 1;

type Recent = (Script, Params, Arc<Plan>);

thread_local! {
    /// The plan of this thread's last step, so that a step takes no lock. It is not dropped when the thread ends:
    /// freeing a script needs the interpreter's own thread-local, which may be gone by then.
    static RECENT: RefCell<ManuallyDrop<Option<Recent>>> = const { RefCell::new(ManuallyDrop::new(None)) };
}

impl Script {
    fn value_spec(&self, exposed: &Exposed) -> ValueSpec {
        let name = self.declared().fields[exposed.field].name;
        let fixed = match &exposed.source {
            Source::Ids => return ValueSpec { name, domain: None },
            Source::Fixed(domain) => Some(domain.clone()),
            Source::Function => None,
        };
        // A panic leaves no plan half made.
        let script = AssertUnwindSafe(self.clone());
        let domain = move |params: &Params| {
            let planned = || script.plan(params).map(|plan| plan.domains[name].clone());
            fixed.clone().unwrap_or_else(|| script.or_remember(planned(), Domain::Numbers(0..1)))
        };
        ValueSpec { name, domain: Some(Arc::new(domain)) }
    }

    fn try_step(&self, params: &Params, memory: &mut Memory, view: &mut View<'_>) -> Result<Action, Mistake> {
        RECENT.with_borrow_mut(|recent| {
            let recent: &mut Option<Recent> = recent;
            let (.., plan) = match recent {
                Some(known) if Arc::ptr_eq(&known.0.0, &self.0) && known.1 == *params => known,
                _ => recent.insert((self.clone(), params.clone(), self.plan(params)?)),
            };
            let (_, step) = &plan.steps[plan.steps[1..].partition_point(|&(first, _)| view.round_in(first..=LAST))];
            let has_numbered_ids = self.0.linked.about.ids != IdSpace::Ordered;
            let had_deferred_set = memory.has_deferred_set();
            let mut turn = Turn { declared: self.declared(), has_numbered_ids, params, memory, view, written: 0 };
            let action = turn.during(|| self.call(step, Some(params), limits::STEP_TICKS, take_step))?;
            memory.defer_set(had_deferred_set, view.oracle()).ok_or_else(|| Mistake::new(deferred::UNSUPPORTED))?;
            Ok(action)
        })
    }
}

fn take_step<'v>(step: Value<'v>, eval: &mut Evaluator<'v, '_, '_>) -> starlark::Result<Action> {
    HAS_PRINTED_ID.set(false);
    let arguments = [eval.heap().alloc(Me(())), eval.heap().alloc(Here(()))];
    let result = eval.eval_function(step, &arguments, &[]).map_err(|error| {
        match step.parameters_spec().is_some_and(|spec| spec.can_fill_with_args(2, &[])) {
            true => error,
            false => Mistake::new("a step is a function of two parameters").cure("write `def step(me, here):`").into(),
        }
    })?;
    let mistake = match ActionValue::from_value(result) {
        Some(action) if !HAS_PRINTED_ID.get() => return Ok(action.0.taken()),
        Some(_) => {
            let mistake = Mistake::new("this step turns an ID into text, which would give away its number");
            mistake.cure("keep the ID in a field: traces show the memory")
        }
        None if result.is_none() => {
            let mistake = Mistake::new("this function ended without returning an action");
            mistake.cure("end every path with `return` and an action; `return stay()` does nothing")
        }
        None => wrong_type("the result of a step", "an action", result)
            .cure("return `stay()`, `go(way)`, `follow(id)` or `settle()`"),
    };
    Err(mistake.into())
}

impl Algorithm for Script {
    type Memory = Memory;

    fn about(&self) -> About {
        let value_specs = self.declared().values.iter().map(|exposed| self.value_spec(exposed)).collect();
        let exposed = self.declared().exposed_fields().fold(0, |all, index| all | field_bit(index));
        let fields = Fields {
            exposed,
            unread: self.0.linked.unread_fields & !exposed,
            read_by_lemmas: self.0.linked.lemma_fields,
            keep_only: Memory::keep_only,
        };
        About {
            origin: Some(Arc::clone(&self.0.origin)),
            fields: Some(fields),
            value_specs,
            ..self.0.linked.about.clone()
        }
    }

    fn last_round(&self, params: &Params) -> usize {
        self.or_remember(self.plan(params).map(|plan| plan.last_round), 1)
    }

    fn step(&self, params: &Params, memory: &mut Memory, view: &mut View<'_>) -> Action {
        self.try_step(params, memory, view).unwrap_or_else(|mistake| {
            view.misuse = Some(self.0.texts.show(&mistake).into());
            Action::stay()
        })
    }

    fn shown(&self, memory: &Memory) -> Shown {
        let declared = self.declared();
        let field = |index: usize| memory.get(&declared.fields, index);
        let raise = |shown: Shown, (flag, index)| shown.flag(flag, *field(index) == Datum::Truth(true));
        let mut shown = declared.flags().fold(Shown::nothing(), raise);
        for exposed in &declared.values {
            let value = exposed.shown(field(exposed.field), self.0.linked.about.ids != IdSpace::Ordered);
            shown = shown.value(declared.fields[exposed.field].name, value.expect("it was checked when it was set"));
        }
        match declared.heading.map(field) {
            Some(&Datum::Way(way)) => shown.heading(way),
            _ => shown,
        }
    }

    fn claimed_f(&self, n: usize) -> usize {
        let Some((_, callback)) = self.0.linked.find("claimed_f") else { return n - 1 };
        let claimed = self.call(&callback, None, limits::CALLBACK_TICKS, |_, eval| {
            let value = call_with(&callback, &[("n", n)], eval)?;
            let cure = "`max(0, ...)` keeps it from falling below 0 on small rings, and `//` divides and rounds down";
            Ok(to_count("the result of `claimed_f`", value).map_err(|mistake| mistake.cure(cure))?)
        });
        self.or_remember(claimed, 0)
    }

    fn describe(&self, memory: &Memory) -> String {
        let Some(callback) = self.0.describe.as_ref().filter(|_| !memory.has_deferred_set()) else {
            return memory.describe(&self.declared().fields);
        };
        let described = self.call(callback, None, limits::STEP_TICKS, |describe, eval| {
            let argument = eval.heap().alloc(Remembered((self.declared(), memory.clone())));
            let value = eval.eval_function(describe, &[argument], &[])?;
            let text = value.unpack_str().ok_or_else(|| wrong_type("the result of `describe`", "a text", value))?;
            Ok(checked_text(text)?.to_owned())
        });
        let described = described.map_err(|mistake| mistake.during(&format!("describing the memory {memory:?}")));
        self.or_remember(described, memory.describe(&self.declared().fields))
    }

    fn undescribed_fields(&self, memory: &Memory) -> Option<String> {
        self.0.describe.as_ref().map(|_| memory.describe(&self.declared().fields))
    }

    fn phases(&self, params: &Params) -> Vec<Phase> {
        self.or_remember(self.plan(params).map(|plan| plan.phases.clone()), Vec::new())
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<Memory>> {
        let all =
            |plan: Arc<Plan>| (0..plan.lemmas.len()).map(|index| measure::build(self, params, &plan, index)).collect();
        self.or_remember(self.plan(params).map(all), Vec::new())
    }
}
