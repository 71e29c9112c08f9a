//! Broken variants are caught, and the large verdicts depend on the code.

use super::{decide, instance, searching_only};
use crate::algorithms::Opt;
use crate::explore::Reductions;
use crate::fixtures::broken;
use crate::model::Algorithm;
use crate::program::{Goal, Property};
use crate::verdict::Verdict;

/// The property that fails, which must be the same for the literal search and with sampling.
fn failure(algorithm: impl Algorithm, n: usize, f: usize) -> &'static str {
    let instance = instance(algorithm, n, f);
    let failed = |reductions| decide(&instance, &Goal::all_properties(), reductions).counterexample.unwrap().1.name;
    let property = failed(searching_only());
    assert_eq!(failed(Some(Reductions::ALL)), property);
    assert_eq!(failed(None), property);
    property
}

#[test]
fn time_opt_without_its_blacklist_runs_past_its_last_round() {
    assert_eq!(failure(broken::time_opt_without_blacklist(), 3, 1), "round-bound");
}

#[test]
fn time_opt_that_terminates_on_settling_collides() {
    assert_eq!(failure(broken::time_opt_terminating_on_settling(), 3, 0), "no-double-settle");
}

#[test]
fn mem_opt_without_the_reset_collides() {
    assert_eq!(failure(broken::mem_opt_without_reset(), 3, 0), "no-double-settle");
}

#[test]
fn mem_opt_with_only_f_stages_collides() {
    assert_eq!(failure(broken::mem_opt_with_only_f_stages(), 3, 1), "no-double-settle");
}

#[test]
fn robots_that_terminate_unsettled_break_only_dispersion() {
    assert_eq!(failure(broken::rooted_never_settling(), 3, 0), "dispersion");
    let others = Goal::Properties(vec![Property::NoDoubleSettle, Property::RoundBound]);
    let report = decide(&instance(broken::rooted_never_settling(), 3, 0), &others, searching_only()).report;
    assert_eq!(report.verdict, Verdict::Holds);
}

#[test]
fn the_same_faults_are_caught_at_the_sizes_where_the_algorithms_hold() {
    let instances = [
        instance(broken::time_opt_without_blacklist(), 8, 7),
        instance(broken::time_opt_terminating_on_settling(), 8, 7),
        instance(broken::mem_opt_without_reset(), 16, 15),
        instance(broken::mem_opt_with_only_f_stages(), 16, 5),
    ];
    for instance in instances {
        let report = decide(&instance, &Goal::all_properties(), Some(Reductions::ALL)).report;
        assert_eq!(report.verdict, Verdict::Violated, "{report}");
    }
}

fn verdict_at_21(algorithm: impl Algorithm) -> Verdict {
    decide(&instance(algorithm, 21, 1), &Goal::all_properties(), searching_only()).report.verdict
}

#[test]
fn opt_at_21_holds_but_not_with_a_quorum_of_f() {
    assert_eq!(verdict_at_21(broken::unedited(Opt)), Verdict::Holds);
    assert_eq!(verdict_at_21(broken::opt_with_quorum_f()), Verdict::Violated);
}

#[test]
fn opt_at_21_fails_if_ll_and_ul_do_not_wait() {
    assert_eq!(verdict_at_21(broken::opt_without_waiting()), Verdict::Violated);
}
