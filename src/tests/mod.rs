//! Tests of whole verdicts that need algorithms which the binary does not have.

mod agreement;
mod certificates;
mod concrete;
mod declarations;
mod edits;
mod faults;
#[cfg(feature = "scripts")]
mod id_order;
#[cfg(feature = "scripts")]
mod kept_sets;
mod lemmas;
mod lists;
#[cfg(feature = "scripts")]
mod near_misses;
mod simulator;
mod soundness;
#[cfg(feature = "scripts")]
mod twins;
mod variety;
mod views;

use crate::explore::{Reduction, Reductions};
use crate::model::Algorithm;
use crate::program::{Goal, Instance, Request};
use crate::question::{Answer, Limits, Question, Runner};
use std::sync::{Arc, LazyLock};

/// The checker would refuse a wrong "holds" of the engine, and so hide it from these tests.
static RUNNER: LazyLock<Runner> =
    LazyLock::new(|| Runner::new(Limits { no_certify: true, ..Limits::default() }).unwrap());

/// Without random runs, a violation has to come out of the search itself.
fn searching_only() -> Option<Reductions> {
    Some(Reductions::ALL.without(Reduction::Sampling))
}

fn instance(algorithm: impl Algorithm, n: usize, f: usize) -> Instance {
    Instance::new(Arc::new(algorithm), &Request { n, f: Some(f), ..Request::default() }).unwrap()
}

#[cfg(feature = "scripts")]
fn script(text: String) -> Arc<dyn crate::program::Program> {
    let source = crate::model::Source { main: "test.star".to_owned(), files: [("test.star".to_owned(), text)].into() };
    Arc::new(ringcheck_script::build(source, None).unwrap())
}

/// The answer, after checking that its counterexample replays as reported.
fn decide(instance: &Instance, goal: &Goal, reductions: Option<Reductions>) -> Answer {
    let question = Question { reductions, ..Question::new(instance.clone(), goal.clone()).unwrap() };
    let answer = RUNNER.decide(&question, None).unwrap();
    if let Some((schedule, breach)) = &answer.counterexample {
        assert_eq!(schedule.breach(goal), Ok(Some(*breach)));
        assert!(schedule.robots.iter().filter(|robot| robot.byzantine).count() <= instance.faulty());
    }
    answer
}
