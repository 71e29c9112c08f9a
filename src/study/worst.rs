//! The worst case of one instance: the latest round in which a robot settles or terminates, or a lemma's extreme.

use super::extreme::{Extreme, Gauge, Witness};
use super::probe::{Machines, measure_status, probe};
use crate::model::{Bound, Measured, MemoryRef, Scene, Shown, Unseen};
use crate::program::{Goal, Instance, Machine, Turn};
use crate::question::Runner;
use crate::ring::{Dir, IdSet, Oracle};
use crate::verdict::Trust;

#[derive(Clone, Copy)]
pub(crate) enum Quantity<'a> {
    Settling,
    Terminating,
    Lemma(&'a str),
}

/// A quantity of one instance, ready to be measured.
pub(crate) struct WorstCase<'a> {
    instance: &'a Instance,
    /// The instance to search, which has the same runs.
    searched: Instance,
    goal: Goal,
    is_a_time: bool,
}

impl<'a> WorstCase<'a> {
    pub fn new(instance: &'a Instance, quantity: Quantity<'_>) -> Result<WorstCase<'a>, String> {
        let unbounded = Bound::AtMost(f64::INFINITY);
        let (searched, goal) = match quantity {
            Quantity::Settling => probe(instance, Settling(instance.clone()), "settling", unbounded),
            Quantity::Terminating => (instance.clone(), Goal::rounds(instance, unbounded)),
            Quantity::Lemma(name) => (instance.clone(), Goal::lemma(instance, name, None)?),
        };
        if let Goal::Lemma(_, lemma) = &goal
            && lemma.bound == Bound::True
        {
            return Err(format!(
                "the lemma `{}` is true or false, and has no extreme; use `check --lemma`",
                lemma.name
            ));
        }
        let is_a_time = matches!(quantity, Quantity::Settling) || goal.is_about_rounds(&searched);
        Ok(WorstCase { instance, searched, goal, is_a_time })
    }

    /// For a lemma, its name and its own bound.
    pub fn lemma(&self) -> (&'static str, Bound) {
        let Goal::Lemma(_, lemma) = &self.goal else { unreachable!("every quantity is a lemma's") };
        (lemma.name, lemma.bound)
    }

    pub fn measure(&self, runner: &Runner) -> Result<(Extreme, Trust), String> {
        let (extreme, trust) = Gauge { runner, instance: &self.searched, goal: &self.goal }.measure()?;
        Ok(match extreme {
            Extreme::Reached(witness) if !self.is_a_time || witness.value <= self.instance.last_round => {
                (Extreme::Reached(self.of_the_algorithm(witness)), trust)
            }
            Extreme::Reached(witness) | Extreme::Endless(witness) => {
                (Extreme::Endless(self.of_the_algorithm(witness)), Trust::NotNeeded)
            }
            open => (open, trust),
        })
    }

    /// A time is witnessed by a robot that is not done a round before it. What the adversary does from then on is
    /// dropped, so that no crash takes that robot away.
    fn of_the_algorithm(&self, mut witness: Witness) -> Witness {
        witness.run.instance = self.instance.clone();
        witness.run.rounds.truncate(witness.round);
        witness
    }
}

/// The algorithm's own machine. Its quantity is the next round, for each robot that has not settled.
struct Settling<T>(T);

impl Machines for Settling<Instance> {
    fn machine(&self) -> Box<dyn Machine + '_> {
        Box::new(Settling(self.0.machine()))
    }
}

impl Machine for Settling<Box<dyn Machine + '_>> {
    fn measure(&self, _lemma: usize, scene: &Scene) -> Result<Measured, Unseen> {
        Ok(measure_status(scene, |status| (!status.settled).then_some(scene.round + 1)))
    }

    fn step(
        &mut self,
        memory: MemoryRef,
        sense: Dir,
        oracle: &mut dyn Oracle,
        log: Option<&mut Vec<String>>,
    ) -> Result<Turn, String> {
        self.0.step(memory, sense, oracle, log)
    }

    fn keep_only(&mut self, memory: MemoryRef, fields: u64) -> MemoryRef {
        self.0.keep_only(memory, fields)
    }

    fn shown(&self, memory: MemoryRef) -> &Shown {
        self.0.shown(memory)
    }

    fn list(&self, memory: MemoryRef) -> &IdSet {
        self.0.list(memory)
    }

    fn describe(&self, memory: MemoryRef) -> String {
        self.0.describe(memory)
    }

    fn memories(&self) -> Vec<String> {
        self.0.memories()
    }
}
