//! The check that all rules share: the first layer covers the rule's start, and each layer covers the last one's successors.

use super::{Facts, Landmark, Layer, Rule};
use crate::Context;
use crate::base::{Interval, Poll, Refusal, Set, ensure};
use crate::ring::{Bits, bits};
use crate::views::{Meeting, Outcome, Outcomes, Recruit, Rely, RoundOfViews, Table, View};
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// A rule whose premises are met.
#[derive(Clone, Copy)]
pub struct Induction<'a> {
    pub rule: &'a Rule,
    pub from: usize,
    pub context: Context<'a>,
    pub faulty: Bits,
    /// So many honest robots could each be the landmark.
    pub quorum: usize,
}

/// The outcomes of the meetings that one thread has come across.
type Memo = FxHashMap<Meeting, Arc<[Outcome]>>;
const MEMO_CAPACITY: usize = 1 << 18;

impl<'a> Induction<'a> {
    pub fn new(rule: &'a Rule, from: usize, facts: &Facts, context: Context<'a>) -> Result<Induction<'a>, Refusal> {
        let (setting, mut quorum) = (context.setting, 0);
        ensure(from <= context.horizon(), "it begins after the last round")?;
        let have_states = from < facts.safe_rounds || !context.automaton.rounds[from].may_fail;
        ensure(have_states, "it begins after a round in which a step may have failed")?;
        match *rule {
            Rule::Pairs { ref witnesses } => {
                ensure(witnesses.is_empty() || setting.faulty == 0, "a witness may be faulty")?
            }
            Rule::Landmark { landmark: Landmark::Case, .. } => {
                ensure(facts.honest.is_some(), "it is outside any case")?
            }
            Rule::Landmark { landmark: Landmark::CaseWith(Set(companions)), hosts } => {
                let others = facts.honest.map_or(0, |id| setting.ids.bits() & !Interval::only(id).bits());
                let is_honest = |bit: usize| others >> bit & 1 == 1 && setting.has_honest_among(1 << bit);
                ensure(others != 0 && bits(companions).all(is_honest), "a companion may be faulty, or the landmark")?;
                ensure(hosts.is_none() && !setting.keeps_visits, "companions serve neither hosts nor visits")?;
            }
            Rule::Landmark { landmark: Landmark::Quorum, .. } => {
                quorum = facts.quorums.get(&from).map_or(0, |quorum| quorum.size);
                ensure(quorum > 0, "no quorum is known")?;
            }
            Rule::Landmark { landmark: Landmark::Anyone, .. } => quorum = setting.k - setting.faulty,
            Rule::Landmark { landmark: Landmark::Core(_), hosts } => {
                ensure(facts.censuses.contains_key(&from), "no census is known")?;
                ensure(hosts.is_none() && facts.honest.is_none(), "a core serves no hosts, and no case")?;
            }
            Rule::Together => {}
            Rule::Everyone { liars, .. } => {
                ensure(facts.honest.is_none(), "it must be outside any case")?;
                ensure(
                    !liars || setting.liars > 0 && setting.impostors == 0 && !setting.vanishes,
                    "there are no liars to follow by their IDs",
                )?;
            }
            Rule::Teams { tracked, arity, .. } | Rule::Census { tracked, arity, .. } => {
                let is_there = Interval::only(tracked).is_within(setting.ids) && setting.unused_ids() == 0;
                ensure(is_there && context.stay_visible(from), "the tracked robot may be missing, or disguised")?;
                ensure(!setting.dynamic, "teams are not counted on a dynamic ring")?;
                ensure((2..=Rule::MOST_TEAMS).contains(&arity), "it has too few or too many teams")?;
                if let Rule::Teams { .. } = rule {
                    ensure(from < context.horizon(), "no round is left for the deal")?;
                } else {
                    ensure(facts.honest.is_none() && !setting.keeps_visits, "a census serves no case, and no visits")?;
                    ensure(setting.k - setting.faulty >= 2, "there may be no crowd besides the tracked robot")?;
                }
            }
        }
        Ok(Induction { rule, from, context, faulty: facts.faulty, quorum })
    }

    /// The round that follows `views`, which are those after `round`.
    pub fn round_after(&self, round: usize, views: &[View], next_boundaries: Set) -> RoundOfViews<'a> {
        let Context { automaton, setting, .. } = self.context;
        let recruit = match self.rule {
            Rule::Pairs { witnesses } if !witnesses.is_empty() => {
                Some(Arc::new(Recruit { hints: witnesses.clone(), states: automaton.rounds[round].states.clone() }))
            }
            _ => None,
        };
        RoundOfViews {
            automaton,
            setting,
            round,
            faulty: self.faulty,
            rely: Rely::new(views, &automaton.rounds[round], self.quorum),
            recruit,
            stay_visible: self.context.stay_visible(round + 1),
            blur: self.context.blur(round + 1, next_boundaries),
        }
    }

    /// Gives `emit` the successors of `view` that the rule is about.
    pub fn successors(
        &self,
        round: &RoundOfViews<'_>,
        view: &View,
        (outcomes, poll): (Outcomes<'_>, Poll<'_>),
        emit: &mut impl FnMut(View),
    ) -> Result<(), Refusal> {
        // With witnesses, the views of one robot can rule out a state that those of two cannot.
        if round.recruit.is_some() && !view.subjects().all(|subject| round.rely.is_possible(subject.state)) {
            return Ok(());
        }
        if round.round != self.from || !matches!(self.rule, Rule::Teams { .. } | Rule::Census { .. }) {
            return round.successors(view, outcomes, poll, emit);
        }
        // This is the deal. Robots of one team are of no interest, except that a census asks whether two stay together.
        let (is_census, mut dealt) = (matches!(self.rule, Rule::Census { .. }), Table::default());
        round.successors(view, outcomes, poll, &mut |next| {
            if next.subjects().map(|it| it.state).all_unique() || is_census && next.subjects().count() == 2 {
                dealt.insert(next);
            }
        })?;
        for mut next in dealt.into_views() {
            if is_census {
                next.name_teams(view.is_on_one_node())?;
                round.blur.forms(next, emit);
            } else {
                emit(next);
            }
        }
        Ok(())
    }

    pub fn check(&self, layers: &[Layer], facts: &Facts) -> Result<(), Refusal> {
        let rounds = &self.context.automaton.rounds[self.from..];
        ensure((1..=rounds.len()).contains(&layers.len()), "it has no layer, or more than there are rounds")?;
        for (layer, round) in layers.iter().zip(rounds) {
            layer.views.iter().try_for_each(|view| view.check_form(self.context.setting, round))?;
            // A table keeps only the visits that two such views share, and would cover more than either does.
            let are_distinct = || layer.views.iter().map(|view| &view.robots).all_unique();
            let has_visits = layer.views.iter().any(|view| view.visited != 0);
            ensure(!has_visits || are_distinct(), "two views have the same robots")?;
        }
        let first: Table = layers[0].views.iter().cloned().collect();
        self.visit_start(facts, layers[0].boundaries, &mut |view| match first.covers(&view) {
            true => Ok(()),
            false => Err(Refusal::invalid(format!("the first layer lacks the view `{view}`"))),
        })?;
        let check_layer = |memo: &mut Memo, (index, pair): (usize, &[Layer])| {
            let round = self.from + index;
            let result = self.check_layer(round, &pair[0], &pair[1], memo);
            result.err().map(|refusal| refusal.at(format_args!("in round {}", round + 1)))
        };
        let refusal = layers.par_windows(2).enumerate().map_init(Memo::default, check_layer).find_map_first(|it| it);
        refusal.map_or(Ok(()), Err)
    }

    fn check_layer(&self, round: usize, layer: &Layer, next: &Layer, memo: &mut Memo) -> Result<(), Refusal> {
        let listed: Table = next.views.iter().cloned().collect();
        let round = self.round_after(round, &layer.views, next.boundaries);
        let poll = self.context.poll;
        let mut outcomes = |meeting: Meeting| {
            if memo.len() == MEMO_CAPACITY {
                memo.clear();
            }
            Ok(Arc::clone(match memo.entry(meeting) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let outcomes = round.outcomes(new.key(), poll)?;
                    new.insert(outcomes)
                }
            }))
        };
        for view in &layer.views {
            let mut missing: Option<View> = None;
            let mut look_up = |next: View| missing = if listed.covers(&next) { missing.take() } else { Some(next) };
            let result = self.successors(&round, view, (&mut outcomes, poll), &mut look_up);
            let unlisted = |next: View| Err(Refusal::invalid(format!("its successor `{next}` is not listed")));
            result.and(missing.map_or(Ok(()), unlisted)).map_err(|it| it.at(format_args!("the view `{view}`")))?;
        }
        Ok(())
    }
}
