//! Comprehensions, `min` and `max` over a [deferred](super::deferred) set, without listing its members.
//!
//! Take `[r < me.id for r in here.all()]` in the step of robot 5. Its body is run for each ID that the set may hold,
//! and gives True for 1..4 and False above. So the list is as many Trues as robots here have an ID in 1..4, and then as
//! many Falses as the rest. That is two questions, where listing the set can come out in 2^n ways.
//!
//! [`instrument`](super::instrument) writes the comprehension as
//! `__gathered(None, [__element(r, r < me.id) for r in __candidates(here.all())])`. With any other sequence, these three
//! functions change nothing.

use super::deferred::DeferredIds;
use super::globals::is_built_in;
use super::step::in_turn;
use super::ticks::refund_call;
use super::values::{Ids, id_value, to_id};
use crate::ring::{Bits, Deferred, IdSet, id_bit};
use itertools::Itertools;
use starlark::environment::GlobalsBuilder;
use starlark::starlark_module;
use starlark::syntax::ast::{AssignTarget, AstExpr, Clause, Expr};
use starlark::values::{Heap, Value};
use std::cell::Cell;

/// The functions that give the same for a set as for the list of its members.
pub(super) const SUMMARIES: [&str; 3] = ["len", "min", "max"];

thread_local! {
    /// The set of the running comprehension, if it is deferred, and the IDs that have passed its conditions so far.
    static RUNNING: Cell<Option<(Deferred, Bits)>> = const { Cell::new(None) };
}

/// `[element for variable in sequence if ...]`.
pub(super) struct Comprehension<'a> {
    pub element: &'a AstExpr,
    pub variable: &'a str,
    pub sequence: &'a AstExpr,
}

impl Comprehension<'_> {
    /// `None` unless it has one loop, and a body that can be run for an absent robot without changing anything.
    pub fn of(expression: &AstExpr) -> Option<Comprehension<'_>> {
        let Expr::ListComprehension(element, first, clauses) = &expression.node else { return None };
        let AssignTarget::Identifier(variable) = &first.var.node else { return None };
        let is_plain = |clause: &Clause| matches!(clause, Clause::If(condition) if only_reads(condition));
        let comprehension = Comprehension { element, variable: &variable.ident, sequence: &first.over };
        (only_reads(element) && clauses.iter().all(is_plain)).then_some(comprehension)
    }
}

/// An expression can change something only by a call. An inner comprehension would overwrite [`RUNNING`].
fn only_reads(expression: &AstExpr) -> bool {
    let mut result = !matches!(
        expression.node,
        Expr::Call(..) | Expr::Lambda(_) | Expr::ListComprehension(..) | Expr::DictComprehension(..)
    );
    expression.visit_expr(|part| result &= only_reads(part));
    result
}

/// `elements` are what the body gave for each of the `passed` IDs. The result is what it gives for the members of `set`.
fn of_members<'v>(set: Deferred, passed: Bits, elements: Vec<Value<'v>>) -> starlark::Result<Vec<Value<'v>>> {
    // Only the very same object can be repeated: two lists that are equal now may be changed apart later.
    let runs = IdSet::from_bits(passed).iter().zip(elements).map(|(id, it)| (id_bit(id.number()), it)).collect_vec();
    let runs = runs.into_iter().coalesce(|a, b| if a.1.ptr_eq(b.1) { Ok((a.0 | b.0, a.1)) } else { Err((a, b)) });
    let mut result: Vec<Value<'v>> = Vec::new();
    for (ids, element) in runs {
        result.extend(std::iter::repeat_n(element, DeferredIds(set.among(ids).into()).size()?));
    }
    Ok(result)
}

#[starlark_module]
pub(super) fn register(builder: &mut GlobalsBuilder) {
    fn __candidates<'v>(#[starlark(require = pos)] sequence: Value<'v>, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        refund_call();
        let set = DeferredIds::from_value(sequence).map(|set| *set.0);
        RUNNING.set(set.map(|set| (set, 0)));
        let candidates = |set: Deferred| set.possible_members(in_turn(|turn| turn.params.id_bound()));
        Ok(set.map_or(sequence, |set| heap.alloc(Ids(IdSet::from_bits(candidates(set))))))
    }

    fn __element<'v>(
        #[starlark(require = pos)] member: Value<'v>,
        #[starlark(require = pos)] element: Value<'v>,
    ) -> starlark::Result<Value<'v>> {
        refund_call();
        if let Some((set, passed)) = RUNNING.get() {
            RUNNING.set(Some((set, passed | id_bit(to_id("a member", member)?.number()))));
        }
        Ok(element)
    }

    /// `reader` is the function whose only argument the list is, if there is one.
    fn __gathered<'v>(
        #[starlark(require = pos)] reader: Value<'v>,
        #[starlark(require = pos)] list: Value<'v>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        refund_call();
        let Some((set, passed)) = RUNNING.take() else { return Ok(list) };
        let elements: Vec<Value<'v>> = list.iterate(heap)?.collect();
        let is_itself = |(id, element): (_, &Value<'v>)| {
            let id = id_value(id, heap);
            id.get_type() == element.get_type() && id.equals(*element).unwrap_or(false)
        };
        let are_members = || IdSet::from_bits(passed).iter().zip(&elements).all(is_itself);
        if is_built_in(reader, "len") || SUMMARIES.iter().any(|name| is_built_in(reader, name)) && are_members() {
            return Ok(heap.alloc(DeferredIds(set.among(passed).into())));
        }
        Ok(heap.alloc(of_members(set, passed, elements)?))
    }

    /// The only argument of `function`. If that is `min` or `max`, a deferred set gives way to a part with the same result.
    fn __narrowed<'v>(
        #[starlark(require = pos)] function: Value<'v>,
        #[starlark(require = pos)] argument: Value<'v>,
        heap: Heap<'v>,
    ) -> starlark::Result<Value<'v>> {
        refund_call();
        Ok(match DeferredIds::from_value(argument) {
            Some(set) if is_built_in(function, "min") => heap.alloc(Ids(set.with_extreme(false)?)),
            Some(set) if is_built_in(function, "max") => heap.alloc(Ids(set.with_extreme(true)?)),
            _ => argument,
        })
    }
}
