//! The search with no reduction: the simulator's own step under every choice of the adversary.
//! It shares nothing with the reduced search, and is the yardstick for it.

use super::lies::{any_lie, highest_id, true_ids, untrusted};
use super::recorder::Recorder;
use crate::effort::{Halt, ShouldStop, Tally, Trail, add_work, poll, work_of_a_step};
use crate::model::Span;
use crate::program::{Goal, Instance, Machine};
use crate::ring::{Dir, Id, IdSet, Move};
use crate::simulate::{
    Adversary, Body, Judge, Lie, Placement, Reading, RoundSchedule, Schedule, Stepper, Thought, World,
};
use itertools::Itertools;
use rustc_hash::FxHashSet;

/// An independent part of the search: all of an initial configuration but the robots' nodes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    ids: Vec<usize>,
    byzantine: Vec<usize>,
    ports: Vec<Dir>,
}

struct Literal<'a> {
    instance: &'a Instance,
    class: &'a Class,
    untrusted: Vec<usize>,
    stepper: Stepper<'a>,
    should_stop: ShouldStop<'a>,
}

/// Over the turns of its trail, it makes every combination of decisions in a round.
struct EveryChoice<'a> {
    instance: &'a Instance,
    trail: &'a mut Trail,
    /// IDs outside the algorithm's range that a Byzantine robot may list too.
    foreign: &'a IdSet,
    untrusted: &'a [usize],
}

impl Adversary for EveryChoice<'_> {
    fn removes(&mut self, robot: Id) -> bool {
        self.untrusted.contains(&robot.number()) && self.trail.choose_from(&[false, true])
    }

    fn missing_edge(&mut self) -> Option<usize> {
        self.trail.choose(self.instance.n() + 1).checked_sub(1)
    }

    fn step(&mut self, _robot: Id) -> Move {
        self.trail.choose_from(&Move::ALL)
    }

    fn lie(&mut self, _robot: Id, _reader: Option<Id>) -> Lie {
        let mut lie = any_lie(self.instance, |options| self.trail.choose(options));
        lie.list.extend(self.foreign.iter().filter(|_| self.trail.choose_from(&[false, true])));
        lie
    }

    fn choose_id(&mut self, _robot: Id, among: &IdSet) -> Id {
        among.iter().nth(self.trail.choose(among.len())).expect("the pick is below the size")
    }

    fn choose_dir(&mut self, _robot: Id) -> Dir {
        self.trail.choose_from(&Dir::BOTH)
    }
}

/// Every class, made on demand. Many Byzantine robots with low IDs come first, as the likeliest to fail.
pub fn classes(instance: &Instance) -> impl Iterator<Item = Class> + Send + use<> {
    let (n, k, ids) = (instance.n(), instance.k(), true_ids(instance));
    let most_byzantine = if instance.switches.crash { 0 } else { instance.faulty() };
    let (instance, free_ports) = (instance.clone(), if instance.switches.oriented { 1 } else { n });
    let casts = (0..=most_byzantine).rev().flat_map(move |count| {
        let (id_sets, instance) = (ids.clone().into_iter().combinations(k), instance.clone());
        id_sets.flat_map(move |ids| {
            untrusted(&instance, &ids).into_iter().combinations(count).map(move |bad| (ids.clone(), bad))
        })
    });
    casts.flat_map(move |(ids, byzantine)| {
        let labellings = std::iter::repeat_n(Dir::BOTH, free_ports).multi_cartesian_product();
        labellings.map(move |free| free.into_iter().rev().cycle().take(n).collect()).map(move |ports| Class {
            ids: ids.clone(),
            byzantine: byzantine.clone(),
            ports,
        })
    })
}

/// A run of `class` that breaks `goal` as early as any does.
pub fn examine(
    instance: &Instance,
    goal: &Goal,
    class: &Class,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Schedule>, Halt> {
    let judge = Judge { goal, last_round: instance.last_round };
    let mut search = Literal::new(instance, class, should_stop);
    let mut layer = search.initial_worlds()?;
    for round in 0..=goal.horizon(instance) {
        if round > 0 {
            layer = search.next_layer(&layer, round, &mut tally.successors)?;
        }
        tally.states += layer.len() as u64;
        tally.stored_bytes += (layer.len() * (size_of::<World>() + instance.k() * size_of::<Body>())) as u64;
        for world in &layer {
            tally.span = Span::join(tally.span, judge.measure(world, round, search.machine()));
            if judge.breach(world, round, search.machine()).is_some() {
                return search.run_to(world, round).map(Some);
            }
        }
    }
    tally.memories.iter_mut().for_each(|memories| memories.extend(search.machine().memories()));
    Ok(None)
}

/// Shows `visit` the worlds of a class after each round.
pub fn layers(instance: &Instance, class: &Class, mut visit: impl FnMut(usize, &[World], &dyn Machine)) {
    let mut search = Literal::new(instance, class, &|| false);
    let mut layer = search.initial_worlds().unwrap();
    for round in 0..=instance.last_round {
        if round > 0 {
            layer = search.next_layer(&layer, round, &mut 0).unwrap();
        }
        visit(round, &layer, search.machine());
    }
}

fn listed_in_questions(thought: &Thought) -> impl Iterator<Item = Id> {
    thought.readings.iter().filter_map(Reading::topic).flat_map(|topic| topic.listing.iter())
}

impl<'a> Literal<'a> {
    fn new(instance: &'a Instance, class: &'a Class, should_stop: ShouldStop<'a>) -> Literal<'a> {
        let mut stepper = Stepper::new(instance);
        // Only a script can name an ID that it has not seen.
        stepper.keeps_readings = instance.about.exposure.list.is_some() && instance.about.source().is_some();
        Literal { instance, class, untrusted: untrusted(instance, &class.ids), stepper, should_stop }
    }

    fn machine(&self) -> &dyn Machine {
        self.stepper.machine.as_ref()
    }

    fn initial_worlds(&self) -> Result<Vec<World>, Halt> {
        let (Class { ids, byzantine, ports }, mut trail, mut worlds) = (self.class, Trail::default(), Vec::new());
        loop {
            add_work(2 * ids.len() as u64);
            poll(self.should_stop)?;
            let place = |id: &usize| Placement::numbered(*id, trail.choose(ports.len()), byzantine.contains(id));
            let world = World::initial(ports, &ids.iter().map(place).collect::<Vec<Placement>>());
            if !self.instance.about.starts_gathered || world.honest().map(|body| body.node).all_equal() {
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
    ) -> Result<Option<RoundSchedule>, Halt> {
        let (mut trail, mut next, mut foreign) = (Trail::default(), world.clone(), IdSet::new());
        let mut thoughts = self.stepper.keeps_readings.then(|| vec![Thought::default(); world.bodies.len()]);
        loop {
            add_work(self.instance.k() as u64 * work_of_a_step(self.instance));
            poll(self.should_stop)?;
            next.bodies.copy_from_slice(&world.bodies);
            next.visited.clone_from(&world.visited);
            let (instance, untrusted) = (self.instance, &self.untrusted[..]);
            let mut adversary = EveryChoice { instance, trail: &mut trail, foreign: &foreign, untrusted };
            let played =
                self.stepper.step(&mut next, &self.class.ports, round, &mut adversary, thoughts.as_deref_mut());
            played.map_err(Halt::Faulty)?;
            // A list may hold any ID, but one outside the range matters only once a step asks about it.
            let mut asked = thoughts.iter().flatten().flat_map(listed_in_questions);
            if let Some(id) = asked.find(|&id| id.number() > highest_id(self.instance) && !foreign.contains(id)) {
                foreign.insert(id);
                trail.clear();
                continue;
            }
            if visit(&next) {
                trail.rewind();
                let mut same = EveryChoice { instance, trail: &mut trail, foreign: &foreign, untrusted };
                let mut adversary = Recorder::new(&mut same);
                self.stepper
                    .step(&mut world.clone(), &self.class.ports, round, &mut adversary, None)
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
        Ok(seen.into_iter().sorted_unstable().collect())
    }

    /// Searches again, keeping the layers, and walks back from `target`.
    fn run_to(&mut self, target: &World, last: usize) -> Result<Schedule, Halt> {
        let mut layers = vec![self.initial_worlds()?];
        for round in 1..last {
            layers.push(self.next_layer(&layers[round - 1], round, &mut 0)?);
        }
        let (mut target, mut rounds) = (target, vec![RoundSchedule::default(); last]);
        for round in (1..=last).rev() {
            for world in &layers[round - 1] {
                if let Some(orders) = self.successors(world, round, |next| next == target)? {
                    (target, rounds[round - 1]) = (world, orders);
                    break;
                }
            }
        }
        let robots = target.bodies.iter().map(|body| Placement::numbered(body.id.number(), body.node, body.byzantine));
        Ok(Schedule { rounds, ..Schedule::new(self.instance.clone(), self.class.ports.clone(), robots.collect()) })
    }
}
