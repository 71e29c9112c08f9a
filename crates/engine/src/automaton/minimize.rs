//! The backward pass: partition refinement. Two memories become one state if they show the same and,
//! on every answer, act alike and reach one state. The rounds form no cycle, so one pass suffices.

use super::diagram::{Diagram, Node, NodeRef, Query, Step};
use super::mirror::{Mirror, behave_alike};
use super::simplify::Simplifier;
use super::table::{State, Table};
use super::unfold::Unfolded;
use crate::effort::{Halt, ShouldStop, poll};
use crate::model::MemoryRef;
use crate::program::Instance;
use crate::ring::{Move, Signal, low_bits, narrow};
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

/// The states after one round.
#[derive(Clone)]
pub(super) struct Level {
    /// The index of the table that takes them through the next round.
    pub table: usize,
    /// The state of each memory if the sense is plus, in the order of the memories.
    pub states: Arc<[(MemoryRef, u32)]>,
    /// A memory of each state.
    pub examples: Arc<[MemoryRef]>,
}

pub(super) struct Minimized {
    pub diagram: Diagram,
    pub tables: Vec<Table>,
    pub levels: Vec<Level>,
}

struct Minimizer<'a> {
    instance: &'a Instance,
    unfolded: &'a Unfolded,
    /// Whether a terminated robot keeps its memory.
    keeps_last_memory: bool,
    simplifier: Simplifier,
    /// The state after this round of each memory if the sense is plus, and each state's mirror image.
    next: Vec<u32>,
    next_mirrors: Vec<u32>,
    /// For each node of the unfolded diagram, the last round that translated it, and the result.
    translated: Vec<(usize, NodeRef)>,
    symmetric: FxHashMap<(NodeRef, NodeRef), bool>,
}

/// Memories stay apart after the rounds in `kept`.
pub(super) fn minimize(
    instance: &Instance,
    unfolded: &Unfolded,
    kept: Option<&RangeInclusive<usize>>,
    should_stop: ShouldStop<'_>,
) -> Result<Minimized, Halt> {
    let mut minimizer = Minimizer {
        instance,
        unfolded,
        keeps_last_memory: kept.is_some(),
        simplifier: Simplifier::new(),
        next: vec![0; unfolded.faces.len()],
        next_mirrors: Vec::new(),
        translated: vec![(usize::MAX, NodeRef::IMPOSSIBLE); unfolded.diagram.nodes.len()],
        symmetric: FxHashMap::default(),
    };
    let is_kept = |round: usize| kept.is_some_and(|kept| kept.contains(&round));
    let (mut tables, mut numbers) = (Vec::<Table>::new(), FxHashMap::<Vec<State>, usize>::default());
    let mut levels: Vec<Level> = Vec::new();
    for (round, trees) in unfolded.rounds.iter().enumerate().rev() {
        poll(should_stop)?;
        if let [.., later, next] = &levels[..]
            && Rc::ptr_eq(trees, &unfolded.rounds[round + 1])
            && (later.table, &later.states, is_kept(round + 1)) == (next.table, &next.states, is_kept(round))
        {
            levels.push(next.clone());
            continue;
        }
        let (states, of_memories, examples) = minimizer.states(round, is_kept(round));
        of_memories.iter().for_each(|&(memory, state)| minimizer.next[memory.index()] = state);
        minimizer.next_mirrors = states.iter().map(|state| state.mirror).collect();
        let table = *numbers.entry(states).or_insert_with_key(|states| {
            let every_id = low_bits(instance.params.id_bound());
            tables.push(Table::new(states.clone(), &minimizer.simplifier.diagram, every_id));
            tables.len() - 1
        });
        levels.push(Level { table, states: of_memories.into(), examples: examples.into() });
    }
    levels.reverse();
    Ok(Minimized { diagram: minimizer.simplifier.diagram, tables, levels })
}

impl Minimizer<'_> {
    fn states(&mut self, round: usize, keeps_memories: bool) -> (Vec<State>, Vec<(MemoryRef, u32)>, Vec<MemoryRef>) {
        let trees = &self.unfolded.rounds[round];
        let open: Vec<NodeRef> = trees.iter().map(|&(_, tree)| self.translate(tree, round)).collect();
        let finished: Vec<NodeRef> = open.iter().map(|&tree| self.simplifier.finish(tree)).collect();
        let (read_flags, reads_heading) = fields_read(&self.simplifier.diagram, &finished);
        let mut mirror = Mirror { next: &self.next_mirrors, images: FxHashMap::default() };
        let (mut states, mut of_memories, mut examples) = (Vec::<State>::new(), Vec::new(), Vec::new());
        let mut numbers: FxHashMap<(usize, NodeRef, bool, Option<MemoryRef>), u32> = FxHashMap::default();
        for ((&(memory, _), &open), &tree) in trees.iter().zip(&open).zip(&finished) {
            let Signal { flags, heading, entry } = self.unfolded.faces[memory.index()];
            let face =
                Signal { flags: flags & read_flags, heading: if reads_heading { heading } else { Move::Stay }, entry };
            let diagram = &mut self.simplifier.diagram;
            let (open_image, image) = (mirror.image(open, diagram), mirror.image(tree, diagram));
            let is_alike = || behave_alike(diagram, open, open_image, self.instance.k());
            let is_symmetric = face.heading == Move::Stay
                && (tree == image || *self.symmetric.entry((open, open_image)).or_insert_with(is_alike));
            let mut number = |face: Signal, tree: NodeRef| {
                let key = (face.index(), tree, is_symmetric, keeps_memories.then_some(memory));
                *numbers.entry(key).or_insert_with(|| {
                    states.push(State { tree, face, mirror: 0 });
                    examples.push(memory);
                    narrow::<u32, _>(states.len()) - 1
                })
            };
            let plus = number(face, if is_symmetric { tree.min(image) } else { tree });
            let minus = if is_symmetric { plus } else { number(face.mirrored(), image) };
            (states[plus as usize].mirror, states[minus as usize].mirror) = (minus, plus);
            of_memories.push((memory, plus));
        }
        (states, of_memories, examples)
    }

    /// The tree with states in place of memories at its leaves.
    fn translate(&mut self, node: NodeRef, round: usize) -> NodeRef {
        if self.translated[node.index()].0 == round {
            return self.translated[node.index()].1;
        }
        let result = match self.unfolded.diagram.get(node) {
            Node::Ask(query, children) => {
                let children: Vec<NodeRef> = children.iter().map(|&it| self.translate(it, round)).collect();
                self.simplifier.ask(*query, children)
            }
            Node::Leaf(step) => self.simplifier.diagram.add(Node::Leaf(Step { next: self.state_after(step), ..*step })),
            end => self.simplifier.diagram.add(end.clone()),
        };
        self.translated[node.index()] = (round, result);
        result
    }

    fn state_after(&self, step: &Step) -> u32 {
        if step.status.terminated {
            return if self.keeps_last_memory { step.next } else { 0 };
        }
        let plus = self.next[step.next as usize / 2];
        if step.next.is_multiple_of(2) { plus } else { self.next_mirrors[plus as usize] }
    }
}

/// The flags, as bits, that some question depends on, and whether one depends on the heading.
fn fields_read(diagram: &Diagram, trees: &[NodeRef]) -> (u8, bool) {
    let (mut flags, mut heading) = (0, false);
    for node in diagram.reachable(trees.iter().copied()) {
        let Node::Ask(Query::Count(filter) | Query::Exists(filter), _) = node else { continue };
        for signal in (0..Signal::COUNT).map(Signal::from_index) {
            let differs = |other: Signal| filter.accepts(signal) != filter.accepts(other);
            flags |=
                [1, 2].into_iter().filter(|flag| differs(Signal { flags: signal.flags ^ flag, ..signal })).sum::<u8>();
            heading |= differs(Signal { heading: Move::Stay, ..signal });
        }
    }
    (flags, heading)
}
