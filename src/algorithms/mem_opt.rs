//! Mem-Opt-Ring-Dispersion and its two corollaries (Section 4.1 of the paper).

use super::{Rooted, RootedMemory};
use crate::{About, Action, Algorithm, Bound, Lemma, Params, Phase, Shown, View, Way, Who};

/// Gathers in stages of n rounds, robot i leading stage i, and then runs [`Rooted`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum MemOpt {
    /// n stages (Theorem 3).
    Plain,
    /// f+1 stages (Corollary 1).
    KnownF,
    /// U stages, for IDs from 1..U (Corollary 2).
    IdBound,
}

/// The memory of [`MemOpt`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct MemOptMemory(pub(crate) State);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum State {
    #[default]
    Waiting,
    Going(Way),
    Dispersing(RootedMemory),
}

impl MemOpt {
    fn stages(self, params: &Params) -> usize {
        match self {
            MemOpt::Plain => params.n(),
            MemOpt::KnownF => params.f() + 1,
            MemOpt::IdBound => params.id_bound(),
        }
    }

    fn gathering_rounds(self, params: &Params) -> usize {
        self.stages(params) * params.n()
    }
}

/// One round of stage `stage`.
fn gather(stage: usize, state: &mut State, view: &mut View<'_>) -> Action {
    if view.my_id_in(stage..=stage) {
        return Action::go(Way::Clockwise).because("it leads this stage");
    }
    if *state == State::Waiting {
        let leader = Who::anyone().numbered(stage..=stage);
        let ways = [Way::Clockwise, Way::CounterClockwise];
        if let Some(way) = ways.into_iter().find(|&way| view.lowest(leader.heading(way)).is_some()) {
            *state = State::Going(way);
        }
    }
    match *state {
        State::Going(way) => Action::go(way).because("it keeps the heading that this stage's leader showed"),
        _ => Action::stay().because("it waits for this stage's leader"),
    }
}

impl Algorithm for MemOpt {
    type Memory = MemOptMemory;

    fn about(&self) -> About {
        let about = match self {
            MemOpt::Plain => About::new("mem-opt", "gather in n stages, then disperse (Theorem 3)")
                .alias("Mem-Opt-Ring-Dispersion")
                .ids_one_to_n(),
            MemOpt::KnownF => About::new("mem-opt-known-f", "mem-opt with f+1 stages (Corollary 1)").ids_one_to_n(),
            MemOpt::IdBound => {
                About::new("mem-opt-id-bound", "mem-opt with U stages, for IDs in 1..U (Corollary 2)").ids_up_to_bound()
            }
        };
        about.exposes_heading("heading")
    }

    fn last_round(&self, params: &Params) -> usize {
        self.gathering_rounds(params) + params.n() - 1
    }

    fn step(&self, params: &Params, MemOptMemory(state): &mut MemOptMemory, view: &mut View<'_>) -> Action {
        if let State::Dispersing(rooted) = state {
            return Rooted.step(params, rooted, view);
        }
        let round = view.round();
        let action = gather(round.div_ceil(params.n()), state, view);
        if round == self.gathering_rounds(params) {
            *state = State::Dispersing(RootedMemory::default());
        } else if round.is_multiple_of(params.n()) {
            *state = State::Waiting;
        }
        action
    }

    fn shown(&self, _memory: &MemOptMemory) -> Shown {
        Shown::nothing().heading(Way::Clockwise)
    }

    fn describe(&self, MemOptMemory(state): &MemOptMemory) -> String {
        match state {
            State::Waiting => "no heading read".to_owned(),
            State::Going(_) => "going the leader's way".to_owned(),
            State::Dispersing(rooted) => Rooted.describe(rooted),
        }
    }

    fn phases(&self, params: &Params) -> Vec<Phase> {
        let stages = (1..=self.stages(params)).map(|i| Phase::new(format!("stage {i}"), (i - 1) * params.n() + 1));
        stages.chain([Phase::new("dispersion", self.gathering_rounds(params) + 1)]).collect()
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<MemOptMemory>> {
        let n = params.n();
        let rounds = n..=self.gathering_rounds(params);
        let gathers = Lemma::pairs("honest-stage-gathers", Bound::True, move |round, leader, other| {
            (round == leader.number() * n).then(|| leader.is_with(other).into())
        });
        let stays = Lemma::pairs("stays-gathered", Bound::True, move |round, leader, other| {
            (round > leader.number() * n).then(|| leader.is_with(other).into())
        });
        vec![
            gathers.after_rounds(rounds.clone()).stating("a stage with an honest leader gathers all honest robots"),
            stays.after_rounds(rounds).stating("after an honest leader's stage, the honest robots stay gathered"),
        ]
    }
}
