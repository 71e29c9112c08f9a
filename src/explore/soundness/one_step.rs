//! One round from one blurred state. In a whole layer, other states can hide a missing successor.

use super::harmless_goal;
use super::picture::{Lens, Picture};
use crate::concrete::random_run;
use crate::explore::search::Sweep;
use crate::explore::state::{Cohort, Place, Roamer, Setting, State};
use crate::explore::{Class, Halt, Reduction, Reductions, Route};
use crate::fixtures::random;
use crate::program::{Instance, Machine};
use crate::ring::Move;
use crate::simulate::{Body, Script, Scripted, Stepper, World};
use fastrand::Rng;
use itertools::Itertools;

fn name(body: &Body, named_ids: usize) -> usize {
    if body.id.number() <= named_ids { body.id.number() } else { 0 }
}

/// A state that stands for `world` and for many others.
fn blurred(world: &World, setting: &Setting, rng: &mut Rng) -> State {
    let (ring, forgets_entries) = (setting.ring, rng.u8(..4) == 0);
    let byzantine = world.bodies.iter().filter(|body| body.byzantine).collect_vec();
    let cohort = |body: &Body| {
        let cohort = Cohort::new(name(body, setting.named_ids), body.memory, 1).with_status(body.status);
        let mut named = byzantine.iter().filter(|it| name(it, setting.named_ids) != 0);
        let (place, entry) = match named.find(|it| (it.node, it.entry) == (body.node, body.entry)) {
            Some(carrier) => (Place::With(carrier.id.number()), Move::Stay),
            None => (Place::Node(body.node), body.entry),
        };
        cohort.at(place).with_sense(Some(body.sense)).with_entry((!forgets_entries).then_some(entry))
    };
    let mut cohorts = world.honest().map(cohort).collect_vec();
    Cohort::normalize(&mut cohorts, None);
    for cohort in &mut cohorts {
        let rounded = setting.uses(Reduction::RoundedStarts);
        *cohort =
            cohort.with_count(if rounded { 1 << cohort.count().ilog2() } else { rng.usize(1..=cohort.count().min(2)) });
    }
    let roamer = |body: &&Body| {
        let nodes = 1 << body.entry.reversed().apply(body.node, ring.n) | rng.u64(..) & ring.every_node();
        Roamer { id: name(body, setting.named_ids), nodes }
    };
    State { cohorts, roamers: byzantine.iter().map(roamer).collect(), ..State::default() }
}

fn replay<'a>(instance: &'a Instance, script: &Script) -> (Vec<World>, Box<dyn Machine + 'a>) {
    let (mut stepper, mut worlds) = (Stepper::new(instance), vec![World::initial(&script.ports, &script.robots)]);
    for (round, orders) in (1..).zip(&script.rounds) {
        let mut world = worlds[round - 1].clone();
        stepper.step(&mut world, &script.ports, round, &mut Scripted::new(script, orders), None).unwrap();
        worlds.push(world);
    }
    (worlds, stepper.machine)
}

/// Returns how many rounds of the run the explorer could take.
fn assert_each_round_is_covered(instance: &Instance, seed: u64) -> usize {
    let (goal, mut rng) = (harmless_goal(instance), Rng::with_seed(seed));
    let (script, _) = random_run(instance, &goal, seed).unwrap();
    let stage = Route::new(instance, &goal, Some(Reductions::ALL)).stage_after_first_cut().unwrap();
    let mut taken = 0;
    for round in (stage.start_round() + 1).max(3)..=instance.last_round {
        let rounded = rng.bool();
        let reductions = Reductions::ALL.without(Reduction::ForgetLists).keeping_if(Reduction::RoundedStarts, rounded);
        let class = Class::default();
        let setting = Setting { start_round: round - if rounded { 1 } else { 2 }, ..stage.setting(&class, reductions) };
        let mut sweep = Sweep::new(&stage, &class, &setting, &|| false);
        // Both sides must number memories alike, so the explorer takes over the simulator's machine.
        let (worlds, machine) = replay(instance, &script);
        sweep.expander.memo.enumerator.machine = machine;
        let mut successors: Vec<State> = Vec::new();
        let expanded =
            sweep.expander.expand(&blurred(&worlds[round - 1], &setting, &mut rng), round, &mut |next, _| {
                successors.push(next.clone());
                Ok(())
            });
        match expanded {
            Err(Halt::Gap(_)) => continue,
            other => other.unwrap(),
        }
        let same = (0..sweep.machine().census().len()).collect_vec();
        let (lens, real) =
            (Lens { setting: &setting, round, memories: &same, kept: &same }, Picture::of_world(&worlds[round], &same));
        assert!(successors.iter().any(|next| lens.covers(next, &real)), "seed {seed}, round {round}: {real:?}");
        taken += 1;
    }
    taken
}

#[test]
fn a_random_programs_real_round_is_among_the_successors_of_a_blurred_state() {
    let instance = |seed: u64| random::instance(seed, 6 + seed as usize % 3, 1 + seed as usize % 2, true);
    let seeds = 0..random::seeds(150).end * 10;
    let taken: usize = seeds.clone().map(|seed| assert_each_round_is_covered(&instance(seed), seed)).sum();
    assert!(taken as u64 > seeds.end, "only {taken} rounds were taken");
}
