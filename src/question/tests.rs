//! What the paper's algorithms cannot show: a step that panics, and a cut that is false.

use super::{Limits, Question, Runner};
use crate::algorithms::{Rooted, RootedMemory};
use crate::catalog::Catalog;
use crate::explore::{Reduction, Reductions};
use crate::program::{Goal, Request};
use crate::verdict::{Report, Shard, Verdict, merge};
use crate::{About, Action, Algorithm, Cut, Params, View};
use std::time::Duration;

fn decide(algorithm: impl Algorithm, n: usize, reductions: Reductions, shard: Option<Shard>) -> Report {
    let (name, mut catalog) = (algorithm.about().name, Catalog::default());
    catalog.add(algorithm);
    let instance = catalog.instance(&Request { algorithm: name.to_owned(), n, ..Request::default() }).unwrap();
    let question = Question::new(instance, Goal::all_properties()).unwrap();
    let runner =
        Runner::new(Limits { threads: Some(2), time: Some(Duration::from_secs(60)), ..Limits::default() }).unwrap();
    let report = runner.decide(&Question { reductions: Some(reductions), shard, ..question }, None).unwrap().report;
    assert_eq!(runner.ended(), None, "the search went on until the time limit");
    report
}

/// [`Rooted`], but it panics in a crowd of four.
struct Panics;

impl Algorithm for Panics {
    type Memory = RootedMemory;

    fn about(&self) -> About {
        Rooted.about()
    }

    fn last_round(&self, params: &Params) -> usize {
        Rooted.last_round(params)
    }

    fn step(&self, params: &Params, memory: &mut RootedMemory, view: &mut View<'_>) -> Action {
        assert!(view.count(crate::Who::anyone()) != 4, "a slip of the author");
        Rooted.step(params, memory, view)
    }
}

#[test]
fn a_panic_in_a_step_is_incomplete() {
    for reductions in [Reductions::ALL, Reductions::ALL.without(Reduction::Sampling)] {
        let report = decide(Panics, 6, reductions, None);
        assert_eq!(report.verdict, Verdict::Incomplete);
        assert_eq!(report.reason.as_deref(), Some("the search panicked: a slip of the author"), "{report}");
    }
}

/// Waits a round and then runs [`Rooted`], falsely declaring that waiting has gathered the robots.
struct FalseCut;

impl Algorithm for FalseCut {
    type Memory = RootedMemory;

    fn about(&self) -> About {
        About::new("false-cut", "")
    }

    fn last_round(&self, params: &Params) -> usize {
        params.n()
    }

    fn step(&self, params: &Params, memory: &mut RootedMemory, view: &mut View<'_>) -> Action {
        if view.round_is(1) { Action::stay() } else { Rooted.step(params, memory, view) }
    }

    fn cuts(&self, _params: &Params) -> Vec<Cut<RootedMemory>> {
        vec![Cut::gathered(1, RootedMemory::default())]
    }
}

/// Each shard searches the whole of a brief stage, and only the first counts it.
#[test]
fn shards_agree_on_a_brief_stage_and_believe_no_cut() {
    let reductions = Reductions::ALL.without(Reduction::Sampling).without(Reduction::Focus);
    let shards = || (0..5).map(|index| Some(Shard { index, count: 5 }));
    assert!(shards().all(|shard| decide(FalseCut, 4, reductions, shard).verdict == Verdict::Violated));
    let reports = shards().enumerate().map(|(index, shard)| {
        let mut report = decide(Rooted, 4, reductions, shard);
        report.sizes = Some((4, 4));
        report.checksum = Some(report.digest());
        (index.to_string(), report)
    });
    let (merged, whole) = (merge(reports.collect()).unwrap().reports.remove(0), decide(Rooted, 4, reductions, None));
    assert_eq!((merged.verdict, merged.states), (Verdict::Holds, whole.states));
    assert!(whole.stages.last().unwrap().stage.ends_with("briefly"));
}
