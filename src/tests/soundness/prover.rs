//! Follows a plan without the stages that only look for counterexamples, so that every proof is attempted.

use crate::effort::{Halt, ShouldStop, Tally};
use crate::explore::{self, Doubt, End, Executor, Finding, Reductions, Stage, Task};
use crate::program::{Goal, Instance};
use std::sync::atomic::{AtomicU64, Ordering};

struct Prover<'a> {
    should_stop: ShouldStop<'a>,
    /// The label and the reductions of each line, unless it was given up.
    lines: Vec<Option<(String, Reductions)>>,
}

#[derive(Debug)]
pub struct Proof {
    pub labels: Vec<String>,
    pub reductions: Reductions,
}

/// `None` if the goal is violated, or not proved within `polls`.
pub fn prove(instance: &Instance, goal: &Goal, reductions: Reductions, polls: u64) -> Option<Proof> {
    // One thread, so that the budget ends at the same place in every run.
    prove_on(1, instance, goal, reductions, polls)
}

pub fn prove_on(threads: usize, instance: &Instance, goal: &Goal, reductions: Reductions, polls: u64) -> Option<Proof> {
    let spent = AtomicU64::new(0);
    let should_stop = || spent.fetch_add(1, Ordering::Relaxed) > polls;
    let mut prover = Prover { should_stop: &should_stop, lines: Vec::new() };
    let task = Task { instance, goal, reductions: Some(reductions), counts_memories: false };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    match pool.install(|| explore::decide(task, &should_stop, &mut prover)) {
        Ok(_) => {}
        Err(End::Counterexample(_) | End::Halted(Halt::Stopped)) => return None,
        Err(End::Undecided(_)) if instance.switches.fake_ids => return None,
        Err(End::Halted(halt)) => panic!("{halt:?}"),
        Err(End::Undecided(reason) | End::Failed(reason)) => panic!("{reason}"),
    }
    let (labels, used): (Vec<String>, Vec<Reductions>) = prover.lines.into_iter().flatten().unzip();
    Some(Proof { labels, reductions: used.into_iter().fold(Reductions::NONE, Reductions::union) })
}

impl Executor for Prover<'_> {
    fn run(&mut self, stage: &impl Stage) -> Result<Option<Doubt>, End> {
        self.lines.push(None);
        for class in stage.classes() {
            match stage.examine(&class, self.should_stop, &mut Tally::default()) {
                Ok(Finding::Clear) => {}
                Ok(Finding::Doubt(doubt)) => return Ok(Some(doubt)),
                Err(Halt::Gap(gap)) => return Ok(Some(Doubt::Needs(gap))),
                // A doubt makes the plan go on to its finer proofs, which must not succeed either.
                Ok(Finding::Counterexample(_))
                    if !["named", "literal"].iter().any(|last| stage.label().ends_with(last)) =>
                {
                    return Ok(Some(Doubt::Unconfirmed));
                }
                Ok(Finding::Counterexample(script)) => return Err(End::Counterexample(script)),
                Err(halt) => return Err(halt.into()),
            }
        }
        *self.lines.last_mut().unwrap() = Some((stage.label(), stage.reductions()));
        Ok(None)
    }

    fn derive<T>(
        &mut self,
        label: String,
        reductions: Reductions,
        work: impl FnOnce(&mut Tally) -> Result<T, Halt>,
    ) -> Result<T, End> {
        self.lines.push(Some((label, reductions)));
        Ok(work(&mut Tally::default())?)
    }

    fn relabel(&mut self, _label: String, _classes: usize) {}

    fn lines(&self) -> usize {
        self.lines.len()
    }

    fn seeks_counterexamples(&self) -> bool {
        false
    }

    fn give_up(&mut self, first: usize, _reason: &str) {
        self.lines[first..].fill(None);
    }
}
