//! Focus as a stage, in each of its forms.

use super::stage::Stage;
use crate::effort::{Halt, ShouldStop, Tally};
use crate::explore::context::Context;
use crate::explore::pair::{Company, Focus, IN_FOCUS, Judged, MOST_ROBOTS, PairSearch, first_pairs};
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::witness::{Doubt, Finding};
use crate::model::{IdSpace, Span};
use crate::program::Goal;
use crate::ring::Bits;
use itertools::Itertools;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct FocusStage<'a> {
    pub context: Context<'a>,
    pub judged: Judged,
    /// Whether it follows one robot at a time.
    pub is_solo: bool,
    /// The rounds after which an earlier search has shown all honest robots to be on one node.
    pub gathered: Vec<usize>,
    pub is_interchangeable: bool,
    pub is_in_company: bool,
    /// In company, once it has been searched: what that has shown after each round.
    pub companies: Vec<Arc<Company>>,
}

impl<'a> FocusStage<'a> {
    pub fn new(context: Context<'a>, judged: Judged, is_solo: bool) -> FocusStage<'a> {
        let (gathered, companies) = (Vec::new(), Vec::new());
        FocusStage { context, judged, is_solo, gathered, is_interchangeable: false, is_in_company: false, companies }
    }

    pub fn with_interchangeable_ghosts(&self) -> Option<FocusStage<'a>> {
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
        // Solo focus follows a pair only to learn of its company.
        let judged = if self.is_solo && ids[1] != 0 { Judged::Collisions } else { self.judged };
        PairSearch::new(Focus { judged, ..self.focus() }, &first_pairs(&self.context, ids), 0, should_stop)
    }

    /// Otherwise the second robot has any ID, which is narrowed only as rounds tell IDs apart.
    pub fn names_both(&self) -> bool {
        self.context.automaton.is_none() || self.context.needs.named == Bits::MAX
    }

    pub fn method(&self) -> &'static str {
        match (self.judged, self.is_in_company) {
            (_, false) if self.is_solo => "solo focus",
            (_, true) if self.is_solo => "solo focus in company",
            (Judged::Collisions, false) => "focus on collisions",
            (Judged::Collisions, true) => "focus on collisions in company",
            (Judged::All, false) => "focus",
            (Judged::All, true) => "focus in company",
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
        let seeks_company = self.is_in_company && self.companies.is_empty();
        let pairs: Vec<[Bits; 2]> = match () {
            () if self.is_solo && !seeks_company || instance.k() == 1 => Vec::new(),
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
        tally.memories.iter_mut().for_each(|memories| memories.extend(search.memories()));
        Ok(if survey.holds { Finding::Clear } else { Finding::Doubt(Doubt::Unconfirmed) })
    }
}
