//! Small programs that each fail only in a run which one careless step of a reduction would lose.

use super::Size;
use super::prover::prove;
use crate::explore::Reductions;
use crate::program::{Goal, Property, Switches};
use crate::{About, Action, Algorithm, Flag, IdSet, Params, Shown, View, Way, Who};
use std::sync::Arc;

/// After `rounds` of `prelude`, a robot terminates unless it `is_caught`.
struct Snare {
    about: fn(About) -> About,
    rounds: usize,
    prelude: fn(&mut usize, &mut View<'_>) -> Action,
    is_caught: fn(usize, &mut View<'_>) -> bool,
}

impl Algorithm for Snare {
    type Memory = usize;

    fn about(&self) -> About {
        (self.about)(About::new("snare", "").exposes_flag(Flag::First, "first"))
    }

    fn last_round(&self, _params: &Params) -> usize {
        self.rounds + 1
    }

    fn step(&self, _params: &Params, memory: &mut usize, view: &mut View<'_>) -> Action {
        if !view.round_is(self.rounds + 1) {
            return (self.prelude)(memory, view);
        }
        if (self.is_caught)(*memory, view) { Action::stay() } else { Action::stay().and_terminate() }
    }

    fn shown(&self, _memory: &usize) -> Shown {
        Shown::nothing().flag(Flag::First, false)
    }
}

fn assert_is_not_proved(snare: Snare, f: usize) {
    let (size, goal) = (Size { n: 3, f, switches: Switches::default() }, Goal::Properties(vec![Property::RoundBound]));
    let instance = size.of(Arc::new(snare));
    assert!(size.has_breach(&instance, &goal) && prove(&instance, &goal, Reductions::ALL, u64::MAX).is_none());
}

fn with_a_list(about: About) -> About {
    about.exposes_list("met")
}

#[test]
fn a_ghost_that_is_listed_twice_counts_once() {
    let prelude = |meetings: &mut usize, view: &mut View<'_>| {
        let here = view.all(Who::anyone());
        *meetings += usize::from(here != IdSet::from_iter([view.me()]));
        view.add_to_list(&here);
        Action::stay()
    };
    let is_caught = |meetings: usize, view: &mut View<'_>| {
        let here = view.all(Who::anyone());
        meetings == 2 && !view.has_listed(&here)
    };
    assert_is_not_proved(Snare { about: with_a_list, rounds: 2, prelude, is_caught }, 1);
}

#[test]
fn a_robot_that_lists_everyone_can_have_honest_company() {
    let prelude = |additions: &mut usize, view: &mut View<'_>| {
        let here = if view.round_is(1) { IdSet::from_iter([view.me()]) } else { view.all(Who::anyone()) };
        *additions += usize::from(!view.has_listed(&here));
        view.add_to_list(&here);
        Action::go(Way::Clockwise)
    };
    let is_caught = |additions: usize, view: &mut View<'_>| additions == 3 && view.count(Who::anyone()) > 1;
    assert_is_not_proved(Snare { about: with_a_list, rounds: 3, prelude, is_caught }, 0);
}

#[test]
fn one_ghost_can_answer_more_questions_than_there_are_ghosts() {
    let is_caught = |_: usize, view: &mut View<'_>| {
        let higher = Who::anyone().above(view.me());
        let sets = [higher, higher.showing(Flag::First, false)].map(|who| view.all(who));
        sets.iter().all(|set| !set.is_empty()) && view.lowest(higher).is_some()
    };
    assert_is_not_proved(Snare { about: with_a_list, rounds: 0, prelude: |_, _| Action::stay(), is_caught }, 1);
}

#[test]
fn a_cut_keeps_the_kinds_that_need_one_anchor_to_be_byzantine() {
    let prelude = |misses_robot_one: &mut usize, view: &mut View<'_>| {
        *misses_robot_one = view.find(1).is_none().into();
        Action::stay()
    };
    let about = |about: About| about.ids_one_to_n().starts_gathered();
    assert_is_not_proved(Snare { about, rounds: 1, prelude, is_caught: |misses, _| misses == 1 }, 1);
}
