//! Time-Opt-Ring-Dispersion (Section 4.2 of the paper).

use crate::{About, Action, Algorithm, Bound, Flag, IdSet, Lemma, Params, Phase, Robot, Shown, View, Way, Who};

const SETTLED: Flag = Flag::First;

/// Walks clockwise until no robot that it trusts claims the node. It stops trusting a robot that
/// it sees again after that robot claimed an earlier node.
#[derive(Clone, Copy, Debug)]
pub struct TimeOpt;

/// The memory of [`TimeOpt`]. The paper's M, the union of A\[1..\], is the robot's list.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TimeOptMemory {
    /// The paper's A\[0\].
    pub(crate) settled: bool,
    /// Whether the latest entry of A is non-empty. Only Lemma 1 reads it.
    wrote_entry: bool,
}

/// Steps 1 to 4 for an unsettled robot r.
///
/// Every ID that these steps test is on the node, so "in B" is the same as "in M".
fn settle_or_move(memory: &mut TimeOptMemory, view: &mut View<'_>) -> Action {
    // Step 1. `claimants` is G' ∪ S throughout, so S \ B is `claimants` \ M.
    let mut claimants = view.all(Who::anyone().showing(SETTLED, true));
    let taken = !view.has_listed(&claimants);

    // Step 2. Checks (a) and (b) together: s joins S if it suspects all of G' and all of S.
    let (me, unsettled) = (view.me(), Who::anyone().showing(SETTLED, false));
    let (mut remaining, mut lower_claimants) = (unsettled, IdSet::new());
    while let Some(s) = view.lowest(remaining.listing_all(&claimants)) {
        claimants.insert(s);
        lower_claimants.extend((s < me).then_some(s));
        remaining = unsettled.above(s);
    }

    // Step 3. Nobody reads a settled robot's M, so it is dropped.
    if !taken && view.has_listed(&lower_claimants) {
        *memory = TimeOptMemory { settled: true, wrote_entry: false };
        view.clear_list();
        return Action::stay().and_settle().because("no robot that it trusts claims this node");
    }

    // Step 4.
    memory.wrote_entry = !view.has_listed(&claimants);
    view.add_to_list(&claimants);
    let reason =
        if taken { "a robot that it trusts is settled here" } else { "a lower ID that it trusts settles here" };
    Action::go(Way::Clockwise).because(reason)
}

impl Algorithm for TimeOpt {
    type Memory = TimeOptMemory;

    fn about(&self) -> About {
        About::new("time-opt", "walk to a node that no trusted robot claims, in n rounds (Theorem 4)")
            .alias("Time-Opt-Ring-Dispersion")
            .exposes_flag(SETTLED, "settled")
            .exposes_list("suspects")
    }

    fn last_round(&self, params: &Params) -> usize {
        params.n()
    }

    fn step(&self, params: &Params, memory: &mut TimeOptMemory, view: &mut View<'_>) -> Action {
        let action = if memory.settled {
            Action::stay().because("it stays visible until round n")
        } else {
            settle_or_move(memory, view)
        };
        if memory.settled && view.round_is(params.n()) { action.and_terminate() } else { action }
    }

    fn shown(&self, memory: &TimeOptMemory) -> Shown {
        Shown::nothing().flag(SETTLED, memory.settled)
    }

    fn describe(&self, memory: &TimeOptMemory) -> String {
        if memory.settled { "settled" } else { "walking" }.to_owned()
    }

    fn phases(&self, _params: &Params) -> Vec<Phase> {
        vec![Phase::new("dispersion", 1)]
    }

    fn lemmas(&self, params: &Params) -> Vec<Lemma<TimeOptMemory>> {
        type Honest<'a> = Robot<'a, TimeOptMemory>;
        let blacklist = Lemma::pairs("blacklist-is-byzantine", Bound::True, |_, r: &Honest<'_>, s| {
            r.list().contains(s.id()).then(|| (!r.is_with(s)).into())
        });
        let progress = Lemma::each("records-a-new-id", Bound::True, |_, r: &Honest<'_>| {
            (!r.is_settled()).then(|| r.memory().wrote_entry.into())
        });
        vec![
            blacklist
                .after_rounds(0..=params.n() - 1)
                .stating("no honest robot meets an honest robot that it has recorded"),
            progress
                .after_rounds(1..=params.n())
                .stating("a robot that does not settle records an ID that it still trusted"),
        ]
    }
}
