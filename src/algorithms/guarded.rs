//! Dispersion in 11n+3 rounds for every n ≥ 3f+2. It is not in the paper; proofs/guarded.md proves it.

use super::{Rooted, RootedMemory};
use crate::{About, Action, Algorithm, Bound, Flag, Lemma, Params, Phase, Shown, Snapshot, View, Way, Who};
use std::ops::RangeInclusive;

const MEMBER: Flag = Flag::First;
const STAGES: usize = 5;
const PASSES: usize = 4;
const TEAMS: usize = 9;

/// Merges into few groups, hunts robot 1 until most robots are with it, calls the rest there, and runs [`Rooted`].
#[derive(Clone, Copy, Debug)]
pub struct Guarded;

/// The memory of [`Guarded`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct GuardedMemory(State);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum State {
    #[default]
    Merging,
    Hunting {
        team: usize,
    },
    Member,
    Straggler,
    Dispersing(RootedMemory),
}

enum Role {
    Guard,
    Front,
    Back,
}

/// The teams are the points of the plane modulo 3, and a pass sorts them by the lines of one direction.
/// Three points span at most three of the four directions, so some pass gives them three different roles.
fn role(pass: usize, team: usize) -> Role {
    let (x, y) = (team % 3, team / 3);
    match [x, x + y, x + 2 * y, y][pass] % 3 {
        0 => Role::Guard,
        1 => Role::Front,
        _ => Role::Back,
    }
}

/// The most leaders in one stage: a fifth of the robots 1..=f+1, rounded up.
fn leaders_per_stage(f: usize) -> usize {
    f / STAGES + 1
}

/// The least n from which the algorithm holds. For f ≥ 1 it is at most 3f+2.
fn threshold(f: usize) -> usize {
    2 * f + 1 + 2 * ((2 * f).saturating_sub(1) / (TEAMS - 2) + leaders_per_stage(f))
}

fn stage_rounds(n: usize, stage: usize) -> RangeInclusive<usize> {
    stage * n + 1..=(stage + 1) * n
}

fn pass_rounds(n: usize, pass: usize) -> RangeInclusive<usize> {
    merge_end(n) + pass * (n + 1) + 1..=merge_end(n) + (pass + 1) * (n + 1)
}

fn merge_end(n: usize) -> usize {
    STAGES * n
}

fn hunt_end(n: usize) -> usize {
    merge_end(n) + PASSES * (n + 1)
}

fn rally_end(n: usize) -> usize {
    hunt_end(n) + n
}

/// The leaders of this stage walk the ring, and every other robot follows the lowest of them on its node.
fn merge(f: usize, stage: usize, view: &mut View<'_>) -> Action {
    let size = leaders_per_stage(f);
    let leaders = stage * size + 1..=((stage + 1) * size).min(f + 1);
    if leaders.is_empty() {
        return Action::stay().because("this stage has no leader");
    }
    if view.my_id_in(leaders.clone()) {
        return Action::go(Way::Clockwise).because("it leads this stage");
    }
    match view.lowest(Who::anyone().numbered(leaders)) {
        Some(leader) => Action::follow(leader).because("it follows the lowest leader here"),
        None => Action::stay().because("it waits for a leader"),
    }
}

/// Two thirds of a group go round the ring one node apart, and drive robot 1 towards the third that guards its node.
fn hunt(n: usize, pass: usize, state: &mut State, view: &mut View<'_>) -> Action {
    if view.my_id_in(1..=1) {
        *state = State::Member;
        return Action::stay().because("robot 1 stays");
    }
    if let Some(robot_one) = view.find(1) {
        *state = State::Member;
        return Action::follow(robot_one).because("it follows robot 1");
    }
    if *state == State::Merging {
        view.reset_sense();
        *state = State::Hunting { team: view.rank() % TEAMS };
    }
    let State::Hunting { team } = *state else {
        return Action::stay().because("it has lost robot 1");
    };
    let rounds = pass_rounds(n, pass);
    match role(pass, team) {
        Role::Guard => Action::stay().because("it guards its group's node"),
        Role::Front if view.round_is(*rounds.end()) => Action::stay().because("it is back on its group's node"),
        Role::Back if view.round_is(*rounds.start()) => Action::stay().because("it lets the front go first"),
        Role::Front | Role::Back => Action::go(Way::Clockwise).because("it hunts robot 1"),
    }
}

/// Members stay, and the others walk until they find more members than there are Byzantine robots.
fn rally(f: usize, state: &mut State, view: &mut View<'_>) -> Action {
    if *state == State::Member || view.count(Who::anyone().showing(MEMBER, true)) > f {
        *state = State::Member;
        Action::stay().because("members stay")
    } else {
        *state = State::Straggler;
        Action::go(Way::Clockwise).because("it looks for a quorum of members")
    }
}

impl Algorithm for Guarded {
    type Memory = GuardedMemory;

    fn about(&self) -> About {
        About::new("guarded", "merge, hunt robot 1, rally there and disperse, for n >= 3f+2 (not in the paper)")
            .ids_one_to_n()
            .exposes_flag(MEMBER, "member")
    }

    fn last_round(&self, params: &Params) -> usize {
        rally_end(params.n()) + params.n() - 1
    }

    fn claimed_f(&self, n: usize) -> usize {
        (1..n).take_while(|&f| threshold(f) <= n).count()
    }

    fn step(&self, params: &Params, GuardedMemory(state): &mut GuardedMemory, view: &mut View<'_>) -> Action {
        let (n, f) = (params.n(), params.f());
        if let State::Dispersing(rooted) = state {
            Rooted.step(params, rooted, view)
        } else if let Some(stage) = (0..STAGES).find(|&stage| view.round_in(stage_rounds(n, stage))) {
            merge(f, stage, view)
        } else if let Some(pass) = (0..PASSES).find(|&pass| view.round_in(pass_rounds(n, pass))) {
            hunt(n, pass, state, view)
        } else {
            let action = rally(f, state, view);
            if view.round_is(rally_end(n)) {
                *state = State::Dispersing(RootedMemory::default());
            }
            action
        }
    }

    fn shown(&self, GuardedMemory(state): &GuardedMemory) -> Shown {
        Shown::nothing().flag(MEMBER, *state == State::Member)
    }

    fn describe(&self, GuardedMemory(state): &GuardedMemory) -> String {
        match state {
            State::Merging => "merging".to_owned(),
            State::Hunting { team } => format!("team {team}"),
            State::Member => "member".to_owned(),
            State::Straggler => "straggler".to_owned(),
            State::Dispersing(rooted) => Rooted.describe(rooted),
        }
    }

    fn phases(&self, params: &Params) -> Vec<Phase> {
        let n = params.n();
        let stages = (0..STAGES).map(|it| Phase::new(format!("stage {}", it + 1), *stage_rounds(n, it).start()));
        let passes = (0..PASSES).map(|it| Phase::new(format!("pass {}", it + 1), *pass_rounds(n, it).start()));
        let rest = [Phase::new("rally", hunt_end(n) + 1), Phase::new("dispersion", rally_end(n) + 1)];
        stages.chain(passes).chain(rest).collect()
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<GuardedMemory>> {
        let (n, f) = (params.n(), params.f());
        let after = |round: usize| round..=round;
        let members = |all: &Snapshot<'_, GuardedMemory>| Some(all.count(|it| it.memory().0 == State::Member));
        vec![
            Lemma::everyone("groups", Bound::AtMost(leaders_per_stage(f) as f64), |all| Some(all.occupied_nodes()))
                .after_rounds(after(merge_end(n)))
                .stating("after round 5n the honest robots are on at most floor(f/5)+1 nodes"),
            Lemma::everyone("members", Bound::AtLeast(f as f64 + 1.0), members)
                .after_rounds(after(hunt_end(n)))
                .stating("after round 9n+4 at least f+1 honest robots are members"),
            Lemma::pairs("gathered", Bound::True, |_, first, second| Some(first.is_with(second).into()))
                .after_rounds(after(rally_end(n)))
                .stating("all honest robots are gathered after round 10n+4"),
        ]
    }
}
