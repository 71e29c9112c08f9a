//! Deciding one class: search it, and if it looks broken, get a concrete run or search it finer.

use super::{Fault, Sweep, literal};
use crate::explore::plan::Start;
use crate::explore::witness::{concrete_run, trace_back};
use crate::explore::{Class, Doubt, Halt, Method, Reduction, Reductions, ShouldStop, Stage};
use crate::model::Span;
use crate::ring::Gap;
use crate::simulate::Script;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Of the suspect states of a layer, this many are listed and this many of those are traced.
const SUSPECTS_LISTED: usize = 4096;
const SUSPECTS_TRACED: usize = 4;

pub(crate) enum Finding {
    Clear,
    /// The simulator has confirmed that this run breaks the goal.
    Counterexample(Box<Script>),
    Doubt(Doubt),
}

/// What a search counted. It does not depend on threads or timing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub states: u64,
    pub successors: u64,
    /// The bytes that the states took, summed over all layers.
    pub stored_bytes: u64,
    /// What the measured lemma's quantity may range over.
    pub span: Option<Span>,
    /// The memories that robots may have, if this is set when the search begins.
    pub census: Option<BTreeSet<String>>,
}

impl Tally {
    pub fn add(&mut self, other: Tally) {
        self.states += other.states;
        self.successors += other.successors;
        self.stored_bytes += other.stored_bytes;
        self.span = Span::join(self.span, other.span);
        if let Some(census) = other.census {
            self.census.get_or_insert_default().extend(census);
        }
    }
}

pub(crate) fn examine(
    stage: &Stage<'_>,
    class: &Class,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Finding, Halt> {
    if stage.method == Method::Literal {
        return literal::examine(stage, class, should_stop, tally);
    }
    examine_from(stage, class, None, None, should_stop, tally)
}

/// Like [`examine`], but perhaps from one start only, and measuring the lemma `guide` on the way.
pub(in crate::explore) fn examine_from(
    stage: &Stage<'_>,
    class: &Class,
    only_start: Option<&Start>,
    guide: Option<usize>,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Finding, Halt> {
    let exact_starts = stage.reductions().without(Reduction::RoundedStarts);
    let exact_counts = exact_starts.without(Reduction::LowerBounds);
    let ladder = [stage.reductions(), exact_starts, exact_counts, exact_counts.without(Reduction::ForgetPorts)];
    let mut ladder: Vec<Reductions> = ladder[if only_start.is_some() { 2 } else { 0 }..].to_vec();
    ladder.dedup();
    ladder.truncate(if stage.method == Method::Focus { 1 } else { ladder.len() });
    let mut doubt = Doubt::TooCoarse(String::new());
    for reductions in ladder {
        let setting = stage.setting(class, reductions);
        let mut sweep = Sweep::new(stage, class, &setting, should_stop);
        sweep.only_start = only_start;
        if let Some(index) = guide {
            let lemma = stage.instance.lemmas().swap_remove(index);
            sweep.inspector.measured = Some((index, lemma.scope, lemma.rounds));
        }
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
