//! Seeded random runs. A broken algorithm often fails in one, long before a search would end.

use super::dice::Dice;
use super::lies::{true_ids, untrusted};
use super::recorder::Recorder;
use super::temper::Temper;
use crate::effort::{Halt, ShouldStop, Tally, add_work, poll, work_of_a_remembered_step};
use crate::program::{Goal, Instance};
use crate::ring::Dir;
use crate::simulate::{Judge, Placement, Schedule, Scheduled, Stepper, World};
use itertools::Itertools;
use rayon::prelude::*;
use std::ops::Range;

/// The first of the runs with these seeds that breaks `goal`.
pub fn sample(
    instance: &Instance,
    goal: &Goal,
    seeds: Range<u64>,
    should_stop: ShouldStop<'_>,
    tally: &mut Tally,
) -> Result<Option<Schedule>, Halt> {
    // A batch is small, so that little is played beyond the first run that breaks the goal.
    for batch in &seeds.chunks(rayon::current_num_threads()) {
        let runs: Vec<_> =
            batch.collect_vec().into_par_iter().map(|seed| random_run(instance, goal, seed, should_stop)).collect();
        for run in runs {
            let (schedule, broken) = run?;
            tally.states += schedule.rounds.len() as u64 + 1;
            if broken {
                return Ok(Some(schedule));
            }
        }
    }
    Ok(None)
}

/// A run up to its first breach of `goal`, and whether it has one.
pub fn random_run(
    instance: &Instance,
    goal: &Goal,
    seed: u64,
    should_stop: ShouldStop<'_>,
) -> Result<(Schedule, bool), Halt> {
    let mut dice = Dice::new(seed);
    let mut ports: Vec<Dir> = (0..instance.n()).map(|_| Dir::BOTH[dice.below(2)]).collect();
    if instance.switches.oriented {
        ports.fill(Dir::Plus);
    }
    let robots = random_robots(instance, &mut dice);
    let mut schedule = Schedule::new(instance.clone(), ports, robots);
    let mut temper = Temper::new(instance, &schedule.robots, dice);
    let (mut stepper, mut world) = (Stepper::quick(instance), World::initial(&schedule.ports, &schedule.robots));
    let judge = Judge { goal, last_round: instance.last_round };
    for round in 0..=goal.horizon(instance) {
        add_work(instance.k() as u64 * work_of_a_remembered_step(instance));
        poll(should_stop)?;
        if round > 0 {
            let mut adversary = Recorder::new(temper.in_round(round));
            stepper.step(&mut world, &schedule.ports, round, &mut adversary, None).map_err(Halt::Faulty)?;
            schedule.rounds.push(adversary.finish());
        }
        if judge.breach(&world, round, stepper.machine.as_ref()).is_some() {
            return Ok((schedule, true));
        }
    }
    Ok((schedule, false))
}

/// `schedule` with the rounds after its last scheduled one played by a seeded adversary, which is idle for seed 0.
pub fn with_ending(schedule: &Schedule, seed: u64, stepper: &mut Stepper<'_>) -> Schedule {
    let (instance, mut ended) = (&schedule.instance, schedule.clone());
    let mut temper = Temper::new(instance, &schedule.robots, Dice::new(seed));
    let mut world = World::initial(&schedule.ports, &schedule.robots);
    for round in (1..=instance.last_round).take_while(|_| seed != 0) {
        let played = if round <= schedule.rounds.len() {
            stepper.step(
                &mut world,
                &schedule.ports,
                round,
                &mut Scheduled::new(schedule, schedule.orders(round)),
                None,
            )
        } else {
            let mut adversary = Recorder::new(temper.in_round(round));
            let played = stepper.step(&mut world, &schedule.ports, round, &mut adversary, None);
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

/// Favours what tends to hurt: many Byzantine robots, with low IDs, and robots in a few crowds.
fn random_robots(instance: &Instance, dice: &mut Dice) -> Vec<Placement> {
    let (n, f) = (instance.n(), if instance.switches.crash { 0 } else { instance.faulty() });
    let mut ids: Vec<usize> = true_ids(instance);
    while ids.len() > instance.k() {
        ids.remove(dice.below(ids.len()));
    }
    let (mut suspects, count) = (untrusted(instance, &ids), if dice.coin() { f } else { dice.below(f + 1) });
    let (low_ids_first, count) = (dice.coin(), count.min(suspects.len()));
    let mut pick = |_| suspects.remove(if low_ids_first { 0 } else { dice.below(suspects.len()) });
    let liars: Vec<usize> = (0..count).map(&mut pick).collect();
    let crowd_count = if dice.coin() { n } else { 1 + dice.below(instance.faulty() + 2) };
    let crowds: Vec<usize> = (0..crowd_count).map(|_| dice.below(n)).collect();
    let place = |id: usize| {
        let byzantine = liars.contains(&id);
        let crowd = if instance.about.starts_gathered && !byzantine { 0 } else { dice.below(crowds.len()) };
        Placement::numbered(id, crowds[crowd], byzantine)
    };
    ids.into_iter().map(place).collect()
}
