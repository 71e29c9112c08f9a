//! What a focus that fails has still shown: the formations from which a later search can start.

use super::focus_stage::FocusStage;
use super::planner::Planner;
use super::stage::{End, Executor, Stage};
use crate::effort::{Tally, map_in_parallel};
use crate::explore::census::FirstCut;
use crate::explore::pair::{Formation, Survey};
use crate::explore::reductions::{Reduction, Reductions};
use crate::model::Span;
use crate::ring::{Bits, Move, size};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A focus stage that may break the goal, with what it found on the way.
#[derive(Clone)]
pub(super) struct Unproved<'a> {
    pub stage: FocusStage<'a>,
    /// The IDs of each class's two robots, and its survey.
    pub surveys: Vec<([Bits; 2], Survey)>,
}

/// A state and an entry port, with the IDs of the robots that may have them.
type Kind = (u32, Move, Bits);

impl<E: Executor> Planner<'_, E> {
    /// The kinds of robot at a cut that `unproved` has shown. Censuses need an automaton.
    pub(super) fn first_cut(
        &mut self,
        unproved: &Unproved<'_>,
        (round, leaders): (usize, Bits),
    ) -> Result<Option<FirstCut>, End> {
        let (Some(automaton), should_stop) = (self.context.automaton, self.should_stop) else { return Ok(None) };
        let (stage, label) = (&unproved.stage, unproved.label_of_cut(round, leaders));
        let kinds_of = |(): &mut (), (ids, _): &([Bits; 2], Survey)| {
            let (mut search, mut tally) = (stage.search(*ids, should_stop), Tally::default());
            for _ in 0..round {
                search.advance(&mut tally)?;
                tally.states += search.robots().filter(|&(index, _)| index == 0).count() as u64;
            }
            let robots = search.robots().filter(|&(index, _)| index == 0 || stage.names_both());
            let kinds = robots.map(|(index, robot)| (robot.state, robot.entry, ids[index]));
            let mirrored = |(state, entry, ids): Kind| (automaton.mirror(round, state), entry.reversed(), ids);
            let companions = search.companions().map(|two| two.map(|it| (it.state, it.entry, 0)));
            let companions = companions.flat_map(|two| [two, two.map(mirrored)]).flat_map(|[a, b]| [[a, b], [b, a]]);
            let companions = companions.map(|two| two.map(|(state, entry, _)| (state, entry))).unique().collect_vec();
            let attachments = search.attachments().map(|(robot, ids)| (robot.state, robot.entry, ids));
            let [kinds, attachments] = [kinds.collect_vec(), attachments.collect_vec()]
                .map(|all| all.into_iter().flat_map(|kind| [kind, mirrored(kind)]).unique().collect_vec());
            Ok((kinds, companions, attachments, tally))
        };
        let reductions = stage.reductions().union(Reductions::from_iter([Reduction::Cuts]));
        let (kinds, companions, attachments): (Vec<_>, Vec<_>, Vec<_>) =
            self.executor.derive(label.clone(), reductions, |tally| {
                tally.span = unproved.surveys.iter().map(|(_, survey)| survey.span).fold(None, Span::join);
                let found = map_in_parallel(&unproved.surveys, || (), kinds_of)?.into_iter();
                Ok(found
                    .update(|(.., own)| tally.add(std::mem::take(own)))
                    .map(|(kinds, companions, attachments, _)| (kinds, companions, attachments))
                    .multiunzip())
            })?;
        self.executor.relabel(label, unproved.surveys.len());
        let merge = |a: Kind, b: Kind| if (a.0, a.1) == (b.0, b.1) { Ok((a.0, a.1, a.2 | b.2)) } else { Err((a, b)) };
        let kinds = kinds.into_iter().flatten().sorted().coalesce(merge).collect();
        let mut attached_to: FxHashMap<(u32, Move), Bits> = FxHashMap::default();
        for (state, entry, ids) in attachments.into_iter().flatten() {
            *attached_to.entry((state, entry)).or_insert(leaders) &= ids;
        }
        Ok(Some(FirstCut {
            round,
            leaders,
            kinds,
            companions: companions.into_iter().flatten().collect(),
            attached_to,
        }))
    }
}

impl Unproved<'_> {
    pub fn holds(&self) -> bool {
        self.surveys.iter().all(|(_, survey)| survey.holds)
    }

    /// No run breaks the goal before this round.
    pub fn first_doubt(&self) -> usize {
        self.surveys.iter().map(|(_, survey)| survey.formations.len()).min().unwrap_or(0)
    }

    /// The round and the leaders of the cut that promises the smallest search.
    pub fn simplest_cut(&self) -> Option<(usize, Bits)> {
        let automaton = self.stage.context.automaton?;
        let simplest = |test: &dyn Fn(usize) -> bool| {
            self.cut_rounds().rev().filter(|&round| test(round)).min_by_key(|&round| automaton.table(round).len())
        };
        let leaders = |round: usize| automaton.table(round - 1).followed;
        let is_led = |round: usize| !self.stage.names_both() && self.has_anchor(round, leaders(round), |it| it.is_led);
        let gathered = simplest(&|round| self.is_gathered(round)).map(|round| (round, 0));
        gathered.max(simplest(&|round| is_led(round) && !self.is_gathered(round)).map(|round| (round, leaders(round))))
    }

    /// The cut that forgets the least of what leads up to the doubt, among those in the last stretch of gathered rounds.
    pub fn first_gathering(&self) -> Option<(usize, Bits)> {
        let rounds = self.cut_rounds().rev().skip_while(|&round| !self.is_gathered(round));
        rounds.take_while(|&round| self.is_gathered(round)).last().map(|round| (round, 0))
    }

    /// The rounds after which all are gathered, though some pairs have not shown it by themselves.
    pub fn new_gatherings(&self) -> Vec<usize> {
        let is_news = |round: usize| self.surveys.iter().any(|(_, survey)| !survey.formations[round].is_together);
        self.cut_rounds().filter(|&round| is_news(round) && self.is_gathered(round)).collect()
    }

    pub fn label_of_cut(&self, round: usize, leaders: Bits) -> String {
        let formation = if leaders == 0 { "all are gathered" } else { "each is with a leader" };
        format!("rounds 0..{round}, {} until {formation}", self.stage.method())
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
}
