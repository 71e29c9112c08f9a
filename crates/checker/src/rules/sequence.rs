//! Checking the steps of a proof in order, each with the facts of those before it.

use super::{Case, Facts, Induction, Invariant, Judge, Step};
use crate::base::{Interval, Refusal, ensure};

/// What `steps` show of all runs.
pub fn check_steps(steps: &[Step], judge: &Judge<'_>) -> Result<Facts, Refusal> {
    let mut facts = Facts::new(judge);
    for (number, step) in (1..).zip(steps) {
        let result = match step {
            Step::Invariant(invariant) => invariant.check(&mut facts, judge),
            Step::Cases(cases) => check_cases(cases, &facts, judge).map(|common| facts = common),
        };
        result.map_err(|refusal| refusal.at(format_args!("step {number}")))?;
    }
    Ok(facts)
}

fn check_cases(cases: &[Case], outer: &Facts, judge: &Judge<'_>) -> Result<Facts, Refusal> {
    let (setting, mut faulty, mut results) = (judge.context.setting, 0, Vec::new());
    for Case { honest, steps } in cases {
        ensure(Interval::only(*honest).is_within(setting.ids), "no robot can have the ID of a case")?;
        let is_trusted = Interval::only(*honest).bits() & setting.trusted != 0;
        ensure(is_trusted || !setting.crashes, "a robot that is honest now may crash later")?;
        let mut facts = Facts { honest: Some(*honest), faulty, ..outer.clone() };
        for step in steps {
            let in_case = |refusal: Refusal| refusal.at(format_args!("if robot {honest} is honest"));
            step.check(&mut facts, judge).map_err(in_case)?;
        }
        results.push(facts);
        faulty |= Interval::only(*honest).bits();
    }
    ensure(setting.has_honest_among(faulty), "it may be that no case has an honest robot")?;
    Ok(Facts::common_to(&results, outer))
}

impl Invariant {
    fn check(&self, facts: &mut Facts, judge: &Judge<'_>) -> Result<(), Refusal> {
        let induction = Induction::new(&self.rule, self.from, facts, judge.context)?;
        induction.check(&self.layers, facts)?;
        facts.conclude(&induction, &self.layers, judge)
    }
}
