//! Lemmas in Rust whose closures have side effects, or fail on what no run reaches.

use super::{decide, instance, searching_only};
use crate::fixtures::random::seeds;
use crate::program::Goal;
use crate::verdict::Verdict;
use crate::{About, Action, Algorithm, Bound, Lemma, Params, Robot, Snapshot, View, Who};
use std::cell::Cell;

/// Each robot notes the size of its crowd, which no step reads.
struct Noting(u64);

impl Algorithm for Noting {
    type Memory = Option<usize>;

    fn about(&self) -> About {
        About::new("noting", "note the size of the crowd").ids_one_to_n()
    }

    fn last_round(&self, _params: &Params) -> usize {
        1
    }

    fn step(&self, _params: &Params, size: &mut Option<usize>, view: &mut View<'_>) -> Action {
        *size = Some(view.count(Who::anyone()));
        if view.rank() == 1 { Action::stay().and_settle() } else { Action::stay() }
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<Option<usize>>> {
        let seed = self.0;
        // It folds what it reads of each robot into a number that depends on their order, or on their sum alone.
        let folded = move |all: &Snapshot<'_, Option<usize>>| {
            let (total, reads) = (Cell::new(0), |bit: u32| seed >> bit & 1 == 1);
            all.count(|robot| {
                let parts = [
                    robot.is_settled().into(),
                    if reads(0) { robot.memory().unwrap() } else { 0 },
                    if reads(1) { all.count(|other| other.is_with(robot)) } else { 0 },
                    (reads(2) && all.is_with(robot, 2)).into(),
                ];
                let own = parts.into_iter().fold(1, |code, part| code * 5 + part);
                total.set(if reads(3) { total.get() * 31 + own } else { total.get() + own * own });
                true
            });
            Some(total.get() % 1009)
        };
        let others = |_: usize, robot: &Robot<'_, Option<usize>>| Some(robot.memory().unwrap() - 1);
        let largest = |all: &Snapshot<'_, Option<usize>>| *all.values(|robot| *robot.memory()).last()?;
        let huge = |_: usize, _: &Robot<'_, Option<usize>>| Some((1 << 53) + 1);
        let lemmas = [
            Lemma::everyone("folded", Bound::AtLeast(0.0), folded),
            Lemma::each("others", Bound::AtMost(params.n() as f64 - 1.0), others),
            Lemma::everyone("largest", Bound::AtMost(params.n() as f64 - 1.0), largest),
            Lemma::each("huge", Bound::AtMost(2f64.powi(53)), huge),
        ];
        lemmas.into_iter().map(|lemma| lemma.after_rounds(1..=1)).collect()
    }
}

#[test]
fn a_closure_with_a_side_effect_has_the_extremes_that_the_literal_search_finds() {
    for seed in seeds(16) {
        let instance = instance(Noting(seed), 4, 1);
        let goal = |bound| Goal::lemma(&instance, "folded", bound).unwrap();
        let span = decide(&instance, &goal(None), None).span.unwrap();
        let (least, greatest) = (span.least as f64, span.greatest as f64);
        for (bound, expected) in [
            (Bound::AtMost(greatest), Verdict::Holds),
            (Bound::AtMost(greatest - 1.0), Verdict::Violated),
            (Bound::AtLeast(least), Verdict::Holds),
            (Bound::AtLeast(least + 1.0), Verdict::Violated),
        ] {
            let report = decide(&instance, &goal(Some(bound)), searching_only()).report;
            assert_eq!(report.verdict, expected, "seed {seed}\n{report}");
        }
    }
}

#[test]
fn a_stand_in_for_a_memory_and_a_rounded_quantity_change_no_verdict() {
    let instance = instance(Noting(0), 4, 1);
    for (lemma, expected) in [("others", Verdict::Holds), ("largest", Verdict::Violated), ("huge", Verdict::Violated)] {
        let goal = Goal::lemma(&instance, lemma, None).unwrap();
        assert_eq!(decide(&instance, &goal, searching_only()).report.verdict, expected, "{lemma}");
    }
}
