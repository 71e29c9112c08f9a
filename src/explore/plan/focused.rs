//! Focus as a part of the plan: proving the goal by pairs, or else a first cut.

use super::planner::Planner;
use super::stage::{End, Executor, Stage};
use crate::effort::{Halt, ShouldStop, Tally, map_in_parallel};
use crate::explore::census::FirstCut;
use crate::explore::context::Context;
use crate::explore::pair::{Focus, Formation, Judged, PairSearch, Survey, first_pairs};
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::witness::{Doubt, Finding};
use crate::model::Span;
use crate::ring::{Bits, Move, size};
use itertools::Itertools;
use std::ops::Range;

#[derive(Clone)]
pub(in crate::explore) struct FocusStage<'a> {
    pub context: Context<'a>,
    pub judged: Judged,
    /// Whether it follows one robot at a time.
    pub is_solo: bool,
    /// The rounds after which an earlier search has shown all honest robots to be on one node.
    pub gathered: Vec<usize>,
}

/// A focus stage that may break the goal, with what it found on the way.
pub(super) struct Unproved<'a> {
    pub stage: FocusStage<'a>,
    /// The IDs of each class's two robots, and its survey.
    pub surveys: Vec<([Bits; 2], Survey)>,
}

impl<'a> FocusStage<'a> {
    pub fn new(context: Context<'a>, judged: Judged, is_solo: bool) -> FocusStage<'a> {
        FocusStage { context, judged, is_solo, gathered: Vec::new() }
    }

    pub fn focus(&self) -> Focus<'_> {
        Focus { context: self.context, judged: self.judged, gathered: &self.gathered }
    }

    pub fn search<'s>(&'s self, ids: [Bits; 2], should_stop: ShouldStop<'s>) -> PairSearch<'s> {
        PairSearch::new(self.focus(), &first_pairs(&self.context, ids), 0, should_stop)
    }

    /// Otherwise the second robot has any ID, which is narrowed only as rounds tell IDs apart.
    fn names_both(&self) -> bool {
        self.context.automaton.is_none() || self.context.needs.named == Bits::MAX
    }

    fn method(&self) -> &'static str {
        match self.judged {
            _ if self.is_solo => "solo focus",
            Judged::Collisions => "focus on collisions",
            Judged::All => "focus",
        }
    }
}

impl Stage for FocusStage<'_> {
    type Class = [Bits; 2];

    const PATIENCE: u64 = 0;

    fn label(&self) -> String {
        let assumed = self.gathered.iter().max().map_or(String::new(), |round| format!(", gathered after round {round}"));
        format!("rounds 0..{}, {}{assumed}", self.context.horizon(), self.method())
    }

    fn reductions(&self) -> Reductions {
        (self.context.using(&Reduction::FOCUS).union(self.context.using(&[Reduction::ForgetLists, Reduction::Cuts])))
            .keeping_if(Reduction::ForgetLists, self.judged == Judged::Collisions)
            .keeping_if(Reduction::Cuts, !self.gathered.is_empty())
    }

    fn classes(&self) -> impl Iterator<Item = [Bits; 2]> + Send {
        let (context, instance) = (&self.context, self.context.instance);
        let firsts = if self.names_both() { context.single_ids() } else { context.blocks(0) };
        let pairs: Vec<[Bits; 2]> = match () {
            () if self.is_solo || instance.k() == 1 => Vec::new(),
            () if self.names_both() => firsts.iter().copied().array_combinations().collect(),
            () => firsts.iter().map(|&first| [first, context.every_id()]).collect(),
        };
        let may_be_alone = self.is_solo || instance.faulty() + 1 == instance.k();
        pairs.into_iter().chain(firsts.into_iter().filter(move |_| may_be_alone).map(|only| [only, 0]))
    }

    fn examine(&self, &ids: &[Bits; 2], should_stop: ShouldStop<'_>, tally: &mut Tally) -> Result<Finding, Halt> {
        let mut search = self.search(ids, should_stop);
        let survey = search.survey(tally)?;
        tally.span = Span::join(tally.span, survey.span);
        tally.census.iter_mut().for_each(|memories| memories.extend(search.memories()));
        Ok(if survey.holds { Finding::Clear } else { Finding::Doubt(Doubt::Unconfirmed) })
    }
}

impl<'a, E: Executor> Planner<'a, E> {
    /// `None` if the stage holds, perhaps after it has shown that robots gather on the way.
    pub(super) fn by_focus(&mut self, mut stage: FocusStage<'a>) -> Result<Option<Unproved<'a>>, End> {
        loop {
            // Without an automaton this is costly, so it is first shared out.
            if self.context.automaton.is_none() && self.holds(&stage)? {
                return Ok(None);
            }
            let classes = stage.classes().collect_vec();
            let should_stop = self.should_stop;
            let surveys = self.executor.derive(stage.label(), stage.reductions(), |tally| {
                let survey =
                    |ids: [Bits; 2], mut tally: Tally| Ok((stage.search(ids, should_stop).survey(&mut tally)?, tally));
                let (surveys, tallies): (Vec<Survey>, Vec<Tally>) =
                    map_in_parallel(&classes, || (), |(), &ids| survey(ids, Tally::default()))?.into_iter().unzip();
                surveys.iter().zip(tallies).for_each(|(survey, own)| tally.add(Tally { span: survey.span, ..own }));
                Ok(surveys)
            })?;
            self.executor.relabel(stage.label(), classes.len());
            if surveys.iter().all(|survey| survey.holds) {
                return Ok(None);
            }
            let unproved = Unproved { stage, surveys: classes.into_iter().zip(surveys).collect() };
            let is_news = |round: usize| unproved.surveys.iter().any(|(_, it)| !it.formations[round].is_together);
            let news = unproved.cut_rounds().filter(|&round| is_news(round) && unproved.is_gathered(round)).collect_vec();
            let Some(&last) = news.last() else { return Ok(Some(unproved)) };
            self.executor.relabel(unproved.label_of_cut(last, 0), unproved.surveys.len());
            stage = unproved.stage;
            stage.gathered.extend(news);
        }
    }

    /// The cut from which to count robots, if focus has shown one.
    pub(super) fn first_cut(&mut self, unproved: &Unproved<'_>) -> Result<Option<FirstCut>, End> {
        let (Some(automaton), should_stop) = (self.context.automaton, self.should_stop) else { return Ok(None) };
        let leaders = |round: usize| automaton.table(round - 1).followed;
        let is_led =
            |round: usize| !unproved.stage.names_both() && unproved.has_anchor(round, leaders(round), |it| it.is_led);
        let gathered = unproved.simplest(|round| unproved.is_gathered(round)).map(|round| (round, 0));
        let led = unproved
            .simplest(|round| is_led(round) && !unproved.is_gathered(round))
            .map(|round| (round, leaders(round)));
        let Some((round, leaders)) = gathered.max(led) else { return Ok(None) };
        self.executor.relabel(unproved.label_of_cut(round, leaders), unproved.surveys.len());
        let kinds_of = |(): &mut (), (ids, _): &([Bits; 2], Survey)| {
            let mut search = unproved.stage.search(*ids, should_stop);
            (0..round).try_for_each(|_| search.advance(&mut Tally::default()))?;
            let robots = search.robots().filter(|&(index, _)| index == 0 || unproved.stage.names_both());
            let mirrored = |(state, entry, ids): (u32, Move, Bits)| {
                [(state, entry, ids), (automaton.mirror(round, state), entry.reversed(), ids)]
            };
            Ok(robots
                .map(|(index, robot)| (robot.state, robot.entry, ids[index]))
                .flat_map(mirrored)
                .unique()
                .collect_vec())
        };
        let kinds = map_in_parallel(&unproved.surveys, || (), kinds_of)?.into_iter().flatten().sorted();
        let merge = |a: (u32, Move, Bits), b: (u32, Move, Bits)| {
            if (a.0, a.1) == (b.0, b.1) { Ok((a.0, a.1, a.2 | b.2)) } else { Err((a, b)) }
        };
        Ok(Some(FirstCut { round, leaders, kinds: kinds.coalesce(merge).collect() }))
    }
}

impl Unproved<'_> {
    /// No run breaks the goal before this round.
    pub fn first_doubt(&self) -> usize {
        self.surveys.iter().map(|(_, survey)| survey.formations.len()).min().unwrap_or(0)
    }

    fn is_gathered(&self, round: usize) -> bool {
        self.has_anchor(round, Bits::MAX, |formation| formation.is_together)
    }

    /// Whether every run has an honest robot among `ids` with which all pairs pass `test`, and nobody has settled.
    fn has_anchor(&self, round: usize, ids: Bits, test: impl Fn(&Formation) -> bool) -> bool {
        let (context, mut anchors) = (&self.stage.context, ids & self.stage.context.every_id());
        for ([first, second], survey) in &self.surveys {
            let failing = if self.stage.names_both() { first | second } else { *first };
            anchors &= if test(&survey.formations[round]) { Bits::MAX } else { !failing };
        }
        let missing = context.instance.params.id_bound() - context.instance.k();
        size(anchors) > context.instance.faulty() + missing
            && self.surveys.iter().all(|(_, survey)| survey.formations[round].is_unsettled)
    }

    /// The rounds after which there may be a cut.
    fn cut_rounds(&self) -> Range<usize> {
        1..if self.stage.context.allows(Reduction::Cuts) && !self.stage.is_solo { self.first_doubt() } else { 1 }
    }

    /// Of the rounds that pass `test`, the latest of those with the fewest states.
    fn simplest(&self, test: impl Fn(usize) -> bool) -> Option<usize> {
        let states = |&round: &usize| self.stage.context.automaton.map_or(0, |it| it.table(round).len());
        self.cut_rounds().rev().filter(|&round| test(round)).min_by_key(states)
    }

    fn label_of_cut(&self, round: usize, leaders: Bits) -> String {
        let formation = if leaders == 0 { "all are gathered" } else { "each is with a leader" };
        format!("rounds 0..{round}, {} until {formation}", self.stage.method())
    }
}
