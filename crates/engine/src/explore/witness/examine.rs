//! Deciding one class by the joint search, with exact counts.

use super::concretize::{Attempt, concrete_run};
use crate::effort::{Gap, Halt, ShouldStop, Tally};
use crate::explore::census::Analysis;
use crate::explore::joint::{Cast, Inspector, Pins, Search, State, Style, trace_back};
use crate::explore::reductions::Reduction;
use crate::model::Span;
use crate::ring::Bits;
use crate::simulate::Schedule;
use serde::{Deserialize, Serialize};

/// Of the states of a layer that may lead to a counterexample, this many are listed and this many of those traced.
const STATES_LISTED: usize = 4096;
const STATES_TRACED: usize = 4;

pub enum Finding {
    Clear,
    /// The simulator has confirmed that this run breaks the goal.
    Counterexample(Box<Schedule>),
    Doubt(Doubt),
}

/// Why a class neither holds nor has a concrete counterexample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Doubt {
    /// A state breaks the goal, but may stand for no real run.
    Unconfirmed,
    /// It was given only so much work.
    TooLong,
    Needs(Gap),
}

impl Doubt {
    pub fn explain(self) -> &'static str {
        match self {
            Doubt::Unconfirmed => "it found a violation that no concrete run matched",
            Doubt::TooLong => "it would take long",
            Doubt::Needs(gap) => gap.explain(),
        }
    }
}

/// Adds a class's start states to a search that has begun.
type Seed<'s> = &'s dyn Fn(&mut Search<'_>) -> Result<(), Halt>;

pub(in crate::explore) struct Examination<'a> {
    pub style: Style<'a>,
    pub first_round: usize,
    pub cast: Cast,
    /// The IDs in the blocks that have a robot.
    pub existing: Bits,
    /// For a search from a cut: what is known of later cuts, and the leaders of the first.
    pub cuts: Option<(&'a Analysis<'a>, Bits)>,
    /// The first run that was tried and broke nothing.
    pub near_miss: Option<Schedule>,
}

impl Examination<'_> {
    /// Port labels are forgotten first, and remembered only if that leaves a doubt.
    pub fn run(&mut self, seed: Seed<'_>, should_stop: ShouldStop<'_>, tally: &mut Tally) -> Result<Finding, Halt> {
        let may_forget = self.style.context.allows(Reduction::ForgetPorts);
        for remembers_ports in [false, true].into_iter().skip(usize::from(!may_forget)) {
            let mut search = Search::new(Style { remembers_ports, ..self.style }, should_stop);
            // A search from one start is small enough to keep whole. Any other is run again if it must be traced.
            let mut finding = self.search(&mut search, seed, self.cuts.is_some(), tally)?;
            if finding.is_none() {
                finding = self.search(&mut search, seed, true, &mut Tally::default())?;
            }
            if let Some(finding @ (Finding::Clear | Finding::Counterexample(_))) = finding {
                return Ok(finding);
            }
        }
        Ok(Finding::Doubt(Doubt::Unconfirmed))
    }

    /// `None` if a state must be traced and the layers were not kept.
    fn search(
        &mut self,
        search: &mut Search<'_>,
        seed: Seed<'_>,
        keeps_layers: bool,
        tally: &mut Tally,
    ) -> Result<Option<Finding>, Halt> {
        let (context, analysis) = (self.style.context, self.cuts.map(|(analysis, _)| analysis));
        let mut inspector = Inspector::new(context, self.style.blocks);
        inspector.existing = self.existing;
        search.begin(self.first_round, self.cast.clone(), keeps_layers);
        seed(search)?;
        search.count(tally);
        loop {
            let round = search.round;
            if let Some(analysis) = analysis.filter(|it| it.is_later_cut(round)) {
                search.layer.retain(|state| Ok(!analysis.is_safe(state, round)))?;
            }
            let breaches = inspector.breaches(search, if keeps_layers { STATES_LISTED } else { 1 })?;
            if !breaches.is_empty() {
                let finding = keeps_layers.then(|| self.pursue(search, &breaches)).transpose()?;
                return Ok(finding.map(|found| found.unwrap_or(Finding::Doubt(Doubt::Unconfirmed))));
            }
            // What follows the last cut may be costly to search, and often fails under any adversary.
            if analysis.is_some_and(|it| it.last_cut() == round) {
                let mut states: Vec<(State, Pins)> = Vec::new();
                search.for_each_state(|state| {
                    states.extend((states.len() < STATES_LISTED).then(|| (state.clone(), Pins::new())));
                    Ok(())
                })?;
                if let Some(finding) = self.pursue(search, &states)? {
                    return Ok(Some(finding));
                }
            }
            if round >= context.horizon() || search.layer.len() == 0 {
                tally.span = Span::join(tally.span, inspector.span);
                if let Some(memories) = tally.memories.as_mut().filter(|_| context.automaton.is_none()) {
                    memories.extend(search.behaviour().machine().memories());
                }
                return Ok(Some(Finding::Clear));
            }
            search.advance(tally)?;
        }
    }

    fn pursue(&mut self, search: &mut Search<'_>, states: &[(State, Pins)]) -> Result<Option<Finding>, Halt> {
        for (state, pins) in states.iter().step_by(states.len().div_ceil(STATES_TRACED).max(1)) {
            let path = trace_back(search, state, pins)?;
            match concrete_run(search, &path, self.cuts.map_or(0, |(_, leaders)| leaders))? {
                Attempt::Confirmed(schedule) => return Ok(Some(Finding::Counterexample(schedule.into()))),
                Attempt::Missed(schedule) => self.near_miss = self.near_miss.take().or(schedule),
            }
        }
        Ok(None)
    }
}
