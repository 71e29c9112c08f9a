//! Focus as a part of the plan: proving the goal by pairs, first coarsely and then finely.

use super::advice;
use super::formations::Unproved;
use super::planner::Planner;
use super::stage::{End, Executor, Stage, When};
use super::tracing::{Depth, Tracing};
use crate::effort::{Halt, ShouldStop, Tally, map_in_parallel, within_budget};
use crate::explore::context::Context;
use crate::explore::pair::{
    Company, Focus, IN_FOCUS, Judged, MOST_ROBOTS, PairSearch, Survey, first_pairs, survey_in_company,
};
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::witness::{Doubt, Finding};
use crate::model::{IdSpace, Span};
use crate::program::Goal;
use crate::ring::Bits;
use itertools::Itertools;
use std::sync::Arc;

const GHOSTS_WIN: &str = "the goal could fail if the other robots might do anything";
const POLLS_BEFORE_SAMPLING: u64 = 8_000_000;
const POLLS_IN_COMPANY: u64 = 10_000_000;

#[derive(Clone)]
pub(in crate::explore) struct FocusStage<'a> {
    pub context: Context<'a>,
    pub judged: Judged,
    /// Whether it follows one robot at a time.
    pub is_solo: bool,
    /// The rounds after which an earlier search has shown all honest robots to be on one node.
    gathered: Vec<usize>,
    is_interchangeable: bool,
    is_in_company: bool,
    /// In company, once it has been searched: what that has shown after each round.
    companies: Vec<Arc<Company>>,
}

impl<'a> FocusStage<'a> {
    pub fn new(context: Context<'a>, judged: Judged, is_solo: bool) -> FocusStage<'a> {
        let (gathered, companies) = (Vec::new(), Vec::new());
        FocusStage { context, judged, is_solo, gathered, is_interchangeable: false, is_in_company: false, companies }
    }

    fn with_interchangeable_ghosts(&self) -> Option<FocusStage<'a>> {
        let (context, instance) = (&self.context, self.context.instance);
        let applies = context.automaton.is_none()
            && context.allows_all(&[Reduction::Interchangeable, Reduction::ForgetLists])
            && matches!(context.goal, Goal::Properties(_))
            && !context.counts_memories
            && instance.about.ids == IdSpace::Ordered
            && instance.k() <= MOST_ROBOTS
            && !instance.switches.equivocate
            && !instance.switches.fake_ids;
        applies.then(|| FocusStage { is_interchangeable: true, ..self.clone() })
    }

    pub fn focus(&self) -> Focus<'_> {
        let (context, judged, is_interchangeable) = (self.context, self.judged, self.is_interchangeable);
        Focus { context, judged, gathered: &self.gathered, companies: &self.companies, is_interchangeable }
    }

    pub fn search<'s>(&'s self, ids: [Bits; 2], should_stop: ShouldStop<'s>) -> PairSearch<'s> {
        PairSearch::new(self.focus(), &first_pairs(&self.context, ids), 0, should_stop)
    }

    /// Otherwise the second robot has any ID, which is narrowed only as rounds tell IDs apart.
    pub fn names_both(&self) -> bool {
        self.context.automaton.is_none() || self.context.needs.named == Bits::MAX
    }

    pub fn method(&self) -> &'static str {
        match self.judged {
            _ if self.is_solo => "solo focus",
            Judged::Collisions => "focus on collisions",
            Judged::All if self.is_in_company => "focus in company",
            Judged::All => "focus",
        }
    }
}

impl Stage for FocusStage<'_> {
    type Class = [Bits; 2];

    const PATIENCE: u64 = 0;

    fn label(&self) -> String {
        let assumed =
            self.gathered.iter().max().map_or(String::new(), |round| format!(", gathered after round {round}"));
        let ghosts = if self.is_interchangeable { " among interchangeable robots" } else { "" };
        format!("rounds 0..{}, {}{ghosts}{assumed}", self.context.horizon(), self.method())
    }

    fn reductions(&self) -> Reductions {
        let extras = [
            (Reduction::ForgetLists, self.judged == Judged::Collisions || self.is_interchangeable),
            (Reduction::Interchangeable, self.is_interchangeable),
            (Reduction::Company, self.is_in_company),
            (Reduction::Cuts, !self.gathered.is_empty()),
        ];
        self.context.using(&Reduction::FOCUS).union(extras.into_iter().filter(|it| it.1).map(|it| it.0).collect())
    }

    fn is_shared_out(&self) -> bool {
        !self.is_interchangeable
    }

    fn classes(&self) -> impl Iterator<Item = [Bits; 2]> + Send {
        let (context, instance) = (&self.context, self.context.instance);
        let firsts = match () {
            () if self.is_interchangeable => IN_FOCUS[..1].to_vec(),
            () if self.names_both() => context.single_ids(),
            () => context.blocks(0),
        };
        let pairs: Vec<[Bits; 2]> = match () {
            () if self.is_solo || instance.k() == 1 => Vec::new(),
            () if self.is_interchangeable => vec![IN_FOCUS],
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
        let context = self.context;
        if let Some(coarser) = stage.with_interchangeable_ghosts()
            && self.holds(&coarser)?
        {
            return Ok(None);
        }
        let mut polls = POLLS_BEFORE_SAMPLING;
        if context.automaton.is_none() {
            self.executor.advise(advice::EVERY_SET_OF_IDS.to_owned(), When::Incomplete);
            self.try_to_refute(&Tracing::new(context, None, Depth::BeforeFocus))?;
            polls = u64::MAX;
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
            let survey = within_budget(polls, should_stop, |stop| stage.search(ids, stop).survey(&mut tally))?;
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

    /// Follows pairs on the whole goal, and then in company. `None` if that proves it.
    pub(super) fn refine_focus(&mut self, coarse: Unproved<'a>) -> Result<Option<Unproved<'a>>, End> {
        let (context, should_stop) = (self.context, self.should_stop);
        let Some(automaton) = context.automaton else {
            // This is as costly as the searches that follow it, unless the ring is small.
            let is_partial = coarse.stage.is_solo || coarse.stage.judged == Judged::Collisions;
            let whole = || self.by_focus(FocusStage::new(context, Judged::All, false));
            return is_partial.then(whole).unwrap_or(Ok(Some(coarse)));
        };
        if !context.allows(Reduction::Company) {
            return Ok(Some(coarse));
        }
        let (mut stage, line) = (FocusStage { is_in_company: true, ..coarse.stage.clone() }, self.executor.lines());
        let classes = stage.classes().collect_vec();
        let found = self.executor.derive(stage.label(), stage.reductions(), |tally| {
            let found = within_budget(POLLS_IN_COMPANY, should_stop, |should_stop| {
                survey_in_company(
                    &mut classes.iter().map(|&ids| stage.search(ids, should_stop)).collect_vec(),
                    automaton,
                    tally,
                )
            })?;
            tally.span = found.iter().flat_map(|(surveys, _)| surveys).map(|survey| survey.span).fold(None, Span::join);
            Ok(found)
        })?;
        self.executor.relabel(stage.label(), classes.len());
        let Some((surveys, companies)) = found else {
            self.executor.give_up(line, Doubt::TooLong.explain());
            return Ok(Some(coarse));
        };
        if surveys.iter().all(|survey| survey.holds) {
            return Ok(None);
        }
        self.executor.give_up(line, "the goal could fail even if only f robots might do anything");
        stage.companies = companies;
        Ok(Some(Unproved { stage, surveys: classes.into_iter().zip(surveys).collect() }))
    }
}
