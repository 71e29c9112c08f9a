//! A program as a finite automaton.

use super::Answers;
use super::Thresholds;
use super::diagram::{Diagram, Node, Query, Step, child};
use super::lifetimes::Lifetimes;
use super::memories::{Origin, describe, machine_with};
use super::minimize::{Level, Minimized, minimize};
use super::table::{Blocks, Table, refine};
use super::unfold::{NoAutomaton, unfold};
use crate::effort::ShouldStop;
use crate::model::MemoryRef;
use crate::program::{Instance, Machine};
use crate::ring::{Dir, Move, Signal, low_bits, lowest_id};
use itertools::Itertools;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// How one run of a step ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reaction {
    Step(Step),
    /// It panics, or does what its `about` rules out.
    Fault,
    /// No real node gives these answers.
    Impossible,
}

/// What an automaton must know of memories, beyond how they behave.
#[derive(Clone, Copy)]
pub enum Kept<'a> {
    Nothing,
    /// How many there are.
    Count,
    /// Each state stands for one memory after these rounds.
    After(&'a RangeInclusive<usize>),
}

/// States are numbered anew after each round, so each method takes the round that has just ended.
pub struct Automaton {
    diagram: Diagram,
    /// For each node of the diagram.
    thresholds: Vec<Thresholds>,
    tables: Vec<Table>,
    levels: Vec<Level>,
    /// After each round, the IDs that no later round tells apart.
    blocks: Vec<Arc<Blocks>>,
    /// After each round, what an honest robot may present.
    honest_signals: Vec<u64>,
    /// The last round after which a robot may look at the ports.
    last_look_at_ports: Option<usize>,
    origins: Vec<Origin>,
    lifetimes: Lifetimes,
    /// Whether a step is ever handed an ID.
    pub handles_ids: bool,
}

impl Automaton {
    /// Compiles the rounds up to `horizon`.
    pub fn compile(
        instance: &Instance,
        horizon: usize,
        kept: Kept<'_>,
        should_stop: ShouldStop<'_>,
    ) -> Result<Automaton, NoAutomaton> {
        let lasting = match kept {
            Kept::Nothing => 0,
            Kept::Count => u64::MAX,
            Kept::After(_) => instance.about.lemma_fields(),
        };
        let unfolded = unfold(instance, horizon, lasting, should_stop)?;
        let kept = if let Kept::After(rounds) = kept { Some(rounds) } else { None };
        let Minimized { diagram, tables, levels } =
            minimize(instance, &unfolded, kept, should_stop).map_err(|halt| NoAutomaton::Halted(halt, None))?;
        let mut later = Arc::new(vec![low_bits(instance.params.id_bound())]);
        let mut blocks: Vec<Arc<Blocks>> = Vec::new();
        for (count, level) in levels.iter().rev().dedup_by_with_count(|a, b| a.table == b.table) {
            let mut finer = Blocks::clone(&later);
            tables[level.table].blocks.iter().for_each(|&ids| refine(&mut finer, ids));
            later = if finer == *later { later } else { Arc::new(finer) };
            blocks.extend(std::iter::repeat_n(Arc::clone(&later), count));
        }
        blocks.reverse();
        let presented = |round: usize| {
            let entries = round.checked_sub(1).map_or(&[Move::Stay][..], |it| &tables[levels[it].table].moves);
            let faces = tables[levels[round].table].states.iter().map(|state| state.face);
            faces.cartesian_product(entries).fold(0, |all, (face, &entry)| all | 1 << Signal { entry, ..face }.index())
        };
        let honest_signals: Vec<u64> = (0..levels.len()).map(presented).collect();
        let thresholds = diagram.nodes.iter().map(Node::thresholds).collect();
        let last_look_at_ports = levels.iter().rposition(|it| tables[it.table].questions.contains(&Query::Port));
        let (origins, lifetimes, handles_ids) = (unfolded.origins, unfolded.lifetimes, unfolded.handles_ids);
        Ok(Automaton {
            diagram,
            thresholds,
            tables,
            levels,
            blocks,
            honest_signals,
            last_look_at_ports,
            origins,
            lifetimes,
            handles_ids,
        })
    }

    /// The table for the round that follows `round`.
    #[inline]
    pub fn table(&self, round: usize) -> &Table {
        &self.tables[self.levels[round].table]
    }

    /// Rounds with the same number have the same table.
    #[inline]
    pub fn table_number(&self, round: usize) -> usize {
        self.levels[round].table
    }

    /// Whether no round after this one has the table with this number.
    pub fn is_done_with(&self, table: usize, round: usize) -> bool {
        self.levels[round..].iter().all(|level| level.table != table)
    }

    /// Whether a robot in `state` asks nothing and follows nobody.
    #[inline]
    pub fn is_aloof(&self, round: usize, state: u32) -> bool {
        matches!(
            self.diagram.get(self.table(round).states[state as usize].tree),
            Node::Leaf(Step { follows: None, .. })
        )
    }

    pub fn blocks(&self, round: usize) -> &Arc<Blocks> {
        &self.blocks[round]
    }

    pub fn reads_ports_after(&self, round: usize) -> bool {
        self.last_look_at_ports >= Some(round)
    }

    pub fn honest_signals(&self, round: usize) -> u64 {
        self.honest_signals[round]
    }

    /// What others read of a robot in `state`.
    #[inline]
    pub fn face(&self, round: usize, state: u32, entry: Move) -> Signal {
        Signal { entry, ..self.table(round).states[state as usize].face }
    }

    /// As bits, the fields of a memory that are not reset after `round`.
    pub fn kept_fields(&self, round: usize) -> u64 {
        self.lifetimes.kept_after(round)
    }

    /// `None` if no robot can have this memory then. It must hold only the [kept fields](Self::kept_fields).
    pub fn state_of(&self, round: usize, memory: MemoryRef, sense: Dir) -> Option<u32> {
        let states = &self.levels[round].states;
        let plus = states[states.binary_search_by_key(&memory, |&(memory, _)| memory).ok()?].1;
        Some(if sense == Dir::Plus { plus } else { self.mirror(round, plus) })
    }

    #[inline]
    pub fn mirror(&self, round: usize, state: u32) -> u32 {
        self.table(round).states[state as usize].mirror
    }

    /// One of the memories that a state stands for.
    pub fn example(&self, round: usize, state: u32) -> MemoryRef {
        self.levels[round].examples[state as usize]
    }

    /// The number of memories that a robot may hold after `round`, before any are merged.
    pub fn memories_after(&self, round: usize) -> usize {
        self.levels[round].states.len()
    }

    /// The number of memories that a robot may hold at any time, unless [`Kept::Nothing`] was asked for.
    pub fn memories(&self) -> usize {
        self.origins.len() + 1
    }

    /// The states that `state` may have one round later. A robot that terminates has none.
    pub fn successors(&self, round: usize, state: u32) -> Vec<u32> {
        let nodes = self.diagram.reachable([self.table(round).states[state as usize].tree]).into_iter();
        let steps = nodes.filter_map(|node| if let Node::Leaf(step) = node { Some(step) } else { None });
        steps.filter(|step| !step.status.terminated).map(|step| step.next).unique().collect()
    }

    /// A memory that `state` stands for, in words.
    pub fn describe(&self, instance: &Instance, round: usize, state: u32) -> String {
        describe(instance, &self.origins, self.example(round, state))
    }

    /// A machine in which [`example`](Self::example) and [`state_of`](Self::state_of) hold.
    pub fn machine<'a>(&self, instance: &'a Instance) -> Box<dyn Machine + 'a> {
        machine_with(instance, &self.origins)
    }

    /// The round that follows `round`, for a robot whose IDs that round does not tell apart.
    #[inline]
    pub(super) fn step(&self, round: usize, state: u32, answers: &mut impl Answers) -> Reaction {
        let mut node = self.table(round).states[state as usize].tree;
        loop {
            let (query, children) = match self.diagram.get(node) {
                Node::Ask(query, children) => (query, children),
                Node::Leaf(step) => return Reaction::Step(*step),
                Node::Fault => return Reaction::Fault,
                Node::Impossible => return Reaction::Impossible,
            };
            let answer = match query {
                Query::Count(filter) => answers.count(filter, self.thresholds[node.index()]),
                Query::Exists(filter) => answers.exists(filter).into(),
                Query::Rank => answers.rank(self.thresholds[node.index()]),
                Query::Me => lowest_id(answers.my_ids()) - 1,
                Query::Port => answers.lower_port() as usize,
                Query::Choose => answers.choose(children.len()),
                Query::Lowest(_) => unreachable!("a finished diagram asks about ranges instead"),
            };
            node = child(children, answer);
        }
    }
}

/// Programs with the same hash do the same in every round.
impl Hash for Automaton {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.diagram.nodes.hash(hasher);
        self.tables.iter().for_each(|table| table.states.hash(hasher));
        self.levels.iter().for_each(|level| level.table.hash(hasher));
    }
}
