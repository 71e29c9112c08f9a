//! Seeded random runs. A broken algorithm often fails in one, long before a search would end.

use super::{Chooser, Recorder};
use crate::effort::{Halt, ShouldStop, Tally, poll};
use crate::program::{Goal, Instance};
use crate::ring::{Dir, Id, Move};
use crate::simulate::{Judge, Placement, Script, Scripted, Stepper, World};
use fastrand::Rng;
use std::ops::Range;

/// The first of the runs with these seeds that breaks `goal`.
pub(crate) fn sample(
    instance: &Instance,
    goal: &Goal,
    seeds: Range<u64>,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Script>, Halt> {
    for seed in seeds {
        poll(should_stop)?;
        let (script, broken) = random_run(instance, goal, seed)?;
        tally.states += script.rounds.len() as u64 + 1;
        if broken {
            return Ok(Some(script));
        }
    }
    Ok(None)
}

/// A run up to its first breach of `goal`, and whether it has one.
pub(crate) fn random_run(instance: &Instance, goal: &Goal, seed: u64) -> Result<(Script, bool), Halt> {
    let mut rng = Rng::with_seed(seed);
    let ports: Vec<Dir> = (0..instance.n()).map(|_| Dir::BOTH[below(&mut rng, 2)]).collect();
    let robots = random_robots(instance, &mut rng);
    let mut script = Script::new(instance.clone(), ports, robots);
    let mut temper = Temper::new(instance, rng);
    let (mut stepper, mut world) = (Stepper::new(instance), World::initial(&script.ports, &script.robots));
    let judge = Judge { goal, last_round: instance.last_round };
    for round in 0..=goal.horizon(instance) {
        if round > 0 {
            let mut adversary = Recorder::new(instance, &mut temper);
            stepper.step(&mut world, &script.ports, round, &mut adversary, None).map_err(Halt::Faulty)?;
            script.rounds.push(adversary.finish());
        }
        if judge.breach(&world, round, stepper.machine.as_ref()).is_some() {
            return Ok((script, true));
        }
    }
    Ok((script, false))
}

/// `script` with the rounds after its last scripted one played by a seeded adversary, which is idle for seed 0.
pub(crate) fn with_ending(script: &Script, seed: u64) -> Script {
    let (instance, mut ended) = (&script.instance, script.clone());
    let mut temper = Temper::new(instance, Rng::with_seed(seed));
    let (mut stepper, mut world) = (Stepper::new(instance), World::initial(&script.ports, &script.robots));
    for round in (1..=instance.last_round).take_while(|_| seed != 0) {
        let played = if round <= script.rounds.len() {
            stepper.step(&mut world, &script.ports, round, &mut Scripted::new(script, script.orders(round)), None)
        } else {
            let mut adversary = Recorder::new(instance, &mut temper);
            let played = stepper.step(&mut world, &script.ports, round, &mut adversary, None);
            ended.rounds.push(adversary.finish());
            played
        };
        // Whoever plays the result meets the same fault, and reports it.
        if played.is_err() {
            break;
        }
    }
    ended
}

/// Draws 64 bits on every platform, so that a seed means the same everywhere.
pub(super) fn below(rng: &mut Rng, options: usize) -> usize {
    rng.u64(..options as u64) as usize
}

/// Favours what tends to hurt: many Byzantine robots, with low IDs, and robots in a few crowds.
fn random_robots(instance: &Instance, rng: &mut Rng) -> Vec<Placement> {
    let (n, f) = (instance.n(), instance.f());
    let mut ids: Vec<usize> = (1..=instance.params.id_bound()).collect();
    while ids.len() > n {
        ids.remove(below(rng, ids.len()));
    }
    let (mut honest, count) = (ids.clone(), if rng.bool() { f } else { below(rng, f + 1) });
    let low_ids_first = rng.bool();
    for _ in 0..count {
        honest.remove(if low_ids_first { 0 } else { below(rng, honest.len()) });
    }
    let crowd_count = if rng.bool() { n } else { 1 + below(rng, f + 2) };
    let crowds: Vec<usize> = (0..crowd_count).map(|_| below(rng, n)).collect();
    let place = |id: usize| {
        let byzantine = !honest.contains(&id);
        let crowd = if instance.about.starts_gathered && !byzantine { 0 } else { below(rng, crowds.len()) };
        Placement::numbered(id, crowds[crowd], byzantine)
    };
    ids.into_iter().map(place).collect()
}

/// Random Byzantine robots that tend to keep their course, as uniform moves get nowhere.
pub(super) struct Temper {
    rng: Rng,
    /// In sixteenths: the chance of a new course in a round, and the chance of a lie.
    restlessness: usize,
    dishonesty: usize,
    courses: Vec<Move>,
}

impl Temper {
    pub fn new(instance: &Instance, mut rng: Rng) -> Temper {
        let (restlessness, dishonesty) = ([0, 1, 4, 16][below(&mut rng, 4)], [0, 2, 16, 16][below(&mut rng, 4)]);
        let courses: Vec<Move> = (0..=instance.params.id_bound()).map(|_| Move::ALL[below(&mut rng, 3)]).collect();
        Temper { rng, restlessness, dishonesty, courses }
    }
}

impl Chooser for Temper {
    fn below(&mut self, options: usize) -> usize {
        below(&mut self.rng, options)
    }

    fn step(&mut self, robot: Id) -> Move {
        if self.below(16) < self.restlessness {
            self.courses[robot.number()] = Move::ALL[self.below(3)];
        }
        self.courses[robot.number()]
    }

    fn may_lie(&mut self, _robot: Id) -> bool {
        self.below(16) < self.dishonesty
    }
}
