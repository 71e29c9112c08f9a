//! All that robots may do in one round, and what can be read off it.

use super::Filter;
use super::diagram::{Diagram, Node, NodeRef, Query};
use crate::ring::{Bits, Move, Signal, SmallId, narrow};
use itertools::Itertools;

/// The memories and senses that behave alike from some round on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub tree: NodeRef,
    /// What it shows, as far as anyone reads that in this round.
    pub face: Signal,
    /// The same memories with the opposite sense.
    pub mirror: u32,
}

/// A partition of the IDs, in the order of each block's lowest.
pub type Blocks = Vec<Bits>;

/// Splits each block into its parts inside and outside `ids`.
pub fn refine(blocks: &mut Blocks, ids: Bits) {
    if blocks.iter().any(|block| block & ids != 0 && block & !ids != 0) {
        *blocks = blocks.iter().flat_map(|block| [block & ids, block & !ids]).filter(|&part| part != 0).collect();
        blocks.sort_unstable_by_key(|block| block.trailing_zeros());
    }
}

fn quorum(diagram: &Diagram, tree: NodeRef) -> usize {
    let least_answers = |from: NodeRef| {
        std::iter::successors(Some(from), |&it| {
            if let Node::Ask(_, children) = diagram.get(it) { Some(children[0]) } else { None }
        })
    };
    let last_change = |node: NodeRef| match diagram.get(node) {
        Node::Ask(Query::Count(_), children) => {
            let ends = children.iter().map(|&child| least_answers(child).last());
            ends.tuple_windows().positions(|(fewer, more)| fewer != more).last().map(|index| index + 1)
        }
        _ => None,
    };
    least_answers(tree).filter_map(last_change).max().unwrap_or(0)
}

pub struct Table {
    pub(super) states: Vec<State>,
    /// For each state, whether some question tells its entry ports apart.
    entry_is_read: Vec<bool>,
    /// The questions that some robot may ask, with their mirror images. A count stands for `Exists` too.
    pub questions: Vec<Query>,
    /// The IDs that this round does not tell apart.
    pub blocks: Blocks,
    /// The IDs that a robot may follow.
    pub followed: Bits,
    pub moves: Vec<Move>,
    pub may_terminate: bool,
    /// No question tells this count from a higher one.
    pub count_limit: usize,
    /// The same where every other answer is the least: how many robots it takes to sway one on their own.
    pub quorum: usize,
}

impl Table {
    pub(super) fn new(states: Vec<State>, diagram: &Diagram, every_id: Bits) -> Table {
        let (mut questions, mut blocks, mut moves) = (Vec::<Query>::new(), vec![every_id], vec![Move::Stay]);
        let (mut followed, mut may_terminate, mut count_limit) = (0, false, 0);
        for node in diagram.reachable(states.iter().map(|state| state.tree)) {
            match node {
                Node::Ask(Query::Count(filter) | Query::Exists(filter), children) => {
                    refine(&mut blocks, filter.ids);
                    questions.push(Query::Count(*filter));
                    count_limit = count_limit.max(children.len() - 1);
                }
                Node::Ask(Query::Me, children) => {
                    for wanted in children.iter().unique() {
                        refine(&mut blocks, children.iter().positions(|it| it == wanted).map(|bit| 1 << bit).sum());
                    }
                    questions.push(Query::Me);
                }
                Node::Ask(query, _) => questions.push(*query),
                Node::Leaf(step) => {
                    let leader = step.follows.map_or(0, SmallId::bit);
                    refine(&mut blocks, leader);
                    followed |= leader;
                    may_terminate |= step.status.terminated;
                    moves.extend([step.step, step.step.reversed()]);
                }
                Node::Impossible | Node::Fault => {}
            }
        }
        let questions =
            questions.into_iter().unique().flat_map(|query| [query, query.mirrored()]).sorted().dedup().collect();
        let moves = if followed == 0 { moves.into_iter().sorted().dedup().collect() } else { Move::ALL.to_vec() };
        let quorum = states.iter().map(|state| quorum(diagram, state.tree)).max().unwrap_or(0);
        let mut table = Table {
            states,
            entry_is_read: Vec::new(),
            questions,
            blocks,
            followed,
            moves,
            may_terminate,
            count_limit,
            quorum,
        };
        table.entry_is_read = (0..table.len()).map(|state| table.filters_on(state).any(Filter::reads_entry)).collect();
        table
    }

    /// The number of states.
    pub fn len(&self) -> u32 {
        narrow(self.states.len())
    }

    pub fn asks_rank(&self) -> bool {
        self.questions.contains(&Query::Rank)
    }

    /// Whether a robot in `state` with one of `ids` can change the answer to any question.
    pub fn observes(&self, state: u32, ids: Bits) -> bool {
        self.asks_rank() || self.filters_on(state).any(|filter| filter.ids & ids != 0)
    }

    /// Whether a robot in `state` can change the answer to a question about more than one ID.
    pub fn counts(&self, state: u32) -> bool {
        self.asks_rank() || self.filters_on(state).any(|filter| !filter.ids.is_power_of_two())
    }

    #[inline]
    pub fn reads_entry_of(&self, state: u32) -> bool {
        self.entry_is_read[state as usize]
    }

    pub fn shows_a_flag(&self, state: u32) -> bool {
        self.states[state as usize].face.flags != 0
    }

    /// The filters that accept a robot in `state` that came by some port.
    fn filters_on(&self, state: u32) -> impl Iterator<Item = &Filter> {
        let face = self.states[state as usize].face;
        let filters =
            self.questions.iter().filter_map(|query| if let Query::Count(it) = query { Some(it) } else { None });
        filters.filter(move |filter| Move::ALL.into_iter().any(|entry| filter.accepts(Signal { entry, ..face })))
    }
}
