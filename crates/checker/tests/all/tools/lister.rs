//! A random program that goes up the IDs on its node, and keeps a list of some.
//!
//! The simulator runs it on real IDs and lists, and the checker on stand-ins. So each tests the other.

use super::Sketch;
use fastrand::Rng;
use ringcheck_model::model::{Action, Flag, IdSpace, Who};
use ringcheck_model::ring::{IdSet, Way};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

pub fn lister(seed: u64) -> Sketch {
    let mut sketch = Sketch::new(3, move |memory, view| {
        // Robots have the most to do with each other where they ask alike.
        let mut usual = Rng::with_seed(seed);
        let own = Rng::with_seed(FxBuildHasher.hash_one((seed, view.round(), *memory)));
        let mut rng = if usual.u8(0..3) == 0 { own } else { usual };
        let mut all = if rng.bool() { view.all(who(&mut rng)) } else { IdSet::new() };
        let (me, sought, asks_for_lists, most) = (view.me(), who(&mut rng), rng.u8(0..4) > 0, rng.usize(1..=5));
        let (mut lower, mut others, mut rest, mut sides) = (IdSet::new(), IdSet::new(), sought, 0);
        for _ in 0..most {
            let Some(found) = view.lowest(if asks_for_lists { rest.listing_all(&all) } else { rest }) else { break };
            all.insert(found);
            lower.extend((found < me).then_some(found));
            others.extend((found != me).then_some(found));
            (rest, sides) = (sought.above(found), sides | 1 << (found.cmp(&me) as i8 + 1));
        }
        let sets = [all, lower, others, IdSet::from_iter([me])];
        let listed = [(); 2].map(|()| view.has_listed(&sets[rng.usize(0..4)]));
        let added = rng.usize(0..4);
        let mut rng = Rng::with_seed(FxBuildHasher.hash_one((rng.u64(..), listed, sides & rng.u8(..))));
        match rng.u8(0..8) {
            0 => view.clear_list(),
            1 => {}
            2 => view.add_to_list(&sets[rng.usize(0..4)]),
            _ => view.add_to_list(&sets[added]),
        }
        *memory = rng.u8(0..8);
        let action = if rng.u8(0..3) == 0 { Action::go(Way::Clockwise) } else { Action::stay() };
        if rng.u8(0..12) == 0 { action.and_terminate() } else { action }
    });
    sketch.about = sketch.about.exposes_list("list");
    sketch.with_ids(IdSpace::Ordered)
}

fn who(rng: &mut Rng) -> Who<'static> {
    match rng.u8(0..6) {
        0 | 1 => Who::anyone().showing(Flag::First, rng.bool()),
        2 => Who::anyone().heading(Way::Clockwise),
        _ => Who::anyone(),
    }
}
