//! Censuses as a part of the plan: from the first cut to the goal, refined only where a suspicion remains.

use super::cuts::later_cuts;
use super::formations::Unproved;
use super::from_cut::FromCut;
use super::planner::Planner;
use super::stage::{End, Executor};
use super::tracing::{Depth, Tracing};
use crate::automaton::{Blocks, refine};
use crate::effort::{Halt, ShouldStop, Tally, within_budget};
use crate::explore::census::{Analysis, Detail, FirstCut, Space};
use crate::explore::reductions::Reduction;
use crate::explore::witness::Doubt;
use crate::model::Scope;
use crate::ring::{Bits, narrow, size};
use itertools::Itertools;

/// More crowds than this have too many layouts.
const MOST_LEADERS: usize = 9;
/// The work for each step of the first approach from the first cut, of any other, and of the last resort.
const POLLS_AT_FIRST: u64 = 60_000_000;
const POLLS_LATER: u64 = 4_000_000;
const THOROUGH: u64 = u64::MAX;
/// Short of the last resort, so many classes are all searched, and of more only some.
const CLASSES_SEARCHED: usize = 512;

/// One way to take censuses.
#[derive(Clone, PartialEq)]
struct Approach {
    blocks: Blocks,
    detail: Detail,
    rounds: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Holds,
    /// It was not carried through.
    Open,
    /// The joint search from the cut broke the goal, and no concrete run did.
    InDoubt,
}

impl Approach {
    fn name(&self) -> String {
        let ids = if self.blocks.iter().all(|block| block.is_power_of_two()) { "named " } else { "" };
        let crowds = if self.detail.lists_every_crowd { "full " } else { "" };
        let rounds = match &self.rounds[..] {
            [] => String::new(),
            [only] => format!(" after round {only}"),
            several => format!(" after rounds {}", several.iter().join(" and ")),
        };
        format!("{ids}{crowds}censuses{rounds}{}", if self.detail.caps_counts { "" } else { " with exact counts" })
    }
}

/// A cut from which a brief count has not proved the goal.
pub(super) struct Leftover<'a> {
    pub cut: FirstCut,
    /// The focus that has proved the cut.
    focus: Unproved<'a>,
    /// The cheapest approach, if any applies, and how the last one ended.
    approach: Option<Approach>,
    outcome: Outcome,
}

impl<'a, E: Executor> Planner<'a, E> {
    /// Whether the goal holds from the chosen cut. If it is new and does not settle that, it joins `leftovers`.
    pub(super) fn count_briefly(
        &mut self,
        unproved: Option<&Unproved<'a>>,
        choose: fn(&Unproved<'a>) -> Option<(usize, Bits)>,
        leftovers: &mut Vec<Leftover<'a>>,
    ) -> Result<bool, End> {
        let (may_count, first_line) = (self.context.may_count(), self.executor.lines());
        let Some((focus, formation)) = unproved.filter(|_| may_count).and_then(|it| Some((it, choose(it)?))) else {
            return Ok(false);
        };
        if leftovers.iter().any(|it| (it.cut.round, it.cut.leaders) == formation) {
            return Ok(false);
        }
        let Some(cut) = self.first_cut(focus, formation)? else { return Ok(false) };
        let (approaches, mut outcome) = (self.approaches(&cut)?, Outcome::Open);
        for (index, approach) in approaches.iter().enumerate() {
            outcome = self.by_census(
                &cut,
                approach,
                if index + leftovers.len() == 0 { POLLS_AT_FIRST } else { POLLS_LATER },
            )?;
            match outcome {
                Outcome::Holds => return Ok(true),
                Outcome::InDoubt => break,
                Outcome::Open => {}
            }
        }
        self.executor.give_up(first_line, "a brief search from it did not decide the goal");
        leftovers.push(Leftover { cut, focus: focus.clone(), approach: approaches.into_iter().next(), outcome });
        Ok(false)
    }

    pub(super) fn count_thoroughly(
        &mut self,
        Leftover { cut, focus, approach, outcome }: &Leftover<'a>,
    ) -> Result<bool, End> {
        let Some(approach) = approach else { return Ok(false) };
        // Anonymous robots may be ranked in two orders that contradict each other.
        let named = Approach { blocks: self.context.single_ids(), rounds: Vec::new(), ..approach.clone() };
        let untried = [
            (*outcome == Outcome::Open).then_some(approach),
            (cut.leaders == 0 && named != *approach).then_some(&named),
        ];
        for approach in untried.into_iter().flatten() {
            self.first_cut(focus, (cut.round, cut.leaders))?;
            if self.by_census(cut, approach, THOROUGH)? == Outcome::Holds {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The approaches that are worth trying, the cheapest first.
    fn approaches(&self, cut: &FirstCut) -> Result<Vec<Approach>, Halt> {
        let context = &self.context;
        let Some(automaton) = context.automaton.filter(|_| size(cut.leaders) <= MOST_LEADERS) else {
            return Ok(Vec::new());
        };
        let mut blocks = context.blocks(cut.round);
        cut.kinds.iter().for_each(|&(.., ids)| refine(&mut blocks, ids));
        let rounds = if context.allows(Reduction::Census) {
            later_cuts(context, automaton, cut.round, self.should_stop)?
        } else {
            Vec::new()
        };
        let caps_counts = context.allows(Reduction::LowerBounds);
        let first = Approach {
            blocks,
            detail: Detail { lists_every_crowd: context.scope() == Scope::Everyone, caps_counts },
            rounds,
        };
        let full = Approach { detail: Detail { lists_every_crowd: true, caps_counts: false }, ..first.clone() };
        let one_phase = Approach { rounds: first.rounds.last().copied().into_iter().collect(), ..first.clone() };
        let finer = [full, one_phase].into_iter().filter(|it| !it.rounds.is_empty() && *it != first).collect_vec();
        // One crowd has one layout, so a joint search from it may be small.
        let joint =
            (cut.leaders == 0 && !first.rounds.is_empty()).then(|| Approach { rounds: Vec::new(), ..first.clone() });
        Ok([first].into_iter().chain(joint).chain(finer).collect())
    }

    fn by_census(&mut self, cut: &FirstCut, approach: &Approach, polls: u64) -> Result<Outcome, End> {
        let first_line = self.executor.lines();
        let outcome = self.follow(cut, approach, polls)?;
        if outcome != Outcome::Holds {
            self.executor.give_up(first_line, "some starts remained from which the goal might fail");
        }
        Ok(outcome)
    }

    fn follow(&mut self, cut: &FirstCut, approach: &Approach, polls: u64) -> Result<Outcome, End> {
        let is_thorough = polls == THOROUGH;
        let Some(space) = Space::new(self.context, &approach.blocks, approach.detail) else { return Ok(Outcome::Open) };
        let (name, limit) = (approach.name(), if is_thorough { usize::MAX } else { CLASSES_SEARCHED });
        let label = format!("rounds {}..{}, {name}", cut.round, self.context.horizon());
        let analyse = |should_stop: ShouldStop<'_>, tally: &mut Tally| {
            Analysis::new(space, cut, &approach.rounds, should_stop, tally)
        };
        let Some(mut analysis) = self.count(label.clone(), approach, polls, analyse)? else {
            return Ok(Outcome::Open);
        };
        self.executor.relabel(label, analysis.censuses());
        if analysis.is_clear() {
            return Ok(Outcome::Holds);
        }
        if polls == POLLS_AT_FIRST {
            self.try_to_refute(&Tracing::new(self.context, None, Depth::Random))?;
        }
        // Checking satellites two at a time is worth it only if there can be two, and single ones leave too much.
        let has_pairs = size(cut.leaders) > 2 && !approach.rounds.is_empty();
        for checks_pairs in
            [false, true].into_iter().filter(|&it| if is_thorough { it == has_pairs } else { it <= has_pairs })
        {
            let origin = format!("{name}{}", if checks_pairs { " and pairs of crowds" } else { "" });
            let label = format!("rounds {}..{}, back through {origin}", cut.round, analysis.last_cut());
            let go_back = |should_stop: ShouldStop<'_>, tally: &mut Tally| {
                analysis.suspects(checks_pairs, limit, should_stop, tally)
            };
            let Some(suspects) = self.count(label, approach, polls, go_back)? else { break };
            if suspects.starts.is_empty() {
                return Ok(Outcome::Holds);
            }
            let mut stage = FromCut::new(&analysis, cut, suspects.starts, &origin);
            stage.is_trial = !suspects.are_all || !is_thorough && stage.size() > CLASSES_SEARCHED as u128;
            if !stage.is_trial {
                stage.polls =
                    if is_thorough { THOROUGH } else { stage.polls.max(POLLS_LATER / narrow::<u64, _>(stage.size())) };
                return Ok(match self.doubt_of(&stage)? {
                    None => Outcome::Holds,
                    Some(Doubt::TooLong) => Outcome::Open,
                    Some(_) => Outcome::InDoubt,
                });
            }
            self.try_to_refute(&stage)?;
        }
        Ok(Outcome::Open)
    }

    /// `None` if the work was given up.
    fn count<T>(
        &mut self,
        label: String,
        approach: &Approach,
        polls: u64,
        work: impl FnOnce(ShouldStop<'_>, &mut Tally) -> Result<T, Halt>,
    ) -> Result<Option<T>, End> {
        let phases = [Reduction::Cuts, Reduction::Focus, Reduction::Census, Reduction::LowerBounds];
        let reductions = (self.context.using(&Reduction::JOINT).union(self.context.using(&phases)))
            .keeping_if(Reduction::Census, !approach.rounds.is_empty())
            .keeping_if(Reduction::LowerBounds, !approach.rounds.is_empty() && approach.detail.caps_counts);
        let should_stop = self.should_stop;
        self.executor.derive(label, reductions, |tally| {
            match within_budget(polls, should_stop, |should_stop| work(should_stop, tally)) {
                Err(Halt::OverBudget) => Ok(None),
                result => result,
            }
        })
    }
}
