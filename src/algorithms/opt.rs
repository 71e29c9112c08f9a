//! Opt-Ring-Dispersion (Section 3 of the paper).

pub(crate) use super::opt_memory::{State, Subgroup};
use super::{OptMemory, Rooted, RootedMemory, opt_lemmas};
use crate::{About, Action, Algorithm, Flag, Lemma, Params, Phase, Shown, View, Way, Who};

const MEMBER: Flag = Flag::First;

/// Gathers in three sub-phases around robot 1, and then runs [`Rooted`].
#[derive(Clone, Copy, Debug)]
pub struct Opt;

/// Rounds 1..n: leaders walk the ring, and every other robot follows the first that it meets.
fn sub_phase_1(params: &Params, state: &mut State, view: &mut View<'_>) -> Action {
    let leaders = 1..=params.f() + 1;
    if view.my_id_in(leaders.clone()) {
        return Action::go(Way::Clockwise).because("it is a leader");
    }
    if *state == State::Start
        && let Some(leader) = view.pick(Who::anyone().numbered(leaders))
    {
        *state = State::Following(leader);
    }
    match *state {
        State::Following(leader) => Action::follow(leader).because("it follows its leader"),
        _ => Action::stay().because("it waits for a leader"),
    }
}

/// Rounds n+1..2n+1: each group of four or more splits, and searches for robot 1 both ways.
fn sub_phase_2(params: &Params, state: &mut State, view: &mut View<'_>) -> Action {
    let n = params.n();
    if *state == State::Grouped {
        view.reset_sense();
    }
    if view.my_id_in(1..=1) {
        *state = State::WithRobotOne;
        return Action::stay().because("robot 1 stays");
    }
    let looks_out = *state != State::SmallGroup || params.option("small-groups") == "follow";
    if looks_out && let Some(robot_one) = view.find(1) {
        *state = State::WithRobotOne;
        return Action::follow(robot_one).because("it follows robot 1");
    }
    if *state == State::Grouped {
        let size = view.count(Who::anyone());
        *state = if size < 4 { State::SmallGroup } else { State::Searching(subgroup(size, view.rank())) };
    }
    let (way, rounds) = match *state {
        State::Searching(Subgroup::LU) => (Way::Clockwise, n + 1..=2 * n),
        State::Searching(Subgroup::LL) => (Way::Clockwise, n + 2..=2 * n + 1),
        State::Searching(Subgroup::UU) => (Way::CounterClockwise, n + 1..=2 * n),
        State::Searching(Subgroup::UL) => (Way::CounterClockwise, n + 2..=2 * n + 1),
        _ => return Action::stay().because("its group has fewer than four robots"),
    };
    if view.round_in(rounds) {
        Action::go(way).because("it searches for robot 1")
    } else {
        Action::stay().because("its subgroup rests in this round")
    }
}

/// The subgroup of the robot with `rank` lower IDs in a group of `size`.
fn subgroup(size: usize, rank: usize) -> Subgroup {
    let lower = size / 2;
    match rank {
        _ if rank < lower / 2 => Subgroup::LL,
        _ if rank < lower => Subgroup::LU,
        _ if rank < lower + (size - lower) / 2 => Subgroup::UL,
        _ => Subgroup::UU,
    }
}

/// Rounds 2n+2..3n+1: the robots with robot 1 sweep the ring, and the others join a quorum of them.
fn sub_phase_3(params: &Params, state: &mut State, view: &mut View<'_>) -> Action {
    if view.round_is(2 * params.n() + 2) {
        *state = if view.find(1).is_some() { State::Member } else { State::Waiting };
        if *state == State::Member && params.option("sweep-sense") == "reset" {
            view.reset_sense();
        }
    }
    if *state == State::Waiting
        && let Some(way) = way_of_quorum(params, view)
    {
        *state = State::Joined(way);
    }
    match *state {
        State::Member => Action::go(Way::Clockwise).because("members sweep the ring"),
        State::Joined(way) => Action::go(way).because("it goes the way that most of the quorum went"),
        _ => Action::stay().because("it waits for a quorum of members"),
    }
}

fn way_of_quorum(params: &Params, view: &mut View<'_>) -> Option<Way> {
    let members = Who::anyone().showing(MEMBER, true);
    let a = view.count(members.arrived_going(Way::Clockwise));
    let b = view.count(members.arrived_going(Way::CounterClockwise));
    let counted = if params.option("quorum") == "total" { a + b } else { a.max(b) };
    if counted < params.f() + 1 {
        None
    } else if a != b {
        Some(if a > b { Way::Clockwise } else { Way::CounterClockwise })
    } else {
        (params.option("tie") == "adversary").then(|| view.pick_way())
    }
}

impl Algorithm for Opt {
    type Memory = OptMemory;

    fn about(&self) -> About {
        About::new("opt", "gather around robot 1 in 3n+1 rounds, then disperse (Theorem 2)")
            .alias("Opt-Ring-Dispersion")
            .ids_one_to_n()
            .exposes_flag(MEMBER, "member")
            .option("sweep-sense", &["own", "reset"], "whether members reset their sense in round 2n+2")
            .option("quorum", &["total", "per-port"], "a quorum is a+b >= f+1, or max(a, b) >= f+1")
            .option("tie", &["adversary", "wait"], "with a quorum and a = b: go either way, or keep waiting")
            .option("small-groups", &["stay", "follow"], "whether a group under four follows a passing robot 1")
    }

    fn last_round(&self, params: &Params) -> usize {
        4 * params.n() + 1
    }

    fn claimed_f(&self, n: usize) -> usize {
        n.saturating_sub(4) / 17
    }

    fn step(&self, params: &Params, OptMemory(state): &mut OptMemory, view: &mut View<'_>) -> Action {
        let n = params.n();
        if let State::Dispersing(rooted) = state {
            Rooted.step(params, rooted, view)
        } else if view.round_in(1..=n) {
            let action = sub_phase_1(params, state, view);
            if view.round_is(n) {
                *state = State::Grouped;
            }
            action
        } else if view.round_in(n + 1..=2 * n + 1) {
            sub_phase_2(params, state, view)
        } else {
            let action = sub_phase_3(params, state, view);
            if view.round_is(3 * n + 1) {
                *state = State::Dispersing(RootedMemory::default());
            }
            action
        }
    }

    fn shown(&self, OptMemory(state): &OptMemory) -> Shown {
        Shown::nothing().flag(MEMBER, *state == State::Member)
    }

    fn describe(&self, OptMemory(state): &OptMemory) -> String {
        match state {
            State::Start => "following nobody".to_owned(),
            State::Following(leader) => format!("following leader {leader}"),
            State::Grouped => "grouped".to_owned(),
            State::WithRobotOne => "with robot 1".to_owned(),
            State::SmallGroup => "in a group under four".to_owned(),
            State::Searching(subgroup) => format!("subgroup {subgroup:?}"),
            State::Member => "member".to_owned(),
            State::Waiting => "waiting for a quorum".to_owned(),
            State::Joined(_) => "joined a quorum".to_owned(),
            State::Dispersing(rooted) => Rooted.describe(rooted),
        }
    }

    fn phases(&self, params: &Params) -> Vec<Phase> {
        let n = params.n();
        vec![
            Phase::new("sub-phase 1", 1),
            Phase::new("sub-phase 2", n + 1),
            Phase::new("sub-phase 3", 2 * n + 2),
            Phase::new("dispersion", 3 * n + 2),
        ]
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<OptMemory>> {
        opt_lemmas::steps_of_theorem_2(params)
    }
}
