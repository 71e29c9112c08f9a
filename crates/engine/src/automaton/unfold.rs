//! The forward pass: the memories that a robot may have in each round, and the decision tree of each.

use super::diagram::{Diagram, Node, NodeRef, Step};
use super::interview::Interview;
use super::lifetimes::Lifetimes;
use super::memories::{Memories, Origin, in_words};
use crate::effort::{Halt, ShouldStop, add_work, poll, work_of_a_step};
use crate::model::{MemoryRef, tentatively};
use crate::program::{Instance, Turn};
use crate::ring::{Dir, Signal, SmallId, narrow};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::rc::Rc;

const MOST_LEAVES_OF_ONE_STEP: usize = 1 << 20;
const MOST_LEAVES: usize = 1 << 26;
const MANY_MEMORIES: usize = 10_000;
const MOST_MEMORIES: usize = 1 << 21;
const MOST_MEMORY_ROUNDS: usize = 1 << 26;

/// Why a program has no automaton.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoAutomaton {
    #[error("it keeps a list of IDs")]
    List,
    #[error("it exposes values, or runs on a dynamic ring")]
    Unmodelled,
    #[error("in round {round}, the step of a robot that is \"{memory}\" can read over a million different things")]
    WideStep { round: usize, memory: String },
    #[error("by round {round} a robot may hold {memories} different memories, such as \"{example}\"")]
    ManyMemories { round: usize, memories: usize, example: String },
    /// With the memories so far, if those are what took the time.
    #[error("the search was halted")]
    Halted(Halt, Option<Box<NoAutomaton>>),
}

/// A memory with its tree in one round. A leaf's `next` is twice a memory, plus 1 if the sense is then minus.
pub(super) type Trees = Rc<Vec<(MemoryRef, NodeRef)>>;

pub(super) struct Unfolded {
    pub diagram: Diagram,
    /// The memories after each round, from round 0. Those after the last have no tree.
    pub rounds: Vec<Trees>,
    /// What each memory shows if the sense is plus.
    pub faces: Vec<Signal>,
    /// For each memory but the first.
    pub origins: Vec<Origin>,
    pub lifetimes: Lifetimes,
    pub handles_ids: bool,
}

/// A tree, with the rounds in which it holds, the memories that it leads to and the fields that it reads.
#[derive(Clone)]
struct Known {
    rounds: (usize, usize),
    tree: NodeRef,
    next: Rc<[MemoryRef]>,
    fields_read: Rc<[u8]>,
}

struct Unfolder<'a> {
    memories: Memories<'a>,
    interview: Interview<'a>,
    diagram: Diagram,
    /// For each memory, in order of rounds.
    known: Vec<Vec<Known>>,
    /// By node and kept fields: the node with the other fields of each memory reset.
    trimmed: FxHashMap<(NodeRef, u64), NodeRef>,
    leaves: usize,
    work_of_a_step: u64,
    should_stop: ShouldStop<'a>,
}

/// A field that no later round reads is reset, unless it is among the bits of `lasting`.
pub(super) fn unfold(
    instance: &Instance,
    horizon: usize,
    lasting: u64,
    should_stop: ShouldStop<'_>,
) -> Result<Unfolded, NoAutomaton> {
    if instance.about.exposure.list.is_some() {
        return Err(NoAutomaton::List);
    }
    if !instance.about.exposure.values.is_empty() || instance.switches.dynamic {
        return Err(NoAutomaton::Unmodelled);
    }
    let mut unfolder = Unfolder {
        memories: Memories::new(instance),
        interview: Interview::new(instance),
        diagram: Diagram::new(),
        known: Vec::new(),
        trimmed: FxHashMap::default(),
        leaves: 0,
        work_of_a_step: work_of_a_step(instance) + 4,
        should_stop,
    };
    let endless = instance.about.fields.map_or(u64::MAX, |fields| fields.exposed | lasting);
    let mut lifetimes = Lifetimes::new(endless);
    let rounds = unfolder.rounds(horizon, &mut lifetimes, endless == u64::MAX)?;
    let Unfolder { memories: Memories { faces, origins, .. }, interview, diagram, .. } = unfolder;
    Ok(Unfolded { diagram, rounds, faces, origins, lifetimes, handles_ids: interview.has_seen_an_id })
}

impl Unfolder<'_> {
    /// The trees of each round. A step that reads a field after its reset sends this back to the round of that reset.
    fn rounds(
        &mut self,
        horizon: usize,
        lifetimes: &mut Lifetimes,
        keeps_all: bool,
    ) -> Result<Vec<Trees>, NoAutomaton> {
        let (mut rounds, mut memories, mut stored) = (Vec::<Trees>::new(), vec![MemoryRef::INITIAL], 0);
        'rounds: while rounds.len() < horizon {
            let (round, mut known) = (rounds.len() + 1, Vec::<Known>::new());
            self.poll(round)?;
            for &memory in &memories {
                known.push(self.known_tree(memory, round, keeps_all)?);
                if let Some(reset) = lifetimes.outlive(&known[known.len() - 1].fields_read, round) {
                    memories = rounds.get(reset - 1).map_or(memories, |trees| trees.iter().map(|it| it.0).collect());
                    rounds.truncate(reset - 1);
                    continue 'rounds;
                }
            }
            let kept = lifetimes.kept_after(round);
            let trees =
                memories.iter().zip(&known).map(|(&memory, it)| (memory, self.trim(it.tree, kept))).collect_vec();
            let next = known.iter().flat_map(|it| it.next.iter()).map(|&it| self.memories.keep_only(it, kept));
            let next = next.sorted_unstable().dedup().collect_vec();
            stored += trees.len();
            if stored > MOST_MEMORY_ROUNDS {
                return Err(self.too_many_memories(round));
            }
            // Up to this round, nothing differs from the round before.
            let is_steady = next == memories && kept == lifetimes.kept_after(round - 1);
            let until = known.iter().map(|it| it.rounds.1).fold(lifetimes.steady_until(round).min(horizon), usize::min);
            let trees = rounds.last().filter(|&last| **last == trees).cloned().unwrap_or_else(|| Rc::new(trees));
            rounds.resize(if is_steady { until } else { round }, trees);
            memories = next;
        }
        rounds.push(Rc::new(memories.into_iter().map(|memory| (memory, NodeRef::IMPOSSIBLE)).collect()));
        Ok(rounds)
    }

    fn known_tree(&mut self, memory: MemoryRef, round: usize, is_last_visit: bool) -> Result<Known, NoAutomaton> {
        self.known.resize(self.memories.faces.len(), Vec::new());
        let known = &self.known[memory.index()];
        let index = known.partition_point(|it| it.rounds.1 < round);
        if let Some(tree) = known.get(index).filter(|it| it.rounds.0 <= round) {
            return Ok(tree.clone());
        }
        let tree = self.tree(memory, round)?;
        self.known[memory.index()].splice(if is_last_visit { 0 } else { index }..index, [tree.clone()]);
        Ok(tree)
    }

    fn tree(&mut self, memory: MemoryRef, round: usize) -> Result<Known, NoAutomaton> {
        self.interview.begin(round, self.memories.faces[memory.index()]);
        let mut next: Vec<MemoryRef> = Vec::new();
        for _ in 0..MOST_LEAVES_OF_ONE_STEP {
            add_work(self.work_of_a_step);
            self.poll(round)?;
            self.leaves += 1;
            if self.leaves > MOST_LEAVES || self.memories.faces.len() > MOST_MEMORIES {
                return Err(self.too_many_memories(round));
            }
            let turn = tentatively(|| self.memories.machine.step(memory, Dir::Plus, &mut self.interview, None));
            let leaf = turn.and_then(Result::ok).map_or(Node::Fault, |turn| self.leaf(memory, round, &turn, &mut next));
            let leaf = self.diagram.add(leaf);
            let tree = self.interview.advance(leaf, &mut self.diagram);
            if self.interview.is_impure {
                return Err(NoAutomaton::Halted(Halt::Faulty(Halt::IMPURE.to_owned()), None));
            }
            if let Some(tree) = tree {
                next.sort_unstable();
                next.dedup();
                let (rounds, fields_read) = (self.interview.rounds, self.interview.fields_read.as_slice().into());
                return Ok(Known { rounds, tree, next: next.into(), fields_read });
            }
        }
        Err(NoAutomaton::WideStep { round, memory: in_words(self.memories.machine.as_ref(), memory) })
    }

    fn leaf(&mut self, parent: MemoryRef, round: usize, turn: &Turn, next: &mut Vec<MemoryRef>) -> Node {
        self.memories.note(turn.memory, || Origin::Step {
            parent,
            round,
            given: self.interview.given.as_slice().into(),
        });
        if !turn.status.terminated && !self.interview.is_impossible && next.last() != Some(&turn.memory) {
            next.push(turn.memory);
        }
        Node::Leaf(Step::of(turn))
    }

    /// The tree with each field outside `kept` reset at its leaves.
    fn trim(&mut self, node: NodeRef, kept: u64) -> NodeRef {
        if let Some(trimmed) = if kept == u64::MAX { Some(&node) } else { self.trimmed.get(&(node, kept)) } {
            return *trimmed;
        }
        let trimmed = match self.diagram.get(node).clone() {
            Node::Ask(query, children) => Node::Ask(query, children.iter().map(|&it| self.trim(it, kept)).collect()),
            Node::Leaf(step) if !step.status.terminated => Node::Leaf(Step {
                next: self.memories.keep_only(MemoryRef(step.next / 2), kept).0 * 2 + step.next % 2,
                ..step
            }),
            end => end,
        };
        let trimmed = self.diagram.add(trimmed);
        self.trimmed.insert((node, kept), trimmed);
        trimmed
    }

    #[inline]
    fn poll(&self, round: usize) -> Result<(), NoAutomaton> {
        let so_far = || (self.memories.faces.len() > MANY_MEMORIES).then(|| self.too_many_memories(round).into());
        poll(self.should_stop).map_err(|halt| NoAutomaton::Halted(halt, so_far()))
    }

    fn too_many_memories(&self, round: usize) -> NoAutomaton {
        let memories = self.memories.faces.len();
        NoAutomaton::ManyMemories {
            round,
            memories,
            example: in_words(self.memories.machine.as_ref(), MemoryRef(narrow(memories - 1))),
        }
    }
}

impl Step {
    /// With a memory and a sense in place of a state.
    #[inline]
    pub(super) fn of(turn: &Turn) -> Step {
        let state = turn.memory.0 * 2 + u32::from(turn.sense == Dir::Minus);
        // No robot of a search has a larger ID, and one that follows nobody stays.
        let follows = turn.follows.and_then(SmallId::of);
        Step {
            next: if turn.status.terminated { turn.memory.0 } else { state },
            step: turn.step,
            follows,
            status: turn.status,
        }
    }
}
