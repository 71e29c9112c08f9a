//! Diagrams that leave open what no run can come to, which logic synthesis calls *don't cares*.
//!
//! Say that a step counts the robots, never uses the count, and then looks for a flag. After a count of 1 no flag can
//! be found, so that branch differs from the others, and the needless count would stay in the diagram. Here the branch
//! has a gap instead. Branches that agree wherever neither has a gap become one.

use super::arena::Arena;
use crate::checker::automaton::{Node, NodeRef, Question};
use crate::checker::base::Interval;
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// Where an answer leads that cannot be given.
const GAP: NodeRef = 0;

pub(super) struct PartialArena {
    pub arena: Arena,
    /// What [`PartialArena::unify`] has made of two diagrams.
    unified: FxHashMap<(NodeRef, NodeRef), Option<NodeRef>>,
}

impl Default for PartialArena {
    fn default() -> PartialArena {
        let mut arena = Arena::default();
        // No real question is without arcs.
        assert_eq!(arena.add(Node::Ask(Question::Me, Vec::new())), GAP);
        PartialArena { arena, unified: FxHashMap::default() }
    }
}

impl PartialArena {
    pub fn leaf(&mut self, leaf: Node) -> NodeRef {
        self.arena.add(leaf)
    }

    /// `arcs` ascend. An answer that none of them takes cannot be given.
    pub fn ask(&mut self, question: Question, arcs: impl IntoIterator<Item = (Interval, NodeRef)>) -> NodeRef {
        let mut joined: Vec<(u8, NodeRef)> = Vec::new();
        for (Interval(low, high), child) in arcs.into_iter().filter(|arc| arc.1 != GAP) {
            let next_answer = joined.last().map_or(0, |last| last.0 + 1);
            if low > next_answer {
                joined.push((low - 1, GAP));
            }
            joined.pop_if(|last| last.1 == child);
            joined.push((high, child));
        }
        match joined.last() {
            None => return GAP,
            Some(&(Node::LAST_ANSWER, only)) if joined.len() == 1 => return only,
            Some(&(Node::LAST_ANSWER, _)) => {}
            Some(_) => joined.push((Node::LAST_ANSWER, GAP)),
        }
        self.arena.add(Node::Ask(question, joined))
    }

    /// A diagram that does for the runs of both. It asks only what both ask.
    fn unify(&mut self, first: NodeRef, second: NodeRef) -> Option<NodeRef> {
        if first == second || first == GAP || second == GAP {
            return Some(first.max(second));
        }
        if !self.is_question(first) && !self.is_question(second) {
            return None;
        }
        if let Some(&known) = self.unified.get(&(first, second)) {
            return known;
        }
        let result = match (self.arena.get(first).clone(), self.arena.get(second).clone()) {
            (Node::Ask(question, a), Node::Ask(other, b)) if question == other => self.unify_arcs(question, &a, &b),
            _ => self.unify_each_branch(first, second).or_else(|| self.unify_each_branch(second, first)),
        };
        self.unified.insert((first, second), result);
        result
    }

    fn is_question(&self, node: NodeRef) -> bool {
        matches!(self.arena.get(node), Node::Ask(..))
    }

    fn unify_arcs(&mut self, question: Question, first: &[(u8, NodeRef)], second: &[(u8, NodeRef)]) -> Option<NodeRef> {
        let (mut arcs, mut low): (Vec<(Interval, NodeRef)>, u8) = (Vec::new(), 0);
        while low <= Node::LAST_ANSWER {
            let [a, b] = [first, second].map(|arcs| arcs[arcs.partition_point(|arc| arc.0 < low)]);
            arcs.push((Interval(low, a.0.min(b.0)), self.unify(a.1, b.1)?));
            low = a.0.min(b.0) + 1;
        }
        Some(self.ask(question, arcs))
    }

    /// Without the first question of `asking`, which `other` does not ask there.
    fn unify_each_branch(&mut self, asking: NodeRef, other: NodeRef) -> Option<NodeRef> {
        let Node::Ask(_, arcs) = self.arena.get(asking).clone() else { return None };
        arcs.into_iter().try_fold(other, |all, arc| self.unify(all, arc.1))
    }

    /// Copies the diagram of `from` at `node`, and has `number` give each leaf its next state.
    pub fn copy(
        &mut self,
        (from, node): (&PartialArena, NodeRef),
        copies: &mut FxHashMap<NodeRef, NodeRef>,
        number: &mut impl FnMut(u32) -> u32,
    ) -> NodeRef {
        if let Some(&copy) = copies.get(&node) {
            return copy;
        }
        let copy = match from.arena.get(node) {
            Node::Ask(question, arcs) => {
                let child = |arc: usize| (Node::answers(arcs, arc), self.copy((from, arcs[arc].1), copies, number));
                let arcs: Vec<(Interval, NodeRef)> = (0..arcs.len()).map(child).collect();
                self.ask(*question, arcs)
            }
            &Node::Do { motion, turns, next, keeping } => {
                self.leaf(Node::Do { motion, turns, next: number(next), keeping })
            }
            Node::Fail => self.leaf(Node::Fail),
        };
        copies.insert(node, copy);
        copy
    }

    /// Copies the diagram at `node` into `whole`, where each gap joins a neighbour. Branches are unified from the top
    /// down, as unifying those of a later question would use up the gaps that can spare an earlier one.
    pub fn complete(&mut self, node: NodeRef, whole: &mut Arena, copies: &mut FxHashMap<NodeRef, NodeRef>) -> NodeRef {
        if let Some(&copy) = copies.get(&node) {
            return copy;
        }
        let copy = match self.arena.get(node).clone() {
            Node::Ask(question, arcs) => {
                let unified =
                    |a: (u8, NodeRef), b: (u8, NodeRef)| self.unify(a.1, b.1).map(|it| (b.0, it)).ok_or((a, b));
                let arcs = arcs.into_iter().filter(|arc| arc.1 != GAP).coalesce(unified).collect_vec();
                let arcs = arcs.into_iter().map(|arc| (arc.0, self.complete(arc.1, whole, copies))).collect_vec();
                whole.ask(question, arcs)
            }
            leaf => whole.add(leaf),
        };
        copies.insert(node, copy);
        copy
    }
}
