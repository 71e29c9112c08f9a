//! Every search under every model.

use super::{breaks, built_in, sampled, searched};
use crate::concrete::{literal, random_run, shrink, with_ending};
use crate::effort::Tally;
use crate::program::{Goal, Instance, Request, Switches};
use crate::simulate::{Schedule, Stepper, World};
use crate::{About, Action, Algorithm, Flag, Params, View, Who};
use itertools::{Itertools, iproduct};
use std::ops::ControlFlow;
use std::sync::Arc;

const PLAIN: Switches = Switches::NONE;
const EQUIVOCATE: Switches = Switches { equivocate: true, ..PLAIN };
const FAKE_IDS: Switches = Switches { fake_ids: true, ..PLAIN };
const BOTH_LIES: Switches = Switches { equivocate: true, ..FAKE_IDS };
const CRASH: Switches = Switches { crash: true, ..PLAIN };
const FAULTS: [Switches; 5] = [PLAIN, EQUIVOCATE, FAKE_IDS, BOTH_LIES, CRASH];

/// Robots start together, and in round 1 remember a number. In round 2 each settles at once if
/// `is_misled` by it, and otherwise does as in `rooted`.
struct Probe {
    reads: fn(&mut View<'_>) -> usize,
    is_misled: fn(&Params, usize, &mut View<'_>) -> bool,
}

impl Algorithm for Probe {
    type Memory = (usize, Option<crate::algorithms::RootedMemory>);

    fn about(&self) -> About {
        About::new("probe", "").starts_gathered().exposes_flag(Flag::First, "flag")
    }

    fn last_round(&self, params: &Params) -> usize {
        params.n()
    }

    fn step(&self, params: &Params, (read, rooted): &mut Self::Memory, view: &mut View<'_>) -> Action {
        if view.round_is(1) {
            *read = (self.reads)(view);
            return Action::stay();
        }
        if view.round_is(2) && (self.is_misled)(params, *read, view) {
            return Action::stay().and_terminate();
        }
        crate::algorithms::Rooted.step(params, rooted.get_or_insert_default(), view)
    }
}

fn probe(probe: Probe, switches: Switches) -> Instance {
    Instance::new(Arc::new(probe), &Request { n: 3, f: Some(1), switches, ..Request::default() }).unwrap()
}

fn flags(view: &mut View<'_>) -> usize {
    view.count(Who::anyone().showing(Flag::First, true))
}

fn crowd(view: &mut View<'_>) -> usize {
    view.count(Who::anyone())
}

fn literal_run(instance: &Instance) -> Option<Schedule> {
    let examine = |class| literal::examine(instance, &Goal::all_properties(), &class, &|| false, &mut Tally::default());
    literal::classes(instance).find_map(|class| examine(class).unwrap())
}

/// The shrunk counterexample, on whose existence all three searches must agree.
fn counterexample(instance: &Instance) -> Option<Schedule> {
    let found = [literal_run(instance), sampled(instance), searched(instance, 100_000)];
    assert!(found.iter().map(Option::is_some).all_equal(), "{:?}", instance.switches);
    let shrunk = found.map(|schedule| schedule.map(|schedule| shrink(schedule, &Goal::all_properties(), &|| false)));
    assert!(shrunk.iter().flatten().all(breaks));
    shrunk.into_iter().nth(1).unwrap()
}

#[test]
fn only_a_faked_id_can_be_shown_twice_and_one_is_all_that_shrinking_leaves() {
    let twice = || Probe { reads: |view| crowd(view) - view.all(Who::anyone()).len(), is_misled: |_, it, _| it > 0 };
    assert!([PLAIN, EQUIVOCATE, CRASH].into_iter().all(|switches| counterexample(&probe(twice(), switches)).is_none()));
    let schedule = counterexample(&probe(twice(), FAKE_IDS)).unwrap();
    let lies = schedule.rounds.iter().flat_map(|round| round.deeds.values()).filter(|deed| deed.is_lying());
    let lie = &lies.exactly_one().unwrap().lie;
    assert!(lie.flags == 0 && schedule.robots.iter().any(|robot| Some(robot.id) == lie.id));
}

#[test]
fn rooted_fails_only_if_each_reader_is_shown_its_own_id() {
    for switches in FAULTS {
        let schedule = counterexample(&built_in("rooted", 3, 1, &[], switches));
        assert_eq!(schedule.is_some(), switches == BOTH_LIES);
        let deeds = schedule.iter().flat_map(|schedule| &schedule.rounds).flat_map(|round| round.deeds.values());
        assert_eq!(deeds.map(|deed| deed.lies_to.len()).sum::<usize>(), usize::from(switches == BOTH_LIES));
    }
}

#[test]
fn as_many_robots_fail_as_faulty_says_and_shrinking_spares_the_rest() {
    let two_gone = || Probe { reads: crowd, is_misled: |params, read, view| read == params.k() && crowd(view) == 1 };
    let one_gone = || Probe { reads: crowd, is_misled: |_, read, view| crowd(view) < read };
    for switches in [PLAIN, CRASH] {
        let faulty = |probing, faulty| {
            let schedule = counterexample(&probe(probing, Switches { faulty: Some(faulty), ..switches }))?;
            let removed: usize = schedule.rounds.iter().map(|round| round.removed.len()).sum();
            Some((schedule.robots.iter().filter(|robot| robot.byzantine).count(), removed))
        };
        let exactly = |count| Some(if switches.crash { (0, count) } else { (count, 0) });
        assert_eq!([faulty(two_gone(), 1), faulty(two_gone(), 2)], [None, exactly(2)]);
        assert_eq!([faulty(one_gone(), 0), faulty(one_gone(), 2)], [None, exactly(1)]);
    }
    assert_eq!(counterexample(&probe(two_gone(), Switches { k: Some(2), ..CRASH })).unwrap().robots.len(), 2);
}

#[test]
fn the_literal_search_makes_every_choice_of_a_round() {
    // Of the 9 starts of a class with one Byzantine robot, 3 have it with the two readers. It has 3 moves,
    // a flag, and 7 IDs to fake. Under --crash there are 3 starts, and nobody or one of three is removed.
    let counts = [9 * 3 * 2, 3 * (6 + 3 * 4), 9 * 3 * 14, 3 * (6 + 3 * 14 * 14), 3 * 4];
    for (switches, count) in FAULTS.into_iter().zip(counts) {
        let instance = probe(Probe { reads: flags, is_misled: |_, _, _| false }, switches);
        let Goal::Lemma(index, mut lemma) = Goal::lemma(&instance, "rounds", None).unwrap() else { unreachable!() };
        lemma.rounds = 1..=1;
        let (class, mut tally) = (literal::classes(&instance).next().unwrap(), Tally::default());
        literal::examine(&instance, &Goal::Lemma(index, lemma), &class, &|| false, &mut tally).unwrap();
        assert_eq!(tally.successors, count, "{switches:?}");
        assert_eq!(literal::classes(&instance).count(), if switches.crash { 8 } else { 4 * 8 });
    }
}

#[test]
fn every_random_run_is_among_the_literal_ones() {
    let picture = |round, world: &World, machine: &dyn crate::program::Machine| {
        let bodies = world.bodies.iter().map(|body| {
            let memory = crate::model::MemoryRef::INITIAL;
            (crate::simulate::Body { memory, ..*body }, machine.describe(body.memory))
        });
        (round, bodies.collect_vec())
    };
    for (switches, k) in iproduct!(FAULTS, [2, 3]) {
        let reader = Probe { reads: |view| 4 * flags(view) + view.rank(), is_misled: |_, _, _| false };
        let instance = probe(reader, Switches { k: Some(k), ..switches });
        let mut reached = std::collections::HashSet::new();
        for class in literal::classes(&instance) {
            literal::layers(&instance, &class, |round, worlds, machine| {
                reached.extend(worlds.iter().map(|world| picture(round, world, machine)));
            });
        }
        for seed in 0..200 {
            let (mut schedule, _) = random_run(&instance, &Goal::all_properties(), seed, &|| false).unwrap();
            schedule.rounds.truncate(1);
            let played = with_ending(&schedule, seed, &mut Stepper::new(&schedule.instance)).play(false, |frame| {
                assert!(reached.contains(&picture(frame.round, frame.world, frame.machine)), "{switches:?}, {seed}");
                ControlFlow::Continue(())
            });
            played.unwrap();
        }
    }
}

#[test]
fn recorded_runs_replay_and_endings_keep_what_is_scripted() {
    let sizes = [("opt", 9, 3, None), ("time-opt", 6, 2, Some(5)), ("time-opt", 128, 3, None)];
    for (switches, (name, n, f, k)) in iproduct!(FAULTS, sizes) {
        let instance = built_in(name, n, f, &[], Switches { k, faulty: Some(f + 1), ..switches });
        for seed in 0..if n > 64 { 1 } else { 40 } {
            let (mut schedule, broken) = random_run(&instance, &Goal::all_properties(), seed, &|| false).unwrap();
            assert!(schedule.is_admissible() && breaks(&schedule) == broken, "{name}, {switches:?}, seed {seed}");
            schedule.rounds.truncate(2);
            assert_eq!(with_ending(&schedule, 0, &mut Stepper::new(&schedule.instance)).rounds, schedule.rounds);
            let ended = with_ending(&schedule, seed + 1, &mut Stepper::new(&schedule.instance));
            assert!(ended.is_admissible() && ended.rounds.starts_with(&schedule.rounds));
            assert!(ended.rounds.len() == instance.last_round && ended.breach(&Goal::all_properties()).is_ok());
        }
    }
}

#[test]
fn the_literal_classes_of_a_large_ring_come_on_demand() {
    let instance = built_in("rooted", 128, 127, &[], PLAIN);
    assert!(literal::classes(&instance).take(3).tuple_windows().all(|(one, next)| one != next));
}

#[test]
fn sampling_finds_the_natural_attacks() {
    let attacks = [
        ("opt", 21, 1, FAKE_IDS),
        ("opt", 21, 1, CRASH),
        ("rooted", 8, 7, BOTH_LIES),
        ("mem-opt", 8, 7, EQUIVOCATE),
        ("mem-opt", 8, 7, FAKE_IDS),
        ("mem-opt-known-f", 8, 3, Switches { faulty: Some(4), ..PLAIN }),
        ("time-opt", 8, 7, EQUIVOCATE),
        ("time-opt", 8, 7, FAKE_IDS),
    ];
    let is_missed =
        |&(name, n, f, switches): &_| !sampled(&built_in(name, n, f, &[], switches)).is_some_and(|it| breaks(&it));
    assert_eq!(attacks.into_iter().filter(is_missed).collect_vec(), []);
}
