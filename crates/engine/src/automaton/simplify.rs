//! Removing the questions whose answers change nothing.
//!
//! An impossible branch may be given any behaviour. It is kept open while subtrees are compared, so
//! that "rank 0 of 1" and "rank 0 or 1 of 2" can become one node, and is filled in last.

use super::Filter;
use super::diagram::{Diagram, Node, NodeRef, Query, child};
use crate::ring::{Bits, bits};
use itertools::Itertools;
use rustc_hash::FxHashMap;

pub(super) struct Simplifier {
    pub diagram: Diagram,
    unions: FxHashMap<(NodeRef, NodeRef), Option<NodeRef>>,
    finished: FxHashMap<NodeRef, NodeRef>,
}

impl Simplifier {
    pub fn new() -> Simplifier {
        Simplifier { diagram: Diagram::new(), unions: FxHashMap::default(), finished: FxHashMap::default() }
    }

    /// A node that behaves as `query` with these children does on every real answer.
    pub fn ask(&mut self, query: Query, mut children: Vec<NodeRef>) -> NodeRef {
        match query {
            Query::Choose => children = choices(children),
            Query::Me => {
                for (answer, node) in children.iter_mut().enumerate() {
                    if let Node::Ask(Query::Me, nested) = self.diagram.get(*node) {
                        *node = child(nested, answer);
                    }
                }
                self.group(&mut children);
            }
            Query::Lowest(_) => self.group(&mut children),
            _ => {
                if let Some(all) = children.iter().try_fold(NodeRef::IMPOSSIBLE, |all, &next| self.union(all, next)) {
                    children.iter_mut().filter(|node| **node != NodeRef::IMPOSSIBLE).for_each(|node| *node = all);
                }
            }
        }
        self.node(query, children)
    }

    fn node(&mut self, query: Query, children: Vec<NodeRef>) -> NodeRef {
        match children.iter().all_equal() {
            true => children.first().copied().unwrap_or(NodeRef::IMPOSSIBLE),
            false => self.diagram.add(Node::Ask(query, children.into())),
        }
    }

    /// Makes children equal where they agree on all that both allow. The latest group is tried first.
    fn group(&mut self, children: &mut [NodeRef]) {
        let (mut groups, mut membership) = (Vec::<NodeRef>::new(), FxHashMap::<NodeRef, usize>::default());
        for &node in children.iter().filter(|&&node| node != NodeRef::IMPOSSIBLE).unique() {
            let joined = (0..groups.len()).rev().find_map(|group| Some((group, self.union(groups[group], node)?)));
            let (group, union) = joined.unwrap_or((groups.len(), node));
            groups.resize(groups.len().max(group + 1), union);
            groups[group] = union;
            membership.insert(node, group);
        }
        children.iter_mut().for_each(|node| *node = membership.get(node).map_or(*node, |&group| groups[group]));
    }

    /// A node that behaves as `a` wherever that is possible and as `b` wherever that is.
    fn union(&mut self, a: NodeRef, b: NodeRef) -> Option<NodeRef> {
        if a == b || a.min(b) == NodeRef::IMPOSSIBLE {
            return Some(a.max(b));
        }
        let is_question = |node: NodeRef| matches!(self.diagram.get(node), Node::Ask(..));
        if !is_question(a) && !is_question(b) {
            return None;
        }
        if let Some(&known) = self.unions.get(&(a, b)) {
            return known;
        }
        let union = match (self.diagram.get(a).clone(), self.diagram.get(b).clone()) {
            (Node::Ask(query, left), Node::Ask(other, right)) if query == other && query != Query::Choose => {
                let both = (0..left.len().max(right.len())).map(|it| self.union(child(&left, it), child(&right, it)));
                both.collect::<Option<Vec<NodeRef>>>().map(|children| self.ask(query, children))
            }
            _ => None,
        };
        let union = union.or_else(|| (self.finish(a) == self.finish(b)).then(|| self.finish(a)));
        self.unions.insert((a, b), union);
        union
    }

    /// The same behaviour with no impossible branch, no `Lowest`, and no needless question.
    pub fn finish(&mut self, node: NodeRef) -> NodeRef {
        if let Some(&known) = self.finished.get(&node) {
            return known;
        }
        let Node::Ask(query, children) = self.diagram.get(node).clone() else { return node };
        let mut children: Vec<NodeRef> = children.iter().map(|&it| self.finish(it)).collect();
        let possible = |children: &[NodeRef]| children.iter().copied().find(|&it| it != NodeRef::IMPOSSIBLE);
        // An ID that cannot be found must not look like "nobody", or it would split a range of IDs.
        let found = usize::from(matches!(query, Query::Lowest(_)));
        let mut filler = possible(&children[found..]).or(possible(&children)).unwrap_or(NodeRef::IMPOSSIBLE);
        for node in &mut children[found..] {
            filler = if *node == NodeRef::IMPOSSIBLE { filler } else { *node };
            *node = filler;
        }
        let finished = match query {
            Query::Lowest(filter) => {
                let nobody = if children[0] == NodeRef::IMPOSSIBLE { filler } else { children[0] };
                self.first_of_ranges(filter, nobody, &children[1..])
            }
            Query::Choose => self.node(query, choices(children)),
            Query::Count(_) | Query::Rank => {
                while matches!(children[..], [.., a, b] if a == b) {
                    children.pop();
                }
                match (query, children.len()) {
                    (Query::Count(filter), 2) => self.node(Query::Exists(filter), children),
                    _ => self.node(query, children),
                }
            }
            Query::Exists(_) | Query::Me | Query::Port => self.node(query, children),
        };
        self.finished.insert(node, finished);
        finished
    }

    /// Asks about each stretch of IDs that lead to the same child, lowest first.
    fn first_of_ranges(&mut self, filter: Filter, nobody: NodeRef, found: &[NodeRef]) -> NodeRef {
        let singles = bits(filter.ids).map(|bit| 1 << bit).zip(found.iter().copied());
        let merge =
            |a: (Bits, NodeRef), b: (Bits, NodeRef)| if a.1 == b.1 { Ok((a.0 | b.0, a.1)) } else { Err((a, b)) };
        let ranges: Vec<(Bits, NodeRef)> = singles.coalesce(merge).collect();
        (ranges.into_iter().rev())
            .fold(nobody, |later, (ids, here)| self.node(Query::Exists(Filter { ids, ..filter }), vec![later, here]))
    }
}

/// The order of the adversary's options does not matter.
pub(super) fn choices(mut children: Vec<NodeRef>) -> Vec<NodeRef> {
    children.retain(|&node| node != NodeRef::IMPOSSIBLE);
    children.sort_unstable();
    children.dedup();
    children
}
