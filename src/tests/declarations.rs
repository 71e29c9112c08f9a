//! A false declaration never yields "holds" for a broken algorithm, nor "violated" for a sound one.

use super::{decide, instance, searching_only};
use crate::algorithms::{MemOpt, Opt, TimeOpt};
use crate::explore::{Reduction, Reductions};
use crate::fixtures::broken::{self, Edited};
use crate::model::{About, Algorithm, Cut, Params};
use crate::program::Goal;
use crate::verdict::{Report, Verdict};

fn report(algorithm: impl Algorithm, n: usize, f: usize) -> Report {
    decide(&instance(algorithm, n, f), &Goal::all_properties(), searching_only()).report
}

#[test]
fn too_few_named_ids_are_noticed() {
    // With an automaton the suggestion is not even read.
    let allowed = Reductions::ALL.without(Reduction::Sampling).without(Reduction::Automaton).without(Reduction::Focus);
    for (f, expected) in [(0, Verdict::Holds), (1, Verdict::Violated)] {
        let instance = instance(Edited { named_ids: |_, _, _| 0, ..broken::unedited(Opt) }, 4, f);
        let report = decide(&instance, &Goal::all_properties(), Some(allowed)).report;
        assert_eq!(report.verdict, expected, "{report}");
        assert!(
            report.stages.iter().any(|it| it.reason.as_ref().is_some_and(|it| it.contains("anonymous"))),
            "{report}"
        );
    }
}

#[test]
fn a_suggested_cut_is_taken_but_not_believed() {
    let cuts = |_: &Opt, params: &Params| vec![Cut::gathered(2 * params.n() + 2, Default::default())];
    let sound = report(Edited { cuts, ..broken::unedited(Opt) }, 10, 1);
    assert_eq!(sound.verdict, Verdict::Holds, "{sound}");
    assert!(sound.stages.iter().any(|it| it.stage.contains("after rounds 21 and 22")), "{sound}");
    assert_eq!(report(Edited { cuts, ..broken::unedited(Opt) }, 9, 1).verdict, Verdict::Violated);
}

#[test]
fn a_cut_that_claims_gathering_too_early_hides_nothing() {
    // If the cut were believed, the missing stage would not matter.
    let cuts = |_: &MemOpt, params: &Params| vec![Cut::gathered(params.n(), Default::default())];
    assert_eq!(report(Edited { cuts, ..broken::mem_opt_with_only_f_stages() }, 4, 2).verdict, Verdict::Violated);
    assert_eq!(report(Edited { cuts, ..broken::unedited(MemOpt::KnownF) }, 4, 2).verdict, Verdict::Holds);
}

#[test]
fn an_undeclared_exposed_field_is_a_fault() {
    let report = report(Edited { about: |_| About::new("shy", ""), ..broken::unedited(TimeOpt) }, 3, 1);
    assert_eq!(report.verdict, Verdict::Incomplete);
    assert!(report.reason.unwrap().contains("does not declare"));
}

#[test]
fn asking_for_numbers_where_only_order_is_declared_is_a_fault() {
    let about = |_: &MemOpt| About::new("ordered", "").exposes_heading("heading");
    let report = report(Edited { about, ..broken::unedited(MemOpt::Plain) }, 3, 1);
    assert_eq!(report.verdict, Verdict::Incomplete);
    assert!(report.reason.unwrap().contains("only the order"));
}
