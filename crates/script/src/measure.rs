//! Running a lemma's measure, and the robots that it reads.

use super::call::Callback;
use super::datum::Datum;
use super::declare::Declarations;
use super::lemma::LemmaSpec;
use super::loaded::Script;
use super::memory::{Memory, Remembered};
use super::mistake::Mistake;
use super::plan::Plan;
use super::values::{Ids, id_value, to_count, to_id_number, wrapper, wrong_type};
use super::{limits, ticks};
use crate::model::{Bound, Lemma, Params, Robot, Scope, Snapshot};
use crate::ring::Way;
use starlark::environment::{Methods, MethodsBuilder};
use starlark::eval::Evaluator;
use starlark::starlark_module;
use starlark::values::typing::StarlarkCallable;
use starlark::values::{Heap, StarlarkValue, Value, starlark_value};
use std::cell::Cell;
use std::cmp::Ordering;
use std::sync::Arc;

/// The robots that the running measure may read, each under the ticket that its [`RobotValue`] holds.
#[derive(Clone, Copy)]
struct Sight<'a> {
    declared: &'static Declarations,
    robots: &'a [(u64, &'a Robot<'a, Memory>)],
    everyone: Option<&'a Snapshot<'a, Memory>>,
}

scoped_tls_hkt::scoped_thread_local!(static SIGHT: for<'a> Sight<'a>);

thread_local! {
    static TICKETS: Cell<u64> = const { Cell::new(0) };
}

fn ticket() -> u64 {
    TICKETS.replace(TICKETS.get() + 1)
}

/// The lemma with this index in `plan`.
pub(super) fn build(script: &Script, params: &Params, plan: &Arc<Plan>, index: usize) -> Lemma<Memory> {
    let LemmaSpec { name, statement, scope, bound, ref rounds, .. } = plan.lemmas[index].0;
    let (script, params, owner) = (script.clone(), params.clone(), Arc::clone(plan));
    let measure = move |round: usize, robots: &[(u64, &Robot<'_, Memory>)], everyone: Option<&Snapshot<'_, Memory>>| {
        // A value that breaks the bound ends the search soon. The mistake is reported instead of the verdict.
        let stand_in = Some(if matches!(bound, Bound::AtMost(_)) { u32::MAX as usize } else { 0 });
        if script.has_erred() {
            return stand_in;
        }
        let sight = Sight { declared: script.declared(), robots, everyone };
        let result = SIGHT.set(sight, || measure(&script, &params, &owner.lemmas[index].1, bound, round, sight));
        script.or_remember(result, stand_in)
    };
    let lemma = match scope {
        Scope::Each => Lemma::each(name, bound, move |round, robot| measure(round, &[(ticket(), robot)], None)),
        Scope::Pairs => {
            Lemma::pairs(name, bound, move |round, a, b| measure(round, &[(ticket(), a), (ticket(), b)], None))
        }
        Scope::Everyone => Lemma::everyone(name, bound, move |all| measure(all.round(), &[], Some(all))),
    };
    lemma.after_rounds(rounds.clone()).stating(statement)
}

fn measure(
    script: &Script,
    params: &Params,
    callback: &Callback,
    bound: Bound,
    round: usize,
    sight: Sight<'_>,
) -> Result<Option<usize>, Mistake> {
    let result = script.call(callback, Some(params), limits::CALLBACK_TICKS, |function, eval| {
        let heap = eval.heap();
        let robots = sight.robots.iter().map(|&(ticket, _)| heap.alloc(RobotValue(ticket)));
        let everyone = sight.everyone.map(|_| heap.alloc(Everyone(())));
        let arguments: Vec<Value<'_>> = [heap.alloc(round)].into_iter().chain(robots).chain(everyone).collect();
        let value = eval.eval_function(function, &arguments, &[])?;
        Ok(match (bound, value.unpack_bool()) {
            _ if value.is_none() => None,
            (Bound::True, Some(truth)) => Some(truth.into()),
            (Bound::True, None) => {
                let mistake = wrong_type("the measure of a lemma without a bound", "True, False or None", value);
                return Err(mistake.cure("for a number, give the lemma `at_most` or `at_least`").into());
            }
            _ => Some(to_count("the measure of a lemma with a bound", value)?),
        })
    });
    result.map_err(|mistake| mistake.during(&format!("in a lemma after round {round}")))
}

wrapper!(RobotValue(u64), "robot");
wrapper!(Everyone(()), "robots");

starlark::methods_static!(ROBOT = methods_of_robot);
starlark::methods_static!(EVERYONE = methods_of_everyone);

impl<'a> Sight<'a> {
    fn robot(self, value: &RobotValue) -> Result<&'a Robot<'a, Memory>, Mistake> {
        let found = self.robots.iter().find(|&&(ticket, _)| ticket == value.0).map(|&(_, robot)| robot);
        found.ok_or_else(|| {
            Mistake::new("a robot cannot be kept beyond the function that it was given to")
                .cure("`robots.values(lambda robot: ...)` collects something of each robot")
        })
    }
}

fn read<T>(robot: &RobotValue, reader: impl FnOnce(&Robot<'_, Memory>) -> T) -> starlark::Result<T> {
    Ok(SIGHT.with(|sight| sight.robot(robot).map(reader))?)
}

impl Everyone {
    fn with_snapshot<T>(&self, reader: impl FnOnce(&Snapshot<'_, Memory>, Sight<'_>) -> T) -> T {
        SIGHT.with(|sight| reader(sight.everyone.expect("only a lemma about everyone is given the robots"), sight))
    }

    /// Hands `take` what `function` gives for each honest robot, in the order of the snapshot.
    fn call_on_each<'v>(
        &self,
        function: Value<'v>,
        eval: &mut Evaluator<'v, '_, '_>,
        mut take: impl FnMut(Value<'v>) -> Result<(), Mistake>,
    ) -> starlark::Result<()> {
        self.with_snapshot(|all, sight| {
            let mut robots = sight.robots.to_vec();
            for robot in all.robots {
                let ticket = ticket();
                robots.push((ticket, robot));
                let argument = eval.heap().alloc(RobotValue(ticket));
                ticks::expect_return();
                take(
                    SIGHT.set(Sight { robots: &robots, ..sight }, || eval.eval_function(function, &[argument], &[]))?,
                )?;
                robots.pop();
            }
            Ok(())
        })
    }
}

/// An order for any two values, as a field may be None for one robot and a number for another.
fn ascending(a: &Datum, b: &Datum) -> Ordering {
    let place_of_type = |datum: &Datum| match datum {
        Datum::None => 0,
        Datum::Truth(_) => 1,
        Datum::Number(_) => 2,
        Datum::Text(_) => 3,
        Datum::Way(Way::Clockwise) => 4,
        Datum::Way(Way::CounterClockwise) => 5,
        Datum::Id(_) => 6,
        Datum::Ids(_) | Datum::Deferred(_) => 7,
        Datum::Tuple(_) => 8,
    };
    match (a, b) {
        (Datum::Truth(a), Datum::Truth(b)) => a.cmp(b),
        (Datum::Number(a), Datum::Number(b)) => a.cmp(b),
        (Datum::Text(a), Datum::Text(b)) => a.cmp(b),
        (Datum::Id(a), Datum::Id(b)) => a.cmp(b),
        (Datum::Ids(a), Datum::Ids(b)) => a.iter().cmp(b.iter()),
        (Datum::Tuple(a), Datum::Tuple(b)) => {
            let first_difference = a.iter().zip(b.iter()).map(|(a, b)| ascending(a, b)).find(|order| order.is_ne());
            first_difference.unwrap_or(a.len().cmp(&b.len()))
        }
        _ => place_of_type(a).cmp(&place_of_type(b)),
    }
}

#[starlark_value(type = "robot")]
impl<'v> StarlarkValue<'v> for RobotValue {
    fn get_methods() -> Option<&'static Methods> {
        Some(ROBOT.methods())
    }

    /// An engine may show many alike robots as one, so no answer would be right.
    fn equals(&self, _other: Value<'v>) -> starlark::Result<bool> {
        Err(Mistake::new("robots cannot be compared").cure("compare their `id`s").into())
    }
}

#[starlark_module]
fn methods_of_robot(builder: &mut MethodsBuilder) {
    #[starlark(attribute)]
    fn memory(this: &RobotValue) -> starlark::Result<Remembered> {
        read(this, |robot| Remembered((SIGHT.with(|sight| sight.declared), robot.memory().clone())))
    }

    #[starlark(attribute)]
    fn list(this: &RobotValue) -> starlark::Result<Ids> {
        read(this, |robot| Ids(robot.list().clone()))
    }

    #[starlark(attribute)]
    fn id<'v>(this: &RobotValue, heap: Heap<'v>) -> starlark::Result<Value<'v>> {
        read(this, |robot| id_value(robot.id(), heap))
    }

    #[starlark(attribute)]
    fn number(this: &RobotValue) -> starlark::Result<usize> {
        read(this, |robot| robot.number())
    }

    #[starlark(attribute)]
    fn settled(this: &RobotValue) -> starlark::Result<bool> {
        read(this, |robot| robot.is_settled())
    }

    #[starlark(attribute)]
    fn terminated(this: &RobotValue) -> starlark::Result<bool> {
        read(this, |robot| robot.is_terminated())
    }

    fn distance_to(this: &RobotValue, other: &RobotValue) -> starlark::Result<usize> {
        SIGHT.with(|sight| Ok(sight.robot(this)?.distance_to(sight.robot(other)?)))
    }

    fn is_with(this: &RobotValue, other: &RobotValue) -> starlark::Result<bool> {
        SIGHT.with(|sight| Ok(sight.robot(this)?.is_with(sight.robot(other)?)))
    }
}

#[starlark_value(type = "robots")]
impl<'v> StarlarkValue<'v> for Everyone {
    fn get_methods() -> Option<&'static Methods> {
        Some(EVERYONE.methods())
    }
}

#[starlark_module]
fn methods_of_everyone(builder: &mut MethodsBuilder) {
    fn count<'v>(
        this: &Everyone,
        test: Option<StarlarkCallable<'v>>,
        eval: &mut Evaluator<'v, '_, '_>,
    ) -> starlark::Result<usize> {
        let Some(test) = test else { return Ok(this.with_snapshot(|all, _| all.robots.len())) };
        let mut count = 0;
        this.call_on_each(test.0, eval, |passed| {
            count += usize::from(passed.to_bool());
            Ok(())
        })?;
        Ok(count)
    }

    fn values<'v>(
        this: &Everyone,
        read: StarlarkCallable<'v>,
        eval: &mut Evaluator<'v, '_, '_>,
    ) -> starlark::Result<Vec<Value<'v>>> {
        let mut values: Vec<Datum> = Vec::new();
        this.call_on_each(read.0, eval, |value| {
            values.push(Datum::of(value).map_err(|it| it.cure("`values` collects what a field can hold"))?);
            Ok(())
        })?;
        values.sort_by(ascending);
        Ok(values.iter().map(|value| value.value(eval.heap())).collect())
    }

    #[starlark(attribute)]
    fn occupied_nodes(this: &Everyone) -> starlark::Result<usize> {
        Ok(this.with_snapshot(|all, _| all.occupied_nodes()))
    }

    #[starlark(attribute)]
    fn visited_nodes(this: &Everyone) -> starlark::Result<usize> {
        // Runs remember their visits only for a script whose text asks for them.
        let hidden = || Mistake::new("`visited_nodes` must be read by name").cure("write `robots.visited_nodes`");
        Ok(this.with_snapshot(|all, _| all.counts_visits.then(|| all.visited_nodes())).ok_or_else(hidden)?)
    }

    #[starlark(attribute)]
    fn byzantine_count(this: &Everyone) -> starlark::Result<usize> {
        Ok(this.with_snapshot(|all, _| all.byzantine_count()))
    }

    fn is_byzantine<'v>(this: &Everyone, number: Value<'v>) -> starlark::Result<bool> {
        let number = to_id_number("the number of a robot", number)?;
        Ok(this.with_snapshot(|all, _| all.is_byzantine(number)))
    }

    fn is_with<'v>(this: &Everyone, robot: &RobotValue, number: Value<'v>) -> starlark::Result<bool> {
        let number = to_id_number("the number of a robot", number)?;
        this.with_snapshot(|all, sight| Ok(all.is_with(sight.robot(robot)?, number)))
    }
}
