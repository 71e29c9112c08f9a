//! Remembered steps. A step is a pure function of its answers, so each series of answers needs to be run only once.
//!
//! For example, a robot has asked for its rank, read 0 and settled. The next robot with that memory is asked for its
//! rank by the tree. If it is 0 the tree knows the rest. If it is 2 the step is run, and adds a branch.

use crate::ring::narrow;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Beyond this many nodes it starts afresh, which costs time but changes no result.
const CAPACITY: usize = 1 << 18;

/// Its "answers" are the states that a step can begin in.
const ROOT: u32 = u32::MAX;

enum Node<Question, Ending> {
    Ask(Question),
    End(Ending),
}

pub struct StepTree<Question, Answer, Ending> {
    nodes: Vec<Node<Question, Ending>>,
    /// By node and answer.
    children: FxHashMap<(u32, Answer), u32>,
    /// The way of the current step: each node from the root on, with its answer.
    path: Vec<(u32, Answer)>,
    /// How much of the path the running step has been given.
    given: usize,
}

impl<Question, Answer, Ending> Default for StepTree<Question, Answer, Ending> {
    fn default() -> Self {
        StepTree { nodes: Vec::new(), children: FxHashMap::default(), path: Vec::new(), given: 0 }
    }
}

impl<Question, Answer: Copy + Eq + Hash, Ending: Copy> StepTree<Question, Answer, Ending> {
    /// How a step from `state` ends, if that is known. If not, the caller runs the step. It gives that the answers so
    /// far by [`repeat`](Self::repeat), and then calls [`extend`](Self::extend) for each new one and [`end`](Self::end).
    #[inline]
    pub fn recall(&mut self, state: Answer, mut answer: impl FnMut(&Question) -> Answer) -> Option<Ending> {
        if self.nodes.len() > CAPACITY {
            self.nodes.clear();
            self.children.clear();
        }
        self.path.clear();
        self.given = 1;
        let mut edge = (ROOT, state);
        loop {
            self.path.push(edge);
            let node = *self.children.get(&edge)?;
            match &self.nodes[node as usize] {
                Node::End(ending) => return Some(*ending),
                Node::Ask(question) => edge = (node, answer(question)),
            }
        }
    }

    /// The next question that [`recall`](Self::recall) has asked in the step's place, with its answer.
    pub fn repeat(&mut self) -> Option<(&Question, Answer)> {
        let &(node, answer) = self.path.get(self.given)?;
        let Node::Ask(question) = &self.nodes[node as usize] else { return None };
        self.given += 1;
        Some((question, answer))
    }

    pub fn extend(&mut self, question: Question, answer: Answer) -> Answer {
        let node = self.add(Node::Ask(question));
        self.path.push((node, answer));
        self.given += 1;
        answer
    }

    pub fn end(&mut self, ending: Ending) {
        self.add(Node::End(ending));
    }

    /// Those of the current step.
    pub fn answers(&self) -> impl Iterator<Item = Answer> {
        self.path.iter().skip(1).map(|&(_, answer)| answer)
    }

    fn add(&mut self, node: Node<Question, Ending>) -> u32 {
        let number = narrow(self.nodes.len());
        self.nodes.push(node);
        self.children.extend(self.path.last().map(|&edge| (edge, number)));
        number
    }
}
