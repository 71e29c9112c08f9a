//! Whether the views after a round show that the goal is met there. A lemma is the author's own code.

use super::Layer;
use crate::Context;
use crate::automaton::Memories;
use crate::base::{Refusal, Trail, ensure};
use crate::model::{LemmaInfo, Measured, MemoryRef, Scene, Scope, Sighting, Span, Unseen};
use crate::program::{Goal, Instance, Layout, Machine, Property};
use crate::ring::{Bits, Id, bits, id_bit, size};
use crate::views::{Robot, Role, View, project};
use itertools::Itertools;
use rayon::prelude::*;

pub struct Judge<'a> {
    pub context: Context<'a>,
    pub goal: &'a Goal,
    pub instance: &'a Instance,
    pub machine: &'a dyn Machine,
    /// As `machine` numbers them. Only a lemma needs any.
    pub memories: &'a Memories,
}

impl Judge<'_> {
    pub const READS_MEMORIES: &'static str = "the lemma reads a memory, and a state stands for several";

    /// Does `work` on each item. A lemma must run on the one machine that has numbered the memories, and so on one thread.
    pub fn map_in_parallel<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(&Judge<'_>, T) -> R + Sync) -> Vec<R> {
        let Judge { context, goal, instance, memories, .. } = *self;
        let Goal::Properties(_) = goal else { return items.into_iter().map(|item| work(self, item)).collect() };
        let apart = |item: T| work(&Judge { context, goal, instance, machine: &*instance.machine(), memories }, item);
        items.into_par_iter().with_max_len(1).map(apart).collect()
    }

    /// The first round from `round` on in which the automaton alone does not show that the goal is met.
    pub fn skip_idle_rounds(&self, round: usize) -> usize {
        let is_idle = |round: usize| !self.context.automaton.rounds[round].may_fail && self.asks_nothing(round);
        round + (round..=self.context.horizon()).take_while(|&round| is_idle(round)).count()
    }

    /// Whether robots in any states of `round` meet the goal, wherever they are.
    pub(super) fn asks_nothing(&self, round: usize) -> bool {
        match self.goal {
            Goal::Properties(_) => {
                round != self.instance.last_round
                    && self.context.automaton.rounds[round].states.iter().all(|it| !it.settled)
            }
            Goal::Lemma(_, lemma) => !lemma.rounds.contains(&round),
            Goal::All(parts) => parts.iter().all(|goal| Judge { goal, ..*self }.asks_nothing(round)),
        }
    }

    /// For one part of the goal, and views of a few robots.
    pub(super) fn judge_few(&self, round: usize, layer: &Layer) -> Result<Option<Span>, Refusal> {
        let Context { automaton, poll, .. } = self.context;
        let blur = self.context.blur(round, layer.boundaries);
        let views = |matters: &dyn Fn(&Robot) -> bool| project(&layer.views, &blur, matters, poll);
        match self.goal {
            Goal::All(_) => unreachable!("its parts are judged one by one"),
            Goal::Properties(properties) => {
                let must_gather = properties.contains(&Property::Gathering);
                let views = views(&|robot| must_gather || automaton.state(round, robot.state).settled)?;
                let is_explored = self.few_explore(&layer.views);
                views
                    .iter()
                    .try_for_each(|view| self.check_properties(properties, round, view, is_explored))
                    .map(|()| None)
            }
            Goal::Lemma(index, lemma) => {
                ensure(lemma.scope != Scope::Everyone, "these views do not hold all robots")?;
                let (robots, mut span) = (if lemma.scope == Scope::Pairs { 2 } else { 1 }, None);
                for view in views(&|_| robots == 2)?.iter().filter(|view| view.robots.len() == robots) {
                    poll.go_on(0)?;
                    span = Span::join(span, self.measure_anywhere((*index, lemma), round, view)?);
                }
                Ok(span)
            }
        }
    }

    pub(super) fn has_explored(&self, view: &View) -> bool {
        size(view.visited) == self.context.setting.n
    }

    /// Whether one robot of the rule's choice has visited every node, or else two between them.
    fn few_explore(&self, views: &[View]) -> bool {
        let surely_honest = self.context.setting.k - self.context.setting.faulty;
        let chosen = |view: &View| view.robots.iter().filter(|robot| robot.role < Role::Witness).count();
        (1..=surely_honest.min(2)).any(|few| views.iter().all(|view| chosen(view) != few || self.has_explored(view)))
    }

    pub(super) fn check_properties(
        &self,
        properties: &[Property],
        round: usize,
        view: &View,
        is_explored: bool,
    ) -> Result<(), Refusal> {
        let status = |robot: &Robot| self.context.automaton.state(round, robot.state).status();
        let honest = || view.robots.iter().filter(|robot| robot.is_honest());
        let collision = !honest().filter(|robot| status(robot).settled).map(|robot| robot.place).all_unique();
        let is_scattered = !honest().map(|robot| robot.place).all_equal();
        let layout = Layout { collision, is_scattered, has_unvisited: !is_explored };
        let broken =
            properties.iter().find(|it| it.is_broken(round == self.instance.last_round, layout, honest().map(status)));
        broken.map_or(Ok(()), |property| Err(Refusal::invalid(format!("the view `{view}` breaks {}", property.name()))))
    }

    pub(super) fn empty_scene(&self, round: usize) -> Scene {
        Scene { round, hides_lists: self.context.automaton.names_sets(self.context.setting), ..Scene::default() }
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
            Err(Unseen::Memories) => Err(Refusal::invalid(Judge::READS_MEMORIES)),
            Err(_) => Err(Refusal::invalid(format!("{} reads more than the view `{view}` has", lemma.name))),
        }
    }

    /// A lemma that reads a distance fails while a robot floats. It is then tried on each of that robot's nodes.
    fn measure_anywhere(&self, lemma: (usize, &LemmaInfo), round: usize, view: &View) -> Result<Option<Span>, Refusal> {
        let with = |span, node| Ok(Span::join(span, self.measure(lemma, round, &view.grounded(node))?));
        match self.measure(lemma, round, view) {
            Err(Refusal::Invalid(_)) if view.floating != 0 => bits(view.floating).try_fold(None, with),
            measured => measured,
        }
    }

    /// The robots' IDs, and then their lists, are decided in every way once the lemma asks for them.
    fn measure(&self, (index, lemma): (usize, &LemmaInfo), round: usize, view: &View) -> Result<Option<Span>, Refusal> {
        let (setting, mut span) = (self.context.setting, None);
        Trail::explore(self.context.poll, |trail| {
            let honest = view.robots.iter().map(|robot| self.sight(round, robot)).collect();
            let mut scene =
                Scene { ring: (view.floating == 0).then_some(setting.n), honest, ..self.empty_scene(round) };
            let mut measured = self.machine.measure(index, &scene);
            if measured == Err(Unseen::Ids) || measured == Err(Unseen::Memories) && scene.hides_lists {
                let mut last = 0;
                for (robot, sighting) in view.robots.iter().zip(&mut scene.honest) {
                    let ids = usize::from(robot.ids.0).max(last + 1)..=robot.ids.1.into();
                    let Some(id) = trail.choose(|| ids) else { return Ok(()) };
                    (sighting.id, last) = (Some(Id::new(id)), id);
                }
                measured = self.machine.measure(index, &scene);
            }
            if measured == Err(Unseen::Memories) && scene.hides_lists {
                choose_lists(view, &mut scene, setting.ids.bits(), trail);
                measured = self.machine.measure(index, &scene);
            }
            Judge::admitted(measured, lemma, view).map(|more| span = Span::join(span, more))
        })?;
        Ok(span)
    }
}

/// Gives each robot of `scene`, which has their IDs, any list of `ids` that `view` allows it.
fn choose_lists(view: &View, scene: &mut Scene, ids: Bits, trail: &mut Trail) {
    let bit = |robot: &Sighting| robot.id.map_or(0, |id| id_bit(id.number()));
    let in_view: Bits = scene.honest.iter().map(bit).sum();
    for (index, (robot, sighting)) in (0..).zip(view.robots.iter().zip(&mut scene.honest)) {
        let own = if robot.kept.may_hold_own { bit(sighting) } else { 0 };
        let partners = if robot.kept.may_hold_partner { in_view & !bit(sighting) } else { 0 };
        let list = bits(ids & !in_view | own | partners).filter(|_| trail.either()).map(|bit| Id::new(bit + 1));
        scene.relisted.push((std::mem::replace(&mut sighting.memory, MemoryRef(index)), list.collect()));
    }
    scene.hides_lists = false;
}
