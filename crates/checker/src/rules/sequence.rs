//! Checking the steps of a proof in order, each with the facts of those before it.

use super::{Case, Facts, Induction, Invariant, Judge, Step};
use crate::base::{Interval, Refusal, Setting, ensure};
use crate::ring::Bits;

/// What `steps` show of all runs.
pub fn check_steps(steps: &[Step], judge: &Judge<'_>) -> Result<Facts, Refusal> {
    let mut facts = Facts::new(judge);
    for (number, step) in (1..).zip(steps) {
        let result = match step {
            Step::Invariant(invariant) => invariant.check(&mut facts, judge),
            Step::Cases(cases) => {
                let order: Vec<u8> = cases.iter().map(|case| case.honest).collect();
                check_cases(&order, cases, &facts, judge).map(|shown| facts = Facts::common_to(&shown, &facts))
            }
        };
        result.map_err(|refusal| refusal.at(format_args!("step {number}")))?;
    }
    Ok(facts)
}

/// What each of `cases` shows of its own runs. Every run has a case in `order`, but those need not all be given.
pub fn check_cases(order: &[u8], cases: &[Case], outer: &Facts, judge: &Judge<'_>) -> Result<Vec<Facts>, Refusal> {
    let setting = judge.context.setting;
    ensure(order.iter().all(|&id| Interval::only(id).is_within(setting.ids)), "no robot can have the ID of a case")?;
    ensure(setting.has_honest_among(all_of(order)), "it may be that no case has an honest robot")?;
    let check = |judge: &Judge<'_>, Case { honest, steps }: &Case| {
        let earlier = order.iter().position(|id| id == honest).ok_or_else(|| Refusal::invalid("a case is astray"))?;
        let mut facts = Facts { honest: Some(*honest), faulty: barred(&order[..earlier], setting), ..outer.clone() };
        let result = steps.iter().try_for_each(|step| step.check(&mut facts, judge));
        result.map(|()| facts).map_err(|refusal| refusal.at(format_args!("if robot {honest} is honest")))
    };
    judge.map_in_parallel(cases.iter().collect(), check).into_iter().collect()
}

fn all_of(ids: &[u8]) -> Bits {
    ids.iter().fold(0, |all, &id| all | Interval::only(id).bits())
}

/// The IDs that no honest robot has in the case after the `earlier` ones. A robot that will crash is honest until it does.
pub fn barred(earlier: &[u8], setting: &Setting) -> Bits {
    all_of(earlier) & if setting.crashes { setting.trusted } else { Bits::MAX }
}

impl Invariant {
    fn check(&self, facts: &mut Facts, judge: &Judge<'_>) -> Result<(), Refusal> {
        let induction = Induction::new(&self.rule, self.from, facts, judge.context)?;
        induction.check(&self.layers, facts)?;
        facts.conclude(&induction, &self.layers, judge)
    }
}
