//! The benchmark's edits and rare faults, at sizes that a test can afford.

use super::decide;
use crate::explore::Reductions;
use crate::fixtures::shelved;
use crate::program::Goal;
use crate::verdict::Verdict;

#[test]
#[ignore = "it is long, so .ci/run runs it"]
fn every_edit_has_the_verdict_that_is_argued_for_it() {
    for edit in shelved::edits() {
        let report = decide(&edit.instance(), &Goal::all_properties(), Some(Reductions::ALL)).report;
        let expected = if edit.expected.holds { Verdict::Holds } else { Verdict::Violated };
        assert_eq!(report.verdict, expected, "{report}");
        let is_counted = report.proof.is_some() || report.reductions.iter().any(|name| name == "census");
        assert!(!edit.expected.holds || is_counted, "{report}");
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

/// In each, what a robot saw in sub-phase 1 matters in sub-phase 2.
#[cfg(feature = "scripts")]
#[test]
fn edits_that_carry_a_memory_over_the_first_cut_are_still_counted() {
    use crate::program::{Instance, Request};
    let [leads, searches] = ["    if me.id <= here.f + 1:\n", "    if here.round == here.n + 1:\n        size"];
    let notes_crowds = format!("    me.crowded = me.crowded or here.count() >= 4\n{leads}");
    let stays_with_1 = format!("    if me.leader == 1:\n        return follow(1)\n{searches}");
    let edits: [&[(&str, &str)]; 3] = [
        &[("if size < 4", "if size < 4 or me.leader == None")],
        &[("if size < 4", "if size < 4 and not me.crowded"), (leads, &notes_crowds)],
        &[(searches, &stays_with_1)],
    ];
    for edit in edits {
        let always = [("way = None)", "way = None, crowded = False)"), (r#""own", "reset""#, r#""reset", "own""#)];
        let text =
            always.iter().chain(edit).fold(include_str!("../../examples/opt.star").to_owned(), |text, (old, new)| {
                assert!(text.contains(old), "{old}");
                text.replace(old, new)
            });
        let rooted = ("rooted".to_owned(), include_str!("../../examples/rooted.star").to_owned());
        let source = crate::model::Source {
            main: "edit.star".to_owned(),
            files: [("edit.star".to_owned(), text), rooted].into(),
        };
        let script = std::sync::Arc::new(ringcheck_script::build(source, None).unwrap());
        let instance = Instance::new(script, &Request { n: 38, f: Some(2), ..Request::default() }).unwrap();
        let proof = super::soundness::prover::prove(&instance, &Goal::all_properties(), Reductions::ALL, 20_000_000);
        assert!(proof.is_some_and(|it| it.reductions.has(crate::explore::Reduction::Census)), "{edit:?}");
    }
}
