//! The benchmark's edits and rare faults, at sizes that a test can afford.

use super::decide;
use crate::explore::Reductions;
use crate::fixtures::shelved;
use crate::program::Goal;
use crate::verdict::Verdict;

#[test]
fn every_edit_has_the_verdict_that_is_argued_for_it() {
    for edit in shelved::edits() {
        let report = decide(&edit.instance(), &Goal::all_properties(), Some(Reductions::ALL)).report;
        let expected = if edit.expected.holds { Verdict::Holds } else { Verdict::Violated };
        assert_eq!(report.verdict, expected, "{report}");
        assert!(!edit.expected.holds || report.reductions.iter().any(|name| name == "census"), "{report}");
    }
}

#[test]
fn rare_faults_are_found_and_their_twins_hold() {
    let is_quick = |name: &str| !["list-own-twin", "cut-whereabouts-twin", "cut-memory"].contains(&name);
    for fault in shelved::rare().into_iter().filter(|it| is_quick(it.name)) {
        let report = decide(&fault.instance(), &Goal::all_properties(), Some(Reductions::ALL)).report;
        assert_eq!(report.verdict, if fault.expected.holds { Verdict::Holds } else { Verdict::Violated }, "{report}");
    }
}
