//! The steps in the paper's proof of Theorem 2.

use super::opt_memory::{OptMemory, State, Subgroup};
use crate::{Bound, Lemma, Params, Robot, Snapshot};

type Everyone<'a> = Snapshot<'a, OptMemory>;

pub(super) fn steps_of_theorem_2(params: &Params) -> Vec<Lemma<OptMemory>> {
    let (n, f) = (params.n(), params.f() as f64);
    let after = |round: usize| round..=round;
    let share = |byzantine_weight: f64| Bound::AtLeast((n as f64 - byzantine_weight * f) / 4.0);
    let members = |all: &Everyone<'_>| Some(with_robot_one(all));
    vec![
        Lemma::everyone("groups", Bound::AtMost(f + 1.0), |all| Some(all.occupied_nodes()))
            .after_rounds(after(n))
            .stating("after round n the honest robots form at most f+1 groups"),
        Lemma::everyone("idle", Bound::AtMost(3.0 * f), |all: &Everyone<'_>| {
            Some(all.count(|robot| robot.memory().0 == State::SmallGroup))
        })
        .after_rounds(after(n + 1))
        .stating("at most 3f honest robots are idle in sub-phase 2"),
        Lemma::everyone("subgroup-meets-robot-1", Bound::True, a_subgroup_has_met_robot_one)
            .after_rounds(after(2 * n + 1))
            .stating("a subgroup of every group of four or more meets robot 1"),
        // The paper counts Byzantine robots here "if they act according to the algorithm". One that
        // does is an honest robot, so the premise is that none but robot 1 deviates.
        Lemma::everyone("meet-robot-1", share(9.0), |all: &Everyone<'_>| {
            (all.byzantine_count() == usize::from(all.is_byzantine(1))).then(|| with_robot_one(all))
        })
        .after_rounds(after(2 * n + 1))
        .stating("if all but robot 1 obey, at least (n-9f)/4 of them end sub-phase 2 with it"),
        Lemma::everyone("honest-meet-robot-1", share(13.0), members)
            .after_rounds(after(2 * n + 1))
            .stating("at least (n-13f)/4 honest robots end sub-phase 2 with robot 1"),
        Lemma::everyone("members", Bound::AtLeast(f + 1.0), members)
            .after_rounds(after(2 * n + 1))
            .stating("at least f+1 honest robots are members"),
        Lemma::pairs("gathered", Bound::True, |_, first, second| Some(first.is_with(second).into()))
            .after_rounds(after(3 * n + 1))
            .stating("all honest robots are gathered after round 3n+1"),
    ]
}

/// A subgroup that never finds robot 1 walks the whole ring and is back on its group's node. So a
/// group has missed robot 1 if all four subgroups stand there, and robot 1 does not. The premise is
/// that some subgroup is still searching.
fn a_subgroup_has_met_robot_one(all: &Everyone<'_>) -> Option<usize> {
    let is_searching = |robot: &Robot<'_, OptMemory>| matches!(robot.memory().0, State::Searching(_));
    let has_missed = |robot: &Robot<'_, OptMemory>| {
        let beside = |part: Subgroup| all.count(|it| it.is_with(robot) && it.memory().0 == State::Searching(part));
        [Subgroup::LL, Subgroup::LU, Subgroup::UL, Subgroup::UU].into_iter().all(|part| beside(part) > 0)
            && !all.is_with(robot, 1)
    };
    (all.count(is_searching) > 0).then(|| (all.count(has_missed) == 0).into())
}

fn with_robot_one(all: &Everyone<'_>) -> usize {
    all.count(|robot| all.is_with(robot, 1))
}
