//! Decision diagrams that share their equal parts.

use crate::checker::automaton::{Node, NodeRef, Question};
use crate::ring::narrow;
use rustc_hash::{FxHashMap, FxHashSet};

/// Each node of the diagrams at `roots`, once.
pub fn below<I: IntoIterator<Item = NodeRef>>(nodes: &[Node], roots: I) -> impl Iterator<Item = &Node> + use<'_, I> {
    let mut seen: FxHashSet<NodeRef> = roots.into_iter().collect();
    let mut open: Vec<NodeRef> = seen.iter().copied().collect();
    std::iter::from_fn(move || {
        let node = &nodes[open.pop()? as usize];
        if let Node::Ask(_, arcs) = node {
            open.extend(arcs.iter().map(|arc| arc.1).filter(|&child| seen.insert(child)));
        }
        Some(node)
    })
}

#[derive(Default)]
pub struct Arena {
    pub nodes: Vec<Node>,
    index: FxHashMap<Node, NodeRef>,
    /// What [`Arena::ask_port_last`] has made of two diagrams.
    ports: FxHashMap<(NodeRef, NodeRef), NodeRef>,
}

impl Arena {
    pub fn get(&self, node: NodeRef) -> &Node {
        &self.nodes[node as usize]
    }

    pub fn add(&mut self, node: Node) -> NodeRef {
        *self.index.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            narrow(self.nodes.len() - 1)
        })
    }

    /// Each of `arcs` gives its highest answer. An answer that has no arc cannot be given, and joins a neighbour.
    /// A question that decides nothing is left out.
    pub fn ask(&mut self, question: Question, arcs: impl IntoIterator<Item = (u8, NodeRef)>) -> NodeRef {
        let mut joined: Vec<(u8, NodeRef)> = Vec::new();
        for (highest, child) in arcs {
            joined.pop_if(|last| last.1 == child);
            joined.push((highest, child));
        }
        match &mut joined[..] {
            [] => self.add(Node::Fail),
            [only] => only.1,
            [(0, plus), (_, minus)] if question == Question::Port => self.ask_port_last(*plus, *minus),
            [.., last] => {
                last.0 = Node::LAST_ANSWER;
                self.add(Node::Ask(question, joined))
            }
        }
    }

    /// Puts off the question of the port while both answers go on to the same question. So a robot that only resets
    /// its sense ends in a form that views can follow without trying both senses.
    fn ask_port_last(&mut self, plus: NodeRef, minus: NodeRef) -> NodeRef {
        if let Some(&known) = self.ports.get(&(plus, minus)) {
            return known;
        }
        let node = match (self.get(plus).clone(), self.get(minus).clone()) {
            (Node::Ask(question, first), Node::Ask(other, second))
                if question == other && first.iter().map(|arc| arc.0).eq(second.iter().map(|arc| arc.0)) =>
            {
                let below =
                    first.iter().zip(second).map(|(a, b)| (a.0, self.ask(Question::Port, [(0, a.1), (1, b.1)])));
                let arcs: Vec<(u8, NodeRef)> = below.collect();
                self.ask(question, arcs)
            }
            _ => self.add(Node::Ask(Question::Port, vec![(0, plus), (Node::LAST_ANSWER, minus)])),
        };
        self.ports.insert((plus, minus), node);
        node
    }
}
