//! Whether the views after a round show that the goal is met there. A lemma is the author's own code.

use super::{Layer, Rule};
use crate::Context;
use crate::automaton::Memories;
use crate::base::{Refusal, ensure};
use crate::model::{LemmaInfo, Measured, MemoryRef, Scene, Scope, Sighting, Span, Unseen};
use crate::program::{Goal, Layout, Machine, Property};
use crate::ring::Id;
use crate::views::{Robot, View, project};
use itertools::Itertools;

pub struct Judge<'a> {
    pub context: Context<'a>,
    pub goal: &'a Goal,
    pub last_round: usize,
    pub machine: &'a dyn Machine,
    /// As `machine` numbers them. Only a lemma needs any.
    pub memories: &'a Memories,
}

impl Judge<'_> {
    pub const READS_MEMORIES: &'static str = "the lemma reads a memory, and a state stands for several";

    /// The first round from `round` on in which the automaton alone does not show that the goal is met.
    pub fn skip_idle_rounds(&self, round: usize) -> usize {
        let is_idle = |round: usize| !self.context.automaton.rounds[round].may_fail && self.asks_nothing(round);
        round + (round..=self.context.horizon()).take_while(|&round| is_idle(round)).count()
    }

    /// Whether robots in any states of `round` meet the goal, wherever they are.
    fn asks_nothing(&self, round: usize) -> bool {
        match self.goal {
            Goal::Properties(_) => {
                round != self.last_round && self.context.automaton.rounds[round].states.iter().all(|it| !it.settled)
            }
            Goal::Lemma(_, lemma) => !lemma.rounds.contains(&round),
            Goal::All(_) => false,
        }
    }

    /// `layer` must be one of an invariant that covers all honest robots. The result is a lemma's quantity.
    pub fn judge(&self, rule: &Rule, round: usize, layer: &Layer) -> Result<Option<Span>, Refusal> {
        if self.asks_nothing(round) {
            return Ok(None);
        }
        if let Rule::Everyone { .. } = rule {
            return self.judge_worlds(round, &layer.views);
        }
        let Context { automaton, poll, .. } = self.context;
        let blur = self.context.blur(round, layer.boundaries);
        let views = |matters: &dyn Fn(&Robot) -> bool| project(&layer.views, &blur, matters, poll);
        match self.goal {
            Goal::All(_) => Err(Refusal::invalid("views do not cover a goal of several lemmas")),
            Goal::Properties(properties) => {
                let views = views(&|robot| automaton.state(round, robot.state).settled)?;
                views.iter().try_for_each(|view| self.check_properties(properties, round, view)).map(|()| None)
            }
            Goal::Lemma(index, lemma) => {
                ensure(lemma.scope != Scope::Everyone, "these views do not hold all robots")?;
                let (robots, mut span) = (if lemma.scope == Scope::Pairs { 2 } else { 1 }, None);
                for view in views(&|_| robots == 2)?.iter().filter(|view| view.robots.len() == robots) {
                    poll.go_on(0)?;
                    span = Span::join(span, self.measure((*index, lemma), round, view)?);
                }
                Ok(span)
            }
        }
    }

    pub(super) fn check_properties(&self, properties: &[Property], round: usize, view: &View) -> Result<(), Refusal> {
        let status = |robot: &Robot| self.context.automaton.state(round, robot.state).status();
        let honest = || view.robots.iter().filter(|robot| robot.is_honest());
        let collision = !honest().filter(|robot| status(robot).settled).map(|robot| robot.place).all_unique();
        let broken = properties.iter().find(|it| {
            it.is_broken(round == self.last_round, Layout { collision, ..Layout::UNKNOWN }, honest().map(status))
        });
        broken.map_or(Ok(()), |property| Err(Refusal::invalid(format!("the view `{view}` breaks {}", property.name()))))
    }

    /// An honest robot as a lemma sees it, but for its ID.
    pub(super) fn sight(&self, round: usize, robot: &Robot) -> Sighting {
        let memory = self.memories.get(round).and_then(|memories| *memories.get(&robot.state)?);
        Sighting {
            memory: memory.unwrap_or(MemoryRef::INITIAL),
            is_memory_known: memory.is_some(),
            node: robot.place.into(),
            id: None,
            count: 1,
            status: self.context.automaton.state(round, robot.state).status(),
        }
    }

    pub(super) fn admitted(
        measured: Result<Measured, Unseen>,
        lemma: &LemmaInfo,
        view: &View,
    ) -> Result<Option<Span>, Refusal> {
        match measured {
            Ok(Measured::Values(span)) if span.is_none_or(|span| lemma.bound.admits(span)) => Ok(span),
            Ok(_) => Err(Refusal::invalid(format!("the view `{view}` breaks {}", lemma.name))),
            Err(_) => Err(Refusal::invalid(Judge::READS_MEMORIES)),
        }
    }

    fn measure(&self, (index, lemma): (usize, &LemmaInfo), round: usize, view: &View) -> Result<Option<Span>, Refusal> {
        let honest = view.robots.iter().map(|robot| self.sight(round, robot)).collect();
        let (mut scene, admitted) =
            (Scene { round, honest, ..Scene::default() }, |measured| Judge::admitted(measured, lemma, view));
        match self.machine.measure(index, &scene) {
            Err(Unseen::Ids) => {}
            measured => return admitted(measured),
        }
        let mut span: Option<Span> = None;
        let casts = view.robots.iter().map(|robot| robot.ids.0..=robot.ids.1).multi_cartesian_product();
        for ids in casts.filter(|ids| ids.is_sorted_by(|a, b| a < b)) {
            self.context.poll.go_on(0)?;
            scene.honest.iter_mut().zip(ids).for_each(|(robot, id)| robot.id = Some(Id::new(id.into())));
            span = Span::join(span, admitted(self.machine.measure(index, &scene))?);
        }
        Ok(span)
    }
}
