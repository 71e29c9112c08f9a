//! Focus as a part of the plan: proving the goal by pairs, first coarsely and then finely.

use super::focus_stage::FocusStage;
use super::formations::Unproved;
use super::planner::Planner;
use super::stage::{End, Executor, Stage};
use super::tracing::{Depth, Tracing};
use crate::effort::{Halt, Tally, map_in_parallel, within_budget};
use crate::explore::pair::{Judged, Survey, survey_in_company};
use crate::explore::reductions::Reduction;
use crate::explore::witness::Doubt;
use crate::model::Span;
use crate::ring::Bits;
use itertools::Itertools;

const GHOSTS_WIN: &str = "the goal could fail if the other robots might do anything";
const POLLS_BEFORE_SAMPLING: u64 = 8_000_000;
/// Before the long search for a counterexample, and after it.
const POLLS_IN_COMPANY: [u64; 2] = [1_000_000, 20_000_000];

impl<'a, E: Executor> Planner<'a, E> {
    /// `None` if the stage holds, perhaps after it has shown that robots gather on the way.
    pub(super) fn by_focus(&mut self, mut stage: FocusStage<'a>) -> Result<Option<Unproved<'a>>, End> {
        let context = self.context;
        let coarser = stage.with_interchangeable_ghosts();
        if let Some(coarser) = &coarser
            && self.holds_among_interchangeable(coarser)?
        {
            return Ok(None);
        }
        let mut polls = POLLS_BEFORE_SAMPLING;
        if context.automaton.is_none() {
            self.try_to_refute(&Tracing::new(context, None, Depth::BeforeFocus))?;
            polls = u64::MAX;
        }
        if let Some(coarser) = coarser.filter(|_| context.has_company())
            && self.in_company(&coarser, Some(Depth::Long))?.is_some_and(|it| it.holds())
        {
            return Ok(None);
        }
        loop {
            // Without an automaton this is costly, so it is first shared out.
            if context.automaton.is_none() && self.holds(&stage)? {
                return Ok(None);
            }
            let (classes, line) = (stage.classes().collect_vec(), self.executor.lines());
            let Some(surveys) = self.survey(&stage, &classes, polls)? else {
                self.executor.give_up(line, "guided runs come first, as it takes long");
                self.try_to_refute(&Tracing::new(context, None, Depth::BeforeFocus))?;
                polls = u64::MAX;
                continue;
            };
            if surveys.iter().all(|survey| survey.holds) {
                return Ok(None);
            }
            let unproved = Unproved { stage, surveys: classes.into_iter().zip(surveys).collect() };
            let news = unproved.new_gatherings();
            let Some(&last) = news.last() else {
                self.executor.give_up(line, GHOSTS_WIN);
                return Ok(Some(unproved));
            };
            self.executor.relabel(unproved.label_of_cut(last, 0), unproved.surveys.len());
            stage = unproved.stage;
            stage.gathered.extend(news);
        }
    }

    /// `None` if a class takes more work than `polls`.
    fn survey(
        &mut self,
        stage: &FocusStage<'_>,
        classes: &[[Bits; 2]],
        polls: u64,
    ) -> Result<Option<Vec<Survey>>, End> {
        let should_stop = self.should_stop;
        let survey = |(): &mut (), &ids: &[Bits; 2]| {
            let mut tally = Tally::default();
            let survey = within_budget(polls, should_stop, |stop| stage.search(ids, stop).survey_in_parts(&mut tally))?;
            survey.map(|survey| (Tally { span: survey.span, ..tally }, survey)).ok_or(Halt::OverBudget)
        };
        let surveys = self.executor.derive(stage.label(), stage.reductions(), |tally| {
            match map_in_parallel(classes, || (), survey) {
                Err(Halt::OverBudget) => Ok(None),
                found => Ok(Some(
                    found?.into_iter().update(|(own, _)| tally.add(std::mem::take(own))).map(|it| it.1).collect(),
                )),
            }
        })?;
        self.executor.relabel(stage.label(), classes.len());
        Ok(surveys)
    }

    /// Company without a history only takes answers away. It comes from pairs, and serves solo focus afterwards.
    fn holds_among_interchangeable(&mut self, stage: &FocusStage<'a>) -> Result<bool, End> {
        if stage.is_solo || !self.context.has_company() {
            let companies = std::mem::take(&mut self.companies);
            return self.holds(&FocusStage { is_in_company: !companies.is_empty(), companies, ..stage.clone() });
        }
        let Some(proved) = self.in_company(stage, None)?.filter(Unproved::holds) else { return Ok(false) };
        self.companies = proved.stage.companies;
        Ok(true)
    }

    /// Follows pairs on the whole goal, and then in company. `None` if that proves it.
    pub(super) fn refine_focus(&mut self, coarse: Unproved<'a>, depth: Depth) -> Result<Option<Unproved<'a>>, End> {
        let context = self.context;
        if context.automaton.is_none() {
            // This is as costly as the searches that follow it, unless the ring is small.
            let is_partial = coarse.stage.is_solo || coarse.stage.judged == Judged::Collisions;
            let whole = || self.by_focus(FocusStage::new(context, Judged::All, false));
            return (is_partial && depth == Depth::Long).then(whole).unwrap_or(Ok(Some(coarse)));
        }
        if !context.allows(Reduction::Company) || coarse.stage.is_in_company {
            return Ok(Some(coarse));
        }
        Ok(self.in_company(&coarse.stage, Some(depth))?.map_or(Some(coarse), |finer| (!finer.holds()).then_some(finer)))
    }

    /// What the stage shows in company. With a `history` it is finer, but `None` if it takes too long for that depth.
    fn in_company(&mut self, coarse: &FocusStage<'a>, history: Option<Depth>) -> Result<Option<Unproved<'a>>, End> {
        let (mut stage, line) = (FocusStage { is_in_company: true, ..coarse.clone() }, self.executor.lines());
        let (classes, should_stop) = (stage.classes().collect_vec(), self.should_stop);
        let found = self.executor.derive(stage.label(), stage.reductions(), |tally| {
            let polls = history.map_or(u64::MAX, |depth| POLLS_IN_COMPANY[usize::from(depth == Depth::Long)]);
            let found = within_budget(polls, should_stop, |should_stop| {
                let mut searches = classes.iter().map(|&ids| stage.search(ids, should_stop)).collect_vec();
                survey_in_company(&mut searches, history.is_some(), tally)
            })?;
            tally.span = found.iter().flat_map(|(surveys, _)| surveys).map(|survey| survey.span).fold(None, Span::join);
            Ok(found)
        })?;
        self.executor.relabel(stage.label(), classes.len());
        let Some((surveys, companies)) = found else {
            self.executor.give_up(line, Doubt::TooLong.explain());
            return Ok(None);
        };
        stage.companies = companies;
        let found = Unproved { stage, surveys: classes.into_iter().zip(surveys).collect() };
        if !found.holds() {
            self.executor.give_up(line, "the goal could fail even if only f robots might do anything");
        }
        Ok(Some(found))
    }
}
