//! A random program that keeps a set of IDs.
//!
//! The simulator runs it on real sets, which it stores in the high bits of its memory. The checker runs it on deferred
//! sets, and those bits then stay 0. The two ways share no code, so each tests the other.

use super::Sketch;
use fastrand::Rng;
use ringcheck_model::model::{Action, Flag, MemoryRef, View, Who};
use ringcheck_model::program::Machine;
use ringcheck_model::ring::{Bits, Deferred, Id, Way, narrow, size};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The other five bits are for the IDs 1..5.
const MOOD_BITS: u8 = 3;

type Operator = fn(Bits, Bits) -> Bits;

/// Each takes the IDs that are seen, and those that are kept.
const MEASURES: [Operator; 5] = [
    |seen, kept| seen & !kept,
    |seen, kept| seen & !kept,
    |_, kept| kept,
    |seen, kept| seen | kept,
    |seen, kept| seen & kept,
];
const UPDATES: [Operator; 6] =
    [|seen, kept| seen | kept, |seen, kept| seen | kept, |seen, _| seen, |seen, _| seen, |_, kept| kept, |_, _| 0];

/// The part of a real robot's memory that its state stands for, and its kept set or its list.
pub fn mood_and_set(machine: &dyn Machine, memory: MemoryRef) -> (u8, Bits) {
    let (description, list) = (machine.describe(memory), machine.list(memory).bits().unwrap());
    let memory: u8 = description.split(',').next().unwrap().parse().unwrap();
    (memory % (1 << MOOD_BITS), Bits::from(memory >> MOOD_BITS) | list)
}

pub fn keeper(seed: u64) -> Sketch {
    Sketch::new(3, move |memory, view| {
        let (mood, kept) = (*memory % (1 << MOOD_BITS), Bits::from(*memory >> MOOD_BITS));
        let round = view.round();
        let mut rng = Rng::with_seed(FxBuildHasher.hash_one((seed, round, mood)));
        let usual = who(&mut Rng::with_seed(seed));
        let [asked, added] = [(); 2].map(|()| if rng.u8(0..4) == 0 { who(&mut rng) } else { usual });
        // Views know nothing of a set until it has been replaced.
        let (answer, update) = match round {
            1 => (view.count(asked), UPDATES[2]),
            _ => (measure(view, asked, kept, MEASURES[rng.usize(0..5)]), UPDATES[rng.usize(0..6)]),
        };
        let kept = match view.all_deferred(added) {
            Some(seen) => seen.combine(Deferred::KEPT, update).unwrap().keep(view.oracle()).map(|()| 0).unwrap(),
            None => update(view.all(added).bits().unwrap(), kept),
        };
        let mut rng = Rng::with_seed(FxBuildHasher.hash_one((rng.u64(..), answer)));
        *memory = narrow::<u8, _>(kept) << MOOD_BITS | rng.u8(0..1 << MOOD_BITS);
        [Action::stay(), Action::go(Way::Clockwise), Action::follow(Id::new(1))][rng.usize(0..5) / 2]
    })
}

fn measure(view: &mut View<'_>, who: Who<'_>, kept: Bits, operator: Operator) -> usize {
    match view.all_deferred(who) {
        Some(seen) => seen.combine(Deferred::KEPT, operator).unwrap().size(view.oracle()).unwrap(),
        None => size(operator(view.all(who).bits().unwrap(), kept)),
    }
}

fn who(rng: &mut Rng) -> Who<'static> {
    match rng.u8(0..5) {
        0 | 1 => Who::anyone().numbered(rng.usize(1..=2)..=rng.usize(2..=4)),
        2 => Who::anyone().showing(Flag::First, rng.bool()),
        3 => Who::anyone().arrived_going(Way::Clockwise),
        _ => Who::anyone(),
    }
}
