//! What a focus that fails has still shown: the formations from which a later search can start.

use super::focus_stage::FocusStage;
use crate::explore::pair::{Formation, Survey};
use crate::explore::reductions::Reduction;
use crate::ring::{Bits, size};
use std::ops::Range;

/// A focus stage that may break the goal, with what it found on the way.
#[derive(Clone)]
pub(super) struct Unproved<'a> {
    pub stage: FocusStage<'a>,
    /// The IDs of each class's two robots, and its survey.
    pub surveys: Vec<([Bits; 2], Survey)>,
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
        let is_led =
            |round: usize| !self.stage.names_both() && leaders(round) != 0 && self.has_anchor(round, leaders(round));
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
        self.has_anchor(round, 0)
    }

    /// The IDs with which all pairs keep the formation: each is with one of `leaders`, or all are gathered if that is 0.
    pub fn anchors_of(&self, round: usize, leaders: Bits) -> Bits {
        let keeps = |formation: &Formation| if leaders == 0 { formation.is_together } else { formation.is_led };
        let mut anchors = if leaders == 0 { Bits::MAX } else { leaders } & self.stage.context.every_id();
        for ([first, second], _) in self.surveys.iter().filter(|(_, survey)| !keeps(&survey.formations[round])) {
            anchors &= !if self.stage.names_both() { first | second } else { *first };
        }
        anchors
    }

    /// Whether every run has an honest anchor, and nobody has settled.
    fn has_anchor(&self, round: usize, leaders: Bits) -> bool {
        let (context, anchors) = (&self.stage.context, self.anchors_of(round, leaders));
        let missing = context.instance.params.id_bound() - context.instance.k();
        size(anchors) > context.instance.faulty() + missing
            && self.surveys.iter().all(|(_, survey)| survey.formations[round].is_unsettled)
    }

    /// The rounds after which there may be a cut.
    fn cut_rounds(&self) -> Range<usize> {
        1..if self.stage.context.allows(Reduction::Cuts) && !self.stage.is_solo { self.first_doubt() } else { 1 }
    }
}
