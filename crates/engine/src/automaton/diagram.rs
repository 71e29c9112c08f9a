//! Decision diagrams over a robot's questions. Equal subtrees are stored once, so they compare by number.

use super::{Filter, Thresholds};
use crate::model::Status;
use crate::ring::{Move, SmallId, narrow};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// What a robot does in a round, in global directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// Its state after the round. For a robot that terminates, its memory instead.
    pub next: u32,
    /// `Stay` if it follows.
    pub step: Move,
    pub follows: Option<SmallId>,
    pub status: Status,
}

/// A question, with how its answers index a node's children. The last child takes all higher answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Query {
    /// By count.
    Count(Filter),
    /// No, then yes.
    Exists(Filter),
    /// Nobody, then each of the filter's IDs. A finished diagram asks `Exists` instead.
    Lowest(Filter),
    /// By rank.
    Rank,
    /// By the robot's own ID, from 1.
    Me,
    /// Plus, then minus.
    Port,
    /// The adversary picks a child.
    Choose,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// No real node gives the answers that lead here.
    Impossible,
    /// The step panics, or does what its `about` rules out.
    Fault,
    Leaf(Step),
    Ask(Query, Box<[NodeRef]>),
}

impl Node {
    pub fn thresholds(&self) -> Thresholds {
        let Node::Ask(Query::Count(_) | Query::Rank, children) = self else { return Thresholds::EVERY };
        Thresholds(children.windows(2).enumerate().filter(|(_, two)| two[0] != two[1]).map(|(bit, _)| 1 << bit).sum())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct NodeRef(pub u32);

impl NodeRef {
    pub const IMPOSSIBLE: NodeRef = NodeRef(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[inline]
pub(super) fn child(children: &[NodeRef], answer: usize) -> NodeRef {
    children[answer.min(children.len() - 1)]
}

pub(super) struct Diagram {
    pub nodes: Vec<Node>,
    index: HashTable<u32>,
}

impl Diagram {
    pub fn new() -> Diagram {
        let mut diagram = Diagram { nodes: Vec::new(), index: HashTable::new() };
        diagram.add(Node::Impossible);
        diagram
    }

    #[inline]
    pub fn get(&self, node: NodeRef) -> &Node {
        &self.nodes[node.index()]
    }

    pub fn add(&mut self, node: Node) -> NodeRef {
        let (hash, nodes) = (FxBuildHasher.hash_one(&node), &mut self.nodes);
        if let Some(&known) = self.index.find(hash, |&known| nodes[known as usize] == node) {
            return NodeRef(known);
        }
        let number = narrow(nodes.len());
        nodes.push(node);
        self.index.insert_unique(hash, number, |&known| FxBuildHasher.hash_one(&nodes[known as usize]));
        NodeRef(number)
    }

    /// Each node that `roots` lead to, once.
    pub fn reachable(&self, roots: impl IntoIterator<Item = NodeRef>) -> Vec<&Node> {
        let (mut seen, mut found) = (rustc_hash::FxHashSet::default(), Vec::new());
        let mut pending: Vec<NodeRef> = roots.into_iter().collect();
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                found.push(self.get(next));
                if let Node::Ask(_, children) = self.get(next) {
                    pending.extend(children);
                }
            }
        }
        found
    }
}
