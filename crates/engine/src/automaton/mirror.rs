//! The mirror image of a behaviour, and whether a robot's sense can matter.

use super::diagram::{Diagram, Node, NodeRef, Query, Step, child};
use super::simplify::choices;
use rustc_hash::FxHashMap;

/// A comparison that takes more steps than this counts as a difference, which only costs time.
const MOST_COMPARISONS: usize = 1 << 20;

/// What a robot with the opposite sense does. `next` has the mirror image of each state after the round.
pub(super) struct Mirror<'a> {
    pub next: &'a [u32],
    pub images: FxHashMap<NodeRef, NodeRef>,
}

impl Mirror<'_> {
    pub fn image(&mut self, node: NodeRef, diagram: &mut Diagram) -> NodeRef {
        if let Some(&known) = self.images.get(&node) {
            return known;
        }
        let image = match diagram.get(node).clone() {
            Node::Leaf(step) => {
                let next = if step.status.terminated { step.next } else { self.next[step.next as usize] };
                Node::Leaf(Step { next, step: step.step.reversed(), ..step })
            }
            Node::Ask(query, children) => {
                let mut children: Vec<NodeRef> = children.iter().map(|&it| self.image(it, diagram)).collect();
                match query {
                    Query::Port => children.reverse(),
                    Query::Choose => children = choices(children),
                    _ => {}
                }
                Node::Ask(query.mirrored(), children.into())
            }
            end => end,
        };
        let image = diagram.add(image);
        self.images.insert(node, image);
        image
    }
}

impl Query {
    pub(super) fn mirrored(self) -> Query {
        match self {
            Query::Count(filter) => Query::Count(filter.mirrored()),
            Query::Exists(filter) => Query::Exists(filter.mirrored()),
            Query::Lowest(filter) => Query::Lowest(filter.mirrored()),
            other => other,
        }
    }
}

/// Whether two trees do the same on all real answers, though they may ask in another order.
/// No count exceeds `robots`.
pub(super) fn behave_alike(diagram: &Diagram, a: NodeRef, b: NodeRef, robots: usize) -> bool {
    Comparison { diagram, robots, assumed: Vec::new(), steps: 0 }.agree(a, b)
}

struct Comparison<'a> {
    diagram: &'a Diagram,
    robots: usize,
    assumed: Vec<(Query, usize)>,
    steps: usize,
}

impl Comparison<'_> {
    fn agree(&mut self, a: NodeRef, b: NodeRef) -> bool {
        self.steps += 1;
        if a == b || a.min(b) == NodeRef::IMPOSSIBLE {
            return true;
        }
        match (self.diagram.get(a), self.diagram.get(b)) {
            _ if self.steps > MOST_COMPARISONS => false,
            (Node::Ask(query, children), _) if *query != Query::Choose => self.agree_on_each(*query, children, b),
            (_, Node::Ask(query, children)) if *query != Query::Choose => self.agree_on_each(*query, children, a),
            (Node::Ask(_, left), Node::Ask(_, right)) => self.offers(left, right) && self.offers(right, left),
            _ => false,
        }
    }

    fn offers(&mut self, options: &[NodeRef], wanted: &[NodeRef]) -> bool {
        wanted.iter().all(|&one| options.iter().any(|&option| self.agree(option, one)))
    }

    fn agree_on_each(&mut self, query: Query, children: &[NodeRef], other: NodeRef) -> bool {
        if let Some(&(_, answer)) = self.assumed.iter().find(|(asked, _)| *asked == query) {
            return self.agree(child(children, answer), other);
        }
        let answers = if matches!(query, Query::Count(_) | Query::Rank) { self.robots + 1 } else { children.len() };
        (0..answers).all(|answer| {
            self.assumed.push((query, answer));
            let agrees = self.agree(child(children, answer), other);
            self.assumed.pop();
            agrees
        })
    }
}
