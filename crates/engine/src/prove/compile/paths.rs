//! A diagram from the runs of a step. They can be millions, so only the branch of the latest is kept open.

use super::partial::PartialArena;
use crate::checker::automaton::{Node, NodeRef, Question};
use crate::checker::base::{Interval, Refusal, ensure};
use crate::effort::Halt;
use std::mem::discriminant;

/// A question of the latest run.
struct Fork {
    question: Question,
    answer: Interval,
    /// Those of the earlier answers.
    arcs: Vec<(Interval, NodeRef)>,
}

#[derive(Default)]
pub(super) struct Paths {
    forks: Vec<Fork>,
    /// Where the latest run has ended.
    leaf: Option<NodeRef>,
    pub count: usize,
    /// For each kind of question, one of them, and how many runs part from the one before in an answer to that kind.
    partings: Vec<(Question, usize)>,
}

impl Paths {
    /// Runs come in ascending order of their answers.
    pub fn add(
        &mut self,
        arena: &mut PartialArena,
        answers: &[(Question, Interval)],
        leaf: NodeRef,
    ) -> Result<(), Refusal> {
        if let Some(last_leaf) = self.leaf {
            let shared = self
                .forks
                .iter()
                .zip(answers)
                .take_while(|(fork, asked)| (fork.question, fork.answer) == **asked)
                .count();
            let parting = self.forks.get(shared).zip(answers.get(shared));
            ensure(
                parting.is_some_and(|(fork, asked)| fork.question == asked.0 && fork.answer.1 < asked.1.0),
                Halt::IMPURE,
            )?;
            self.note_parting(answers[shared].0);
            let branch = self.close(arena, shared + 1, last_leaf);
            let fork = &mut self.forks[shared];
            fork.arcs.push((fork.answer, branch));
            fork.answer = answers[shared].1;
        }
        let new = answers[self.forks.len()..].iter();
        self.forks.extend(new.map(|&(question, answer)| Fork { question, answer, arcs: Vec::new() }));
        (self.leaf, self.count) = (Some(leaf), self.count + 1);
        Ok(())
    }

    fn note_parting(&mut self, question: Question) {
        match self.partings.iter_mut().find(|known| discriminant(&known.0) == discriminant(&question)) {
            Some(known) => known.1 += 1,
            None => self.partings.push((question, 1)),
        }
    }

    /// A question of the kind that multiplies the runs the most.
    pub fn most_splitting(&self) -> Option<Question> {
        // The own ID has at most 128 answers. It parts the most runs whenever it is read last, whatever came before.
        let is_own_id = |parting: &(Question, usize)| parting.0 == Question::Me;
        let is_large = |parting: &(Question, usize)| !is_own_id(parting) && parting.1.pow(2) > self.count;
        self.partings.iter().max_by_key(|parting| (is_large(parting), parting.1)).map(|parting| parting.0)
    }

    pub fn finish(mut self, arena: &mut PartialArena) -> NodeRef {
        let leaf = self.leaf.unwrap_or_else(|| arena.leaf(Node::Fail));
        self.close(arena, 0, leaf)
    }

    /// The diagram of all forks but the first `kept`.
    fn close(&mut self, arena: &mut PartialArena, kept: usize, leaf: NodeRef) -> NodeRef {
        let forks = self.forks.drain(kept..).rev();
        forks.fold(leaf, |below, fork| arena.ask(fork.question, fork.arcs.into_iter().chain([(fork.answer, below)])))
    }
}
