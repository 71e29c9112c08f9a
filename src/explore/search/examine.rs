//! Deciding one class: search it, and if it looks broken, get a concrete run or search it finer.

use super::{Fault, Sweep};
use crate::concrete::literal;
use crate::explore::witness::{concrete_run, trace_back};
use crate::explore::{Class, Doubt, Halt, Method, Reduction, Reductions, ShouldStop, Stage, Tally};
use crate::model::Span;
use crate::ring::Gap;
use crate::simulate::Script;

/// Of the suspect states of a layer, this many are listed and this many of those are traced.
const SUSPECTS_LISTED: usize = 4096;
const SUSPECTS_TRACED: usize = 4;

pub(crate) enum Finding {
    Clear,
    /// The simulator has confirmed that this run breaks the goal.
    Counterexample(Box<Script>),
    Doubt(Doubt),
}

pub(crate) fn examine(
    stage: &Stage<'_>,
    class: &Class,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Finding, Halt> {
    if let Some(class) = &class.literal {
        let found = literal::examine(stage.instance, stage.goal, class, should_stop, tally)?;
        return Ok(found.map_or(Finding::Clear, |script| Finding::Counterexample(Box::new(script))));
    }
    let exact_starts = stage.reductions().without(Reduction::RoundedStarts);
    let exact_counts = exact_starts.without(Reduction::LowerBounds);
    let ladder = [stage.reductions(), exact_starts, exact_counts, exact_counts.without(Reduction::ForgetPorts)];
    let mut ladder: Vec<Reductions> = ladder.to_vec();
    ladder.dedup();
    ladder.truncate(if stage.method == Method::Focus { 1 } else { ladder.len() });
    let mut doubt = Doubt::TooCoarse(String::new());
    for reductions in ladder {
        let setting = stage.setting(class, reductions);
        let mut sweep = Sweep::new(stage, class, &setting, should_stop);
        let finding =
            sweep.run(tally).and_then(|suspect| if suspect { pursue(&mut sweep) } else { Ok(Finding::Clear) });
        tally.successors += sweep.expander.memo.leaves;
        doubt = match finding {
            Ok(Finding::Doubt(doubt)) => doubt,
            Ok(finding) => {
                tally.span = Span::join(tally.span, sweep.inspector.span);
                tally.census.iter_mut().for_each(|census| census.extend(sweep.machine().census()));
                return Ok(finding);
            }
            Err(Halt::Gap(Gap::Names)) => return Ok(Finding::Doubt(Doubt::NeedsNames)),
            Err(Halt::Gap(gap)) => Doubt::TooCoarse(gap.explain().to_owned()),
            Err(halt) => return Err(halt),
        };
    }
    Ok(Finding::Doubt(doubt))
}

/// Tries to turn the suspect states of the sweep's layer into a concrete counterexample.
fn pursue(sweep: &mut Sweep<'_>) -> Result<Finding, Halt> {
    let suspects = sweep.suspects(SUSPECTS_LISTED)?;
    let doubt = if suspects.iter().any(|(_, suspicion)| suspicion.fault == Fault::Cut) {
        Doubt::CutFails
    } else {
        Doubt::TooCoarse("it found a violation that no concrete run matched".to_owned())
    };
    // Ghosts can do what no robot can, and rounded sizes do not add up to n, so neither is traced.
    if sweep.stage.method == Method::Focus || sweep.setting.uses(Reduction::RoundedStarts) {
        return Ok(Finding::Doubt(doubt));
    }
    let round = sweep.round;
    sweep.history = Some(Vec::new());
    sweep.seed()?;
    while sweep.round < round {
        sweep.advance()?;
    }
    for (state, suspicion) in suspects.iter().step_by(suspects.len().div_ceil(SUSPECTS_TRACED)) {
        if let Some(path) = trace_back(sweep, state, &suspicion.pins)?
            && let Some(script) = concrete_run(sweep.stage, &path, sweep.should_stop)?
        {
            return Ok(Finding::Counterexample(Box::new(script)));
        }
    }
    Ok(Finding::Doubt(doubt))
}
