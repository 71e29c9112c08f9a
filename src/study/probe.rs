//! Asking the engine about something that is no lemma of the algorithm.

use crate::model::{About, Bound, LemmaInfo, Measured, Params, Phase, Scene, Scope, Span, Status};
use crate::program::{Goal, Instance, Machine, Program};
use std::sync::Arc;

/// Makes the machines of a probe. Their `measure` gives the probe's quantity, whatever the lemma's index.
pub(super) trait Machines: Send + Sync + 'static {
    fn machine(&self) -> Box<dyn Machine + '_>;
}

/// A program that runs `machines`, and has one lemma about each robot in every round.
struct Probe<M> {
    /// Gives all but the machines and the lemma.
    frame: Instance,
    machines: M,
    lemma: LemmaInfo,
}

/// An instance with the runs of `frame` and the steps of `machines`, and the goal that bounds their quantity.
pub(super) fn probe(frame: &Instance, machines: impl Machines, name: &'static str, bound: Bound) -> (Instance, Goal) {
    let lemma = LemmaInfo { name, statement: name, rounds: 0..=frame.last_round, bound, scope: Scope::Each };
    let program = Arc::new(Probe { frame: frame.clone(), machines, lemma: lemma.clone() });
    (Instance { program, ..frame.clone() }, Goal::Lemma(0, lemma))
}

/// A quantity that reads only a robot's status. Every search knows that, while it may blur memories and IDs.
pub(super) fn measure_status(scene: &Scene, quantity: impl Fn(Status) -> Option<usize>) -> Measured {
    let spans = scene.honest.iter().map(|robot| quantity(robot.status).map(|it| Span { least: it, greatest: it }));
    Measured::Values(spans.fold(None, Span::join))
}

impl<M: Machines> Program for Probe<M> {
    fn about(&self) -> About {
        self.frame.about.clone()
    }

    fn is_built_in(&self) -> bool {
        false
    }

    fn last_round(&self, _params: &Params) -> usize {
        self.frame.last_round
    }

    fn claimed_f(&self, n: usize) -> usize {
        self.frame.program.claimed_f(n)
    }

    fn phases(&self, params: &Params) -> Vec<Phase> {
        self.frame.program.phases(params)
    }

    fn named_ids(&self, params: &Params, round: usize) -> usize {
        self.frame.program.named_ids(params, round)
    }

    fn cuts(&self, params: &Params) -> Vec<usize> {
        self.frame.program.cuts(params)
    }

    /// Every program's list ends with the two forms of `rounds`. Nobody asks a probe for them, so copies hold their places.
    fn lemmas(&self, _params: &Params) -> Vec<LemmaInfo> {
        vec![self.lemma.clone(); 3]
    }

    fn machine<'a>(&'a self, params: &'a Params) -> Box<dyn Machine + 'a> {
        assert_eq!(*params, self.frame.params, "a probe is made for one instance");
        self.machines.machine()
    }
}
