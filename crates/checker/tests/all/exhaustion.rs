//! The proof by exhaustion leaves out no start and no choice of the adversary.

use crate::tools::{Claim, RandomCase, Run, Sketch};
use fastrand::Rng;
use ringcheck_checker::base::{Poll, Refusal};
use ringcheck_checker::{Proof, check};
use ringcheck_model::model::{Action, Bound, Flag, IdSpace, Lemma, View, Who};
use ringcheck_model::program::{Switches, Trusted};
use ringcheck_model::ring::{Id, IdSet, Way};
use ringcheck_model::simulate::{Judge, Stepper};
use std::sync::atomic::{AtomicUsize, Ordering};

const BROKEN: &str = "a run breaks the goal";

/// The claim that `event` happens to no robot in the second round.
fn never(event: fn(&mut View<'_>) -> bool) -> Sketch {
    let sketch = Sketch::new(2, move |memory, view| {
        *memory = if view.round_is(2) && event(view) { 4 } else { 0 };
        Action::stay()
    });
    sketch.with_lemma(|| Lemma::each("never", Bound::AtMost(0.0), |_, robot| Some(usize::from(*robot.memory()))))
}

#[test]
fn each_power_of_a_liar_is_tried() {
    let foreign = |view: &mut View<'_>| view.count(Who::anyone().listing_all(&IdSet::from_iter([Id::new(200)]))) > 0;
    let events: [fn(&mut View<'_>) -> bool; 4] = [
        |view| view.count(Who::anyone().arrived_going(Way::Clockwise)) > 0,
        |view| view.count(Who::anyone().showing(Flag::First, true)) > 0,
        |view| view.count(Who::anyone().heading(Way::Clockwise)) > 0,
        foreign,
    ];
    for event in events {
        let mut sketch = never(event);
        sketch.about = sketch.about.exposes_list("seen");
        sketch.claim(3, 2, 0).accepts(&Proof::Exhaustion);
        sketch.claim(3, 2, 1).refuses(&Proof::Exhaustion, BROKEN);
    }
}

#[test]
fn each_switch_is_tried() {
    let two = Switches { k: Some(2), ..Switches::default() };
    let (crash, fake_ids) = (Switches { crash: true, ..two }, Switches { fake_ids: true, ..two });
    let twins = never(|view| view.count(Who::anyone().numbered(2..=2)) > 1);
    twins.claim_under(3, 1, two).accepts(&Proof::Exhaustion);
    twins.claim_under(3, 1, fake_ids).refuses(&Proof::Exhaustion, BROKEN);
    let alone = never(|view| view.count(Who::anyone()) == 1).gathered();
    alone.claim_under(3, 0, crash).accepts(&Proof::Exhaustion);
    alone.claim_under(3, 1, crash).refuses(&Proof::Exhaustion, BROKEN);
    let (has_left, dynamic) = (never(|view| view.find(1).is_none()).gathered(), Switches { dynamic: true, ..two });
    let is_barred = never(|view| !view.is_open(Way::Clockwise));
    is_barred.claim_under(3, 0, two).accepts(&Proof::Exhaustion);
    is_barred.claim_under(3, 0, dynamic).refuses(&Proof::Exhaustion, BROKEN);
    for (trusted, is_valid) in [(1, true), (2, false)] {
        let switches = Switches { trusted: Trusted::only(trusted).unwrap(), ..crash };
        assert_eq!(has_left.claim_under(3, 1, switches).check(&Proof::Exhaustion).is_ok(), is_valid);
    }
    let ordered = never(|_| false).with_ids(IdSpace::Ordered);
    ordered.claim_under(3, 0, fake_ids).accepts(&Proof::Exhaustion);
    ordered.claim_under(3, 1, fake_ids).refuses(&Proof::Exhaustion, "there is no end to the IDs");
}

#[test]
fn a_step_that_breaks_its_declarations_is_refused() {
    let claim = never(|view| view.find(1).is_some()).with_ids(IdSpace::Ordered).claim(3, 1, 0);
    claim.refuses(&Proof::Exhaustion, "it asks for an ID by number");
}

#[test]
fn a_lemma_is_shown_every_run_of_random_programs() {
    let mut compared = 0;
    for seed in 0..80 {
        let mut rng = Rng::with_seed(seed);
        let case = RandomCase::new(&mut rng, 3);
        let (Claim { instance, goal, .. }, polls) = (&case.claim, AtomicUsize::new(0));
        let result =
            check(instance, goal, &Proof::Exhaustion, Poll(&|_| polls.fetch_add(1, Ordering::Relaxed) > 40_000));
        let (shown, judge) = (case.take_sightings(), Judge { goal, last_round: instance.last_round });
        match result {
            Ok(_) => compared += 1,
            Err(Refusal::Stopped) => continue,
            Err(Refusal::Invalid(reason)) => {
                assert!(shown.is_empty(), "seed {seed}: a lemma that always holds is refused: {reason}");
                continue;
            }
        }
        let mut stepper = Stepper::new(instance);
        for _ in 0..100 {
            for (round, world) in Run::random(&case.claim, &mut stepper, &mut rng).worlds.iter().enumerate() {
                assert_eq!(judge.breach(world, round, stepper.machine.as_ref()), None, "seed {seed}");
            }
        }
        assert!(case.take_sightings().is_subset(&shown), "seed {seed}: the lemma was not shown a real world");
    }
    assert!(compared >= 25, "only {compared} programs were small enough");
}
