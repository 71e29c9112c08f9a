//! Everything that one run breaks, gathered frame by frame.

use super::{Body, Frame, Judge, World};
use crate::model::{LemmaInfo, Measured, Scope};
use crate::program::{Breach, Goal, Instance, Property};
use crate::ring::Id;
use itertools::Itertools;

/// A lemma that is not the goal is left out if it needs more evaluations than this.
const LEMMA_BUDGET: usize = 100_000_000;
/// A script's evaluations cost far more. They get this many, or a few for each robot step of the run.
const SCRIPT_LEMMA_BUDGET: usize = 250_000;
const SCRIPT_EVALUATIONS_PER_STEP: usize = 4;

pub struct Audit<'a> {
    pub goal: &'a Goal,
    /// The first breach of each property, earliest first.
    pub violations: Vec<Finding>,
    /// The first breach of each lemma, earliest first.
    pub broken_lemmas: Vec<(Breach, LemmaInfo)>,
    /// The lemmas that cost too much to evaluate on this run.
    pub skipped_lemmas: Vec<&'static str>,
    /// If the goal is a broken lemma about each robot, those that give its worst value. If about pairs, one such pair.
    pub lemma_offenders: Vec<Id>,
    /// Whether the goal is a lemma whose premise no state has met.
    pub vacuous: bool,
    /// The state after the last round, once it is reached.
    pub end: Option<World>,
    unbroken_lemmas: Vec<Goal>,
    properties: &'static [Property],
    last_round: usize,
}

/// A broken property, with the state that breaks it.
pub struct Finding {
    pub property: Property,
    pub round: usize,
    pub world: World,
}

/// What is wrong with some honest robots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    SettledTogether,
    Running,
    Unsettled,
    /// They are not with the largest group.
    Astray,
    /// Between them, all honest robots have left a node out.
    Unexplored,
}

impl Finding {
    /// The fault, and the robots that have it.
    pub fn offenders(&self) -> (Fault, Vec<&Body>) {
        let (honest, world) = (self.world.honest(), &self.world);
        if self.property == Property::Exploration {
            (Fault::Unexplored, honest.collect())
        } else if self.property == Property::Gathering {
            let crowds = world.honest().map(|body| body.node).counts();
            let largest = crowds.into_iter().max_by_key(|&(node, size)| (size, std::cmp::Reverse(node)));
            (Fault::Astray, honest.filter(|body| largest.is_some_and(|(node, _)| body.node != node)).collect())
        } else if let Some(node) = world.collision().filter(|_| self.property != Property::RoundBound) {
            (Fault::SettledTogether, honest.filter(|body| body.node == node && body.status.settled).collect())
        } else if world.honest().any(|body| !body.status.terminated) {
            (Fault::Running, honest.filter(|body| !body.status.terminated).collect())
        } else {
            (Fault::Unsettled, honest.filter(|body| !body.status.settled).collect())
        }
    }

    pub fn offending_ids(&self) -> Vec<Id> {
        self.offenders().1.iter().map(|body| body.id).collect()
    }

    /// Whether the same robots have the same fault in `world`.
    pub fn recurs_in(&self, world: &World) -> bool {
        let ids = self.offending_ids();
        let mut same = world.bodies.iter().filter(|body| ids.contains(&body.id));
        match self.offenders().0 {
            Fault::SettledTogether => same.clone().all(|it| it.status.settled) && same.map(|it| it.node).all_equal(),
            Fault::Running => same.all(|body| !body.status.terminated),
            Fault::Unsettled => same.all(|body| !body.status.settled),
            Fault::Astray => {
                let rest = world.honest().filter(|body| !ids.contains(&body.id)).map(|body| body.node).collect_vec();
                same.all(|body| !rest.contains(&body.node))
            }
            Fault::Unexplored => world.layout().has_unvisited,
        }
    }
}

impl<'a> Audit<'a> {
    pub fn new(instance: &Instance, goal: &'a Goal) -> Audit<'a> {
        let (mut unbroken_lemmas, mut skipped_lemmas) = (Vec::new(), Vec::new());
        let lemmas = instance.lemmas();
        // The last lemma is the built-in one, which only restates `round-bound`.
        let built_in = lemmas.len() - 1;
        for (index, lemma) in lemmas.into_iter().enumerate() {
            // The form of the built-in one for lower bounds lies beyond the list.
            match goal.lemmas().find(|&(wanted, _)| built_in.min(wanted) == index) {
                Some((wanted, lemma)) => unbroken_lemmas.push(Goal::Lemma(wanted, lemma.clone())),
                _ if index == built_in => {}
                _ if evaluations(&lemma, instance.k()) > lemma_budget(instance) => skipped_lemmas.push(lemma.name),
                _ => unbroken_lemmas.push(Goal::Lemma(index, lemma)),
            }
        }
        Audit {
            goal,
            violations: Vec::new(),
            broken_lemmas: Vec::new(),
            skipped_lemmas,
            lemma_offenders: Vec::new(),
            vacuous: matches!(goal, Goal::Lemma(..)),
            end: None,
            unbroken_lemmas,
            properties: Property::of(instance.about.aim),
            last_round: instance.last_round,
        }
    }

    pub fn watch(&mut self, frame: &Frame<'_>) {
        let &Frame { round, world, machine, .. } = frame;
        let (last_round, layout) = (self.last_round, world.layout());
        for &property in self.properties {
            if property.is_broken(round == last_round, layout, world.honest().map(|body| body.status))
                && self.violations.iter().all(|known| known.property != property)
            {
                self.violations.push(Finding { property, round, world: world.clone() });
            }
        }
        self.unbroken_lemmas.retain(|goal| match (Judge { goal, last_round }.breach(world, round, machine), goal) {
            (Some(breach), Goal::Lemma(index, lemma)) => {
                let is_goal = |name: &str| self.goal.lemmas().any(|(_, wanted)| wanted.name == name);
                if is_goal(lemma.name) && !self.broken_lemmas.iter().any(|(earlier, _)| is_goal(earlier.name)) {
                    self.lemma_offenders = lemma_offenders(*index, lemma, &breach, frame);
                }
                self.broken_lemmas.push((breach, lemma.clone()));
                false
            }
            _ => true,
        });
        self.vacuous = self.vacuous && Judge { goal: self.goal, last_round }.measure(world, round, machine).is_none();
        if round == last_round {
            self.end = Some(world.clone());
        }
    }

    /// The earliest breach of the goal.
    pub fn breach(&self) -> Option<Breach> {
        let property =
            self.violation().map(|it| Breach { name: it.property.name(), round: it.round, value: None, bound: None });
        let lemma = self.broken_lemmas.iter().map(|it| it.0).find(|breach| self.is_goal(breach.name));
        property.into_iter().chain(lemma).min_by_key(|breach| breach.round)
    }

    /// Whether the lemma of this name is the goal, or a part of it.
    pub fn is_goal(&self, name: &str) -> bool {
        self.goal.lemmas().any(|(_, lemma)| lemma.name == name)
    }

    /// The earliest violation of a property that the goal names.
    pub fn violation(&self) -> Option<&Finding> {
        self.violations.iter().find(|found| self.goal.includes(found.property))
    }
}

/// Shows the lemma one robot or one pair at a time.
fn lemma_offenders(index: usize, lemma: &LemmaInfo, breach: &Breach, frame: &Frame<'_>) -> Vec<Id> {
    let mut scene = frame.world.scene(frame.round);
    let (honest, ids) = (std::mem::take(&mut scene.honest), frame.world.honest().map(|body| body.id).collect_vec());
    let mut are_worst = |robots: &[usize]| {
        scene.honest = robots.iter().map(|&robot| honest[robot]).collect();
        let measured = frame.machine.measure(index, &scene);
        matches!(measured, Ok(Measured::Values(Some(span))) if Some(lemma.bound.worst(span)) == breach.value)
    };
    let robots = match lemma.scope {
        Scope::Each => (0..ids.len()).filter(|&robot| are_worst(&[robot])).collect(),
        Scope::Pairs => (0..ids.len()).combinations(2).find(|pair| are_worst(pair)).unwrap_or_default(),
        Scope::Everyone => Vec::new(),
    };
    robots.into_iter().map(|robot| ids[robot]).collect()
}

fn lemma_budget(instance: &Instance) -> usize {
    let in_step_with_the_run = (instance.last_round).saturating_mul(instance.k() * SCRIPT_EVALUATIONS_PER_STEP);
    match instance.about.source() {
        Some(_) => in_step_with_the_run.clamp(SCRIPT_LEMMA_BUDGET, LEMMA_BUDGET),
        None => LEMMA_BUDGET,
    }
}

fn evaluations(lemma: &LemmaInfo, robots: usize) -> usize {
    let rounds = (lemma.rounds.end() + 1).saturating_sub(*lemma.rounds.start());
    rounds.saturating_mul(if lemma.scope == Scope::Pairs { robots * robots } else { robots })
}
