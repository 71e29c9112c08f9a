//! Work that threads share loses nothing that only one of its many parts shows.

use super::Size;
use super::prover::prove_on;
use crate::explore::{Reduction, Reductions};
use crate::program::{Goal, Property, Switches};
use crate::{About, Action, Algorithm, Flag, Params, Shown, View, Way, Who};
use std::sync::Arc;

const N: usize = 20;

/// It never terminates if, in round 3, it finds so many flagged robots below it and above it, and so many others.
struct Needle([usize; 3]);

impl Algorithm for Needle {
    type Memory = bool;

    fn about(&self) -> About {
        About::new("needle", "").exposes_flag(Flag::First, "first").exposes_list("list")
    }

    fn last_round(&self, _params: &Params) -> usize {
        4
    }

    fn step(&self, _params: &Params, is_stuck: &mut bool, view: &mut View<'_>) -> Action {
        let (me, mut found) = (view.me(), [0; 3]);
        let mut left = Who::anyone().showing(Flag::First, true);
        while let Some(id) = view.lowest(left) {
            found[usize::from(id > me)] += 1;
            left = left.above(id);
        }
        found[2] = view.count(Who::anyone().showing(Flag::First, false));
        // Only this combination tells round 3 from round 2.
        *is_stuck |= found == self.0 && view.round_is(3);
        if !*is_stuck && view.round_is(4) { Action::stay().and_terminate() } else { Action::stay() }
    }

    fn shown(&self, _is_stuck: &bool) -> Shown {
        Shown::nothing().flag(Flag::First, false)
    }
}

#[test]
fn no_needle_is_lost_among_threads() {
    let (size, goal) =
        (Size { n: N, f: N - 1, switches: Switches::default() }, Goal::Properties(vec![Property::RoundBound]));
    let prove = |needle: [usize; 3]| prove_on(4, &size.of(Arc::new(Needle(needle))), &goal, Reductions::ALL, 150_000);
    for below in 0..N / 2 {
        assert!(prove([below, N / 2 - below, N / 2]).is_none(), "{below}");
    }
    assert!(prove([N, 0, 1]).unwrap().reductions.has(Reduction::Interchangeable));
}

/// Gathered robots walk as far as their rank, and the one with this rank a step less.
struct Stumbler(usize);

impl Algorithm for Stumbler {
    type Memory = usize;

    fn about(&self) -> About {
        About::new("stumbler", "").starts_gathered()
    }

    fn last_round(&self, params: &Params) -> usize {
        params.n()
    }

    fn step(&self, _params: &Params, moves_left: &mut usize, view: &mut View<'_>) -> Action {
        if view.round_is(1) {
            let rank = view.rank();
            *moves_left = rank - usize::from(rank == self.0);
        }
        let Some(left) = moves_left.checked_sub(1) else { return Action::stay().and_settle().and_terminate() };
        *moves_left = left;
        Action::go(Way::Clockwise)
    }
}

/// The two collide in the round of that rank, which lies within the parts' rounds or at their end.
#[test]
fn no_pair_is_lost_among_the_parts_of_a_search() {
    let (size, goal) = (Size { n: 48, f: 1, switches: Switches::default() }, Goal::all_properties());
    let prove = |rank: usize| prove_on(2, &size.of(Arc::new(Stumbler(rank))), &goal, Reductions::ALL, 300_000);
    for rank in (10..18).chain([25, 47]) {
        assert!(prove(rank).is_none(), "{rank}");
    }
    assert!(prove(48).is_some());
}
