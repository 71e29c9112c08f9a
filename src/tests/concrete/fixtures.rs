//! The verdicts expected of the edits and the rare faults, as far as runs can show them.

use super::{breaks, built_in, sampled, searched};
use crate::concrete::random_run;
use crate::fixtures::shelved::{self, Fixture};
use crate::program::{Goal, Switches};
use crate::simulate::Schedule;
use std::ops::ControlFlow;

fn expected_to(hold: bool, fixtures: Vec<Fixture>) -> impl Iterator<Item = Fixture> {
    fixtures.into_iter().filter(move |fixture| fixture.expected.holds == hold)
}

#[test]
fn a_run_breaks_each_rare_fault_and_not_its_twin() {
    for [fault, twin] in shelved::rare().as_chunks().0 {
        let schedule = searched(&fault.instance(), 100_000_000).unwrap_or_else(|| panic!("{} is missed", fault.name));
        assert!(breaks(&schedule), "{}", fault.name);
        assert!(!breaks(&Schedule { instance: twin.instance(), ..schedule }), "{}", twin.name);
    }
}

#[test]
fn sampling_misses_most_rare_faults() {
    let (found, missed): (Vec<_>, Vec<_>) =
        expected_to(false, shelved::rare()).partition(|fault| sampled(&fault.instance()).is_some());
    assert!(missed.len() >= 3 * found.len(), "{} found, {} missed", found.len(), missed.len());
}

#[test]
fn a_run_breaks_each_harmful_edit() {
    for edit in expected_to(false, shelved::edits()) {
        assert!(searched(&edit.instance(), 100_000_000).is_some_and(|schedule| breaks(&schedule)), "{}", edit.name);
    }
}

#[test]
fn a_short_search_breaks_no_twin_and_no_harmless_edit() {
    for fixture in expected_to(true, shelved::rare()).chain(expected_to(true, shelved::edits())) {
        assert!(searched(&fixture.instance(), 500_000).is_none(), "{}", fixture.name);
    }
}

#[test]
fn edits_of_the_memory_alone_move_as_the_repaired_opt_does() {
    let places = |schedule: &Schedule| {
        let mut places = Vec::new();
        let played = schedule.play(false, |frame| {
            places.extend(frame.world.bodies.iter().map(|body| (body.node, body.status)));
            ControlFlow::Continue(())
        });
        played.map(|()| places).unwrap()
    };
    let edits = shelved::edits();
    for name in ["opt-no-hints", "opt-keeps-leader", "opt-flat", "opt-counter"] {
        let edit = edits.iter().find(|edit| edit.name == name).unwrap();
        for (seed, (n, f)) in (0..200).zip([(6, 1), (9, 2), (13, 3)].into_iter().cycle()) {
            let opt = built_in("opt", n, f, &[("sweep-sense", "reset")], Switches::default());
            let (schedule, _) = random_run(&opt, &Goal::all_properties(), seed, &|| false).unwrap();
            let edited = Schedule { instance: edit.instance_at(n, f), ..schedule.clone() };
            assert_eq!(places(&edited), places(&schedule), "{name}, seed {seed}");
        }
    }
}
