//! The paper's algorithms with one fault each. Every one wraps the real code.

use super::mem_opt::State as MemOptState;
use super::opt::{State as OptState, Subgroup};
use super::{MemOpt, MemOptMemory, Opt, OptMemory, Rooted, RootedMemory, TimeOpt, TimeOptMemory};
use crate::{About, Action, Algorithm, Cut, Lemma, Params, Shown, View, Way};

type Step<A> = fn(&A, &Params, &mut <A as Algorithm>::Memory, &mut View<'_>) -> Action;
type Cuts<A> = fn(&A, &Params) -> Vec<Cut<<A as Algorithm>::Memory>>;

/// `base` with some of its parts replaced.
pub(crate) struct Edited<A: Algorithm> {
    pub base: A,
    pub params: fn(&Params) -> Params,
    pub about: fn(&A) -> About,
    pub step: Step<A>,
    pub named_ids: fn(&A, &Params, usize) -> usize,
    pub cuts: Cuts<A>,
}

pub(crate) fn unedited<A: Algorithm>(base: A) -> Edited<A> {
    Edited { base, params: Params::clone, about: A::about, step: A::step, named_ids: A::named_ids, cuts: A::cuts }
}

impl<A: Algorithm> Algorithm for Edited<A> {
    type Memory = A::Memory;

    fn about(&self) -> About {
        (self.about)(&self.base)
    }

    fn last_round(&self, params: &Params) -> usize {
        self.base.last_round(&(self.params)(params))
    }

    fn step(&self, params: &Params, memory: &mut A::Memory, view: &mut View<'_>) -> Action {
        (self.step)(&self.base, &(self.params)(params), memory, view)
    }

    fn shown(&self, memory: &A::Memory) -> Shown {
        self.base.shown(memory)
    }

    fn named_ids(&self, params: &Params, round: usize) -> usize {
        (self.named_ids)(&self.base, &(self.params)(params), round)
    }

    fn cuts(&self, params: &Params) -> Vec<Cut<A::Memory>> {
        (self.cuts)(&self.base, &(self.params)(params))
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<A::Memory>> {
        self.base.lemmas(&(self.params)(params))
    }
}

fn with_step<A: Algorithm>(base: A, step: Step<A>) -> Edited<A> {
    Edited { step, ..unedited(base) }
}

pub(crate) fn time_opt_without_blacklist() -> Edited<TimeOpt> {
    with_step(TimeOpt, |base, params, memory: &mut TimeOptMemory, view| {
        let action = base.step(params, memory, view);
        view.clear_list();
        action
    })
}

pub(crate) fn time_opt_terminating_on_settling() -> Edited<TimeOpt> {
    with_step(TimeOpt, |base, params, memory: &mut TimeOptMemory, view| {
        let action = base.step(params, memory, view);
        if memory.settled { action.and_terminate() } else { action }
    })
}

pub(crate) fn mem_opt_without_reset() -> Edited<MemOpt> {
    with_step(MemOpt::Plain, |base, params, memory: &mut MemOptMemory, view| {
        if let MemOptState::Dispersing(RootedMemory { moves_left: uncounted @ None }) = &mut memory.0 {
            *uncounted = Some(view.rank());
        }
        base.step(params, memory, view)
    })
}

pub(crate) fn mem_opt_with_only_f_stages() -> Edited<MemOpt> {
    Edited { params: |params| params.with_f(params.f() - 1), ..unedited(MemOpt::KnownF) }
}

pub(crate) fn rooted_never_settling() -> Edited<Rooted> {
    with_step(Rooted, |_, _, _, _| Action::stay().and_terminate())
}

pub(crate) fn opt_with_quorum_f() -> Edited<Opt> {
    with_step(Opt, |base, params, memory, view| {
        let in_sub_phase_3 = view.round_in(2 * params.n() + 2..=3 * params.n() + 1);
        base.step(&params.with_f(params.f() - usize::from(in_sub_phase_3)), memory, view)
    })
}

/// LL and UL move with LU and UU from round n+1.
pub(crate) fn opt_without_waiting() -> Edited<Opt> {
    with_step(Opt, |base, params, memory: &mut OptMemory, view| {
        let action = base.step(params, memory, view);
        let (subgroup, way) = match memory.0 {
            OptState::Searching(Subgroup::LL) => (Subgroup::LU, Way::Clockwise),
            OptState::Searching(Subgroup::UL) => (Subgroup::UU, Way::CounterClockwise),
            _ => return action,
        };
        memory.0 = OptState::Searching(subgroup);
        Action::go(way)
    })
}

/// Robots use the sense that they had before the first cut.
pub(crate) fn opt_using_an_old_sense() -> Edited<Opt> {
    with_step(Opt, |base, params, memory: &mut OptMemory, view| {
        if memory.0 == OptState::Grouped {
            let _ = view.lower_port();
        }
        base.step(params, memory, view)
    })
}
