//! A false declaration never yields "holds" for a broken algorithm, nor "violated" for a sound one.

use super::{decide, instance, searching_only};
use crate::algorithms::{MemOpt, Opt, TimeOpt};
use crate::fixtures::broken::{self, Edited};
use crate::model::{About, Algorithm, Cut};
use crate::program::Goal;
use crate::verdict::{Report, StageResult, Verdict};

fn report(algorithm: impl Algorithm, n: usize, f: usize) -> Report {
    decide(&instance(algorithm, n, f), &Goal::all_properties(), searching_only()).report
}

fn has_replaced(report: &Report, reason: &str) -> bool {
    let mut replaced = report.stages.iter().filter(|stage| stage.result == StageResult::Replaced);
    replaced.any(|stage| !stage.stage.ends_with("focus") && stage.reason.as_ref().is_some_and(|it| it.contains(reason)))
}

/// opt holds at n = 5, f = 0 and fails at f = 1, whatever it declares.
fn assert_opt_verdicts_stand(declare: fn() -> Edited<Opt>, reason: &str) {
    let sound = report(declare(), 5, 0);
    assert_eq!(sound.verdict, Verdict::Holds, "{sound}");
    let broken = report(declare(), 5, 1);
    assert_eq!(broken.verdict, Verdict::Violated, "{broken}");
    assert!(has_replaced(&sound, reason) || has_replaced(&broken, reason), "{sound}\n{broken}");
}

#[test]
fn too_few_named_ids_are_noticed() {
    assert_opt_verdicts_stand(|| Edited { named_ids: |_, _, _| 0, ..broken::unedited(Opt) }, "named_ids");
}

#[test]
fn a_cut_with_the_wrong_memory_is_dropped() {
    let declare =
        || Edited { cuts: |_, params| vec![Cut::gathered(params.n(), Default::default())], ..broken::unedited(Opt) };
    assert_opt_verdicts_stand(declare, "cut");
}

#[test]
fn a_sense_from_before_a_cut_is_noticed() {
    assert_opt_verdicts_stand(broken::opt_using_an_old_sense, "sense");
}

#[test]
fn a_cut_that_claims_gathering_too_early_hides_nothing() {
    // If the cut were believed, the missing stage would not matter.
    let cuts = |base: &MemOpt, params: &_| {
        let mut cuts = base.cuts(params);
        cuts.push(Cut::gathered(params.n(), Default::default()));
        cuts
    };
    let broken = report(Edited { cuts, ..broken::mem_opt_with_only_f_stages() }, 4, 2);
    assert_eq!(broken.verdict, Verdict::Violated, "{broken}");
    let sound = report(Edited { cuts, ..broken::unedited(MemOpt::KnownF) }, 4, 2);
    assert_eq!(sound.verdict, Verdict::Holds, "{sound}");
    assert!(has_replaced(&sound, "cut"), "{sound}");
}

#[test]
fn a_cut_with_too_few_leaders_hides_nothing() {
    let declare = || Edited {
        cuts: |base: &Opt, params| {
            let mut cuts = base.cuts(params);
            cuts[0] = base.cuts(&params.with_f(0)).swap_remove(0);
            cuts
        },
        ..broken::unedited(Opt)
    };
    let report = report(declare(), 5, 1);
    assert_eq!(report.verdict, Verdict::Violated, "{report}");
    assert!(report.stages.iter().all(|stage| stage.result != StageResult::Proved), "{report}");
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
