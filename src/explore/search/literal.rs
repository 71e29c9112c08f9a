//! The search with no reduction: the simulator's own step under every choice of the adversary.
//! It shares nothing with the reduced search but the list of classes, and is the yardstick for it.

use super::{Finding, Tally};
use crate::explore::witness::{Chooser, Recorder};
use crate::explore::{Class, Halt, ShouldStop, Stage, Trail, poll};
use crate::model::Span;
use crate::program::Machine;
use crate::ring::Dir;
use crate::simulate::{Body, Judge, Placement, RoundScript, Script, Stepper, World};
use itertools::Itertools;
use rustc_hash::FxHashSet;

impl Chooser for Trail {
    fn below(&mut self, options: usize) -> usize {
        self.choose(options)
    }
}

struct Literal<'a> {
    stage: &'a Stage<'a>,
    ports: Vec<Dir>,
    stepper: Stepper<'a>,
    should_stop: ShouldStop<'a>,
}

pub(super) fn examine(
    stage: &Stage<'_>,
    class: &Class,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Finding, Halt> {
    let judge = Judge { goal: stage.goal, last_round: stage.instance.last_round };
    let mut search = Literal::new(stage, class, should_stop);
    let mut layer = search.initial_worlds(class)?;
    for round in 0..=stage.end_round() {
        if round > 0 {
            layer = search.next_layer(&layer, round, &mut tally.successors)?;
        }
        tally.states += layer.len() as u64;
        tally.stored_bytes += (layer.len() * (size_of::<World>() + stage.instance.n() * size_of::<Body>())) as u64;
        for world in &layer {
            tally.span = Span::join(tally.span, judge.measure(world, round, search.machine()));
            if judge.breach(world, round, search.machine()).is_some() {
                return Ok(Finding::Counterexample(Box::new(search.run_to(class, world, round)?)));
            }
        }
    }
    tally.census.iter_mut().for_each(|census| census.extend(search.machine().census()));
    Ok(Finding::Clear)
}

/// Shows `visit` the worlds of a class after each round.
#[cfg(test)]
pub(in crate::explore) fn literal_layers(
    stage: &Stage<'_>,
    class: &Class,
    mut visit: impl FnMut(usize, &[World], &dyn Machine),
) {
    let mut search = Literal::new(stage, class, &|| false);
    let mut layer = search.initial_worlds(class).unwrap();
    for round in 0..=stage.end_round() {
        if round > 0 {
            layer = search.next_layer(&layer, round, &mut 0).unwrap();
        }
        visit(round, &layer, search.machine());
    }
}

impl<'a> Literal<'a> {
    fn new(stage: &'a Stage<'a>, class: &Class, should_stop: ShouldStop<'a>) -> Literal<'a> {
        let ports: Vec<Dir> =
            (0..stage.instance.n()).map(|node| Dir::BOTH[(class.nodes >> node & 1) as usize]).collect();
        Literal { stage, ports, stepper: Stepper::new(stage.instance), should_stop }
    }

    fn machine(&self) -> &dyn Machine {
        self.stepper.machine.as_ref()
    }

    fn initial_worlds(&self, class: &Class) -> Result<Vec<World>, Halt> {
        let ids: Vec<usize> = class.honest.iter().chain(&class.byzantine).copied().sorted().collect();
        let (mut trail, mut worlds) = (Trail::default(), Vec::new());
        loop {
            poll(self.should_stop)?;
            let place = |&id: &usize| Placement::numbered(id, trail.choose(ids.len()), class.byzantine.contains(&id));
            let world = World::initial(&self.ports, &ids.iter().map(place).collect::<Vec<Placement>>());
            if !self.stage.instance.about.starts_gathered || world.honest().map(|body| body.node).all_equal() {
                worlds.push(world);
            }
            if !trail.advance() {
                return Ok(worlds);
            }
        }
    }

    /// Stops at the first successor for which `visit` returns true, and returns what led to it.
    fn successors(
        &mut self,
        world: &World,
        round: usize,
        mut visit: impl FnMut(&World) -> bool,
    ) -> Result<Option<RoundScript>, Halt> {
        let (mut trail, mut next) = (Trail::default(), world.clone());
        loop {
            poll(self.should_stop)?;
            next.bodies.copy_from_slice(&world.bodies);
            let mut adversary = Recorder::forgetful(self.stage.instance, &mut trail);
            self.stepper.step(&mut next, &self.ports, round, &mut adversary, None).map_err(Halt::Faulty)?;
            if visit(&next) {
                trail.rewind();
                let mut adversary = Recorder::new(self.stage.instance, &mut trail);
                self.stepper
                    .step(&mut world.clone(), &self.ports, round, &mut adversary, None)
                    .map_err(Halt::Faulty)?;
                return Ok(Some(adversary.finish()));
            }
            if !trail.advance() {
                return Ok(None);
            }
        }
    }

    fn next_layer(&mut self, layer: &[World], round: usize, successors: &mut u64) -> Result<Vec<World>, Halt> {
        let mut seen: FxHashSet<World> = FxHashSet::default();
        for world in layer {
            self.successors(world, round, |next| {
                *successors += 1;
                if !seen.contains(next) {
                    seen.insert(next.clone());
                }
                false
            })?;
        }
        Ok(seen.into_iter().sorted_unstable_by(|a, b| a.bodies.cmp(&b.bodies)).collect())
    }

    /// Searches again, keeping the layers, and walks back from `target`.
    fn run_to(&mut self, class: &Class, target: &World, last: usize) -> Result<Script, Halt> {
        let mut layers = vec![self.initial_worlds(class)?];
        for round in 1..last {
            layers.push(self.next_layer(&layers[round - 1], round, &mut 0)?);
        }
        let (mut target, mut rounds) = (target, vec![RoundScript::default(); last]);
        for round in (1..=last).rev() {
            for world in &layers[round - 1] {
                if let Some(orders) = self.successors(world, round, |next| next == target)? {
                    (target, rounds[round - 1]) = (world, orders);
                    break;
                }
            }
        }
        let robots = target.bodies.iter().map(|body| Placement::numbered(body.id.number(), body.node, body.byzantine));
        Ok(Script { rounds, ..Script::new(self.stage.instance.clone(), self.ports.clone(), robots.collect()) })
    }
}
