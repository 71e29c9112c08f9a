//! The forward pass: the memories that a robot may have in each round, and the decision tree of each.

use super::diagram::{Diagram, Node, NodeRef, Step};
use super::interview::{Interview, Transcript};
use super::quiet::quietly;
use crate::effort::{Halt, ShouldStop, poll};
use crate::model::MemoryRef;
use crate::program::{Instance, Machine, Turn};
use crate::ring::{Dir, Move, Signal, low_bits};
use std::rc::Rc;

const MOST_LEAVES_OF_ONE_STEP: usize = 1 << 20;
const MOST_LEAVES: usize = 1 << 26;
const MOST_MEMORIES: usize = 1 << 21;
const MOST_MEMORY_ROUNDS: usize = 1 << 26;

/// Why a program has no automaton.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoAutomaton {
    #[error("it keeps a list of IDs")]
    List,
    #[error("in round {round}, the step of a robot that is \"{memory}\" can read over a million different things")]
    WideStep { round: usize, memory: String },
    #[error("by round {round} a robot may hold {memories} different memories, such as \"{example}\"")]
    ManyMemories { round: usize, memories: usize, example: String },
    #[error("the search was halted")]
    Halted(Halt),
}

/// The step that first gave a memory.
pub(super) struct Origin {
    parent: MemoryRef,
    round: usize,
    given: Box<[u8]>,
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
    pub handles_ids: bool,
}

/// A tree, with the rounds in which it holds and the memories that it leads to.
#[derive(Clone)]
struct Known {
    rounds: (usize, usize),
    tree: NodeRef,
    next: Rc<[MemoryRef]>,
}

struct Unfolder<'a> {
    machine: Box<dyn Machine + 'a>,
    interview: Interview<'a>,
    unfolded: Unfolded,
    leaves: usize,
    should_stop: ShouldStop<'a>,
}

pub(super) fn unfold(
    instance: &Instance,
    horizon: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Unfolded, NoAutomaton> {
    if instance.about.exposure.list.is_some() {
        return Err(NoAutomaton::List);
    }
    let machine = instance.machine();
    let faces = vec![machine.shown(MemoryRef::INITIAL).signal(Dir::Plus, Move::Stay)];
    let unfolded =
        Unfolded { diagram: Diagram::new(), rounds: Vec::new(), faces, origins: Vec::new(), handles_ids: false };
    let mut unfolder = Unfolder { machine, interview: Interview::new(instance), unfolded, leaves: 0, should_stop };
    let (mut memories, mut known, mut stored) = (vec![MemoryRef::INITIAL], Vec::<Option<Known>>::new(), 0);
    // Up to this round, nothing differs from the round before.
    let mut steady_until = 0;
    for round in 1..=horizon {
        poll(should_stop).map_err(NoAutomaton::Halted)?;
        if let Some(last) = unfolder.unfolded.rounds.last().filter(|_| round <= steady_until) {
            unfolder.unfolded.rounds.push(Rc::clone(last));
            continue;
        }
        known.resize(unfolder.unfolded.faces.len(), None);
        let (mut trees, mut next, mut until) = (Vec::new(), Vec::new(), usize::MAX);
        for &memory in &memories {
            let slot = &mut known[memory.index()];
            let tree = match slot.take().filter(|it| round <= it.rounds.1) {
                Some(tree) => slot.insert(tree),
                None => slot.insert(unfolder.tree(memory, round)?),
            };
            trees.push((memory, tree.tree));
            next.extend_from_slice(&tree.next);
            until = until.min(tree.rounds.1);
        }
        next.sort_unstable();
        next.dedup();
        stored += trees.len();
        if stored > MOST_MEMORY_ROUNDS {
            return Err(unfolder.too_many_memories(round));
        }
        steady_until = if next == memories { until } else { 0 };
        memories = next;
        unfolder.unfolded.rounds.push(Rc::new(trees));
    }
    let Unfolder { mut unfolded, interview, .. } = unfolder;
    unfolded.rounds.push(Rc::new(memories.into_iter().map(|memory| (memory, NodeRef::IMPOSSIBLE)).collect()));
    Ok(Unfolded { handles_ids: interview.has_seen_an_id, ..unfolded })
}

impl Unfolder<'_> {
    fn tree(&mut self, memory: MemoryRef, round: usize) -> Result<Known, NoAutomaton> {
        self.interview.begin(round, self.unfolded.faces[memory.index()]);
        let mut next: Vec<MemoryRef> = Vec::new();
        for _ in 0..MOST_LEAVES_OF_ONE_STEP {
            poll(self.should_stop).map_err(NoAutomaton::Halted)?;
            self.leaves += 1;
            if self.leaves > MOST_LEAVES || self.unfolded.faces.len() > MOST_MEMORIES {
                return Err(self.too_many_memories(round));
            }
            let turn = quietly(|| self.machine.step(memory, Dir::Plus, &mut self.interview, None));
            let leaf = turn.map_or(Node::Fault, |turn| self.leaf(memory, round, &turn, &mut next));
            let leaf = self.unfolded.diagram.add(leaf);
            let tree = self.interview.advance(leaf, &mut self.unfolded.diagram);
            if self.interview.is_impure {
                return Err(NoAutomaton::Halted(Halt::Faulty(Halt::IMPURE.to_owned())));
            }
            if let Some(tree) = tree {
                next.sort_unstable();
                next.dedup();
                return Ok(Known { rounds: self.interview.rounds, tree, next: next.into() });
            }
        }
        Err(NoAutomaton::WideStep { round, memory: self.machine.describe(memory) })
    }

    fn leaf(&mut self, parent: MemoryRef, round: usize, turn: &Turn, next: &mut Vec<MemoryRef>) -> Node {
        if turn.memory.index() == self.unfolded.faces.len() {
            self.unfolded.faces.push(self.machine.shown(turn.memory).signal(Dir::Plus, Move::Stay));
            self.unfolded.origins.push(Origin { parent, round, given: self.interview.given.as_slice().into() });
        }
        if !turn.status.terminated && !self.interview.is_impossible && next.last() != Some(&turn.memory) {
            next.push(turn.memory);
        }
        Node::Leaf(Step::of(turn))
    }

    fn too_many_memories(&self, round: usize) -> NoAutomaton {
        let memories = self.unfolded.faces.len();
        NoAutomaton::ManyMemories { round, memories, example: self.machine.describe(MemoryRef(memories as u32 - 1)) }
    }
}

impl Step {
    /// With a memory and a sense in place of a state.
    #[inline]
    pub(super) fn of(turn: &Turn) -> Step {
        let state = turn.memory.0 * 2 + u32::from(turn.sense == Dir::Minus);
        let follows = turn.follows.map(|id| id.number() as u8);
        Step {
            next: if turn.status.terminated { turn.memory.0 } else { state },
            step: turn.step,
            follows,
            status: turn.status,
        }
    }
}

/// A machine that numbers memories as the one that was unfolded did. Memories cannot cross threads.
pub(super) fn machine_with<'a>(instance: &'a Instance, origins: &[Origin]) -> Box<dyn Machine + 'a> {
    let (mut machine, every_id) = (instance.machine(), low_bits(instance.params.id_bound()));
    for (number, Origin { parent, round, given }) in (1..).zip(origins) {
        let mut transcript = Transcript { round: *round, every_id, given: given.iter() };
        let turn = machine.step(*parent, Dir::Plus, &mut transcript, None);
        assert!(turn.is_ok_and(|turn| turn.memory == MemoryRef(number)), "{}", Halt::IMPURE);
    }
    machine
}
