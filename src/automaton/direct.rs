//! Running the step itself, for a program that has no automaton. Each sequence of answers is run once, and
//! then kept as a path in a tree of questions. A state is twice a memory, plus 1 if the sense is minus.

use super::diagram::Step;
use super::interview::narrow_rounds;
use super::quiet::quietly;
use super::{Answers, Filter, Reaction, Thresholds};
use crate::effort::Halt;
use crate::model::MemoryRef;
use crate::program::Machine;
use crate::ring::{Bits, Dir, Id, IdSet, Look, Oracle, Pattern, id_range, only_id};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

/// Beyond this many nodes the trees start afresh, which costs time but changes no result.
const CAPACITY: usize = 1 << 18;

/// What a search makes of IDs.
#[derive(Clone, Copy)]
pub(crate) struct IdRules {
    pub every_id: Bits,
    /// Those that lists keep.
    pub listable: Bits,
    /// Those that each stand for a set of robots. A step that takes such a set apart fails.
    pub opaque: Bits,
}

#[derive(Clone, Copy, PartialEq)]
enum Question {
    Round,
    RoundAtMost(usize),
    Me,
    MyIdIn(Bits),
    Port,
    Lowest(Filter),
    All(Filter),
    Count(Filter),
    Rank,
    Choose(usize),
    HasListed(Bits),
    /// No question, but news: what the new list holds beyond the listable IDs, and whether it was cleared.
    Lists(Bits, bool),
    /// News too: the step has compared an opaque set.
    Compared,
}

enum Node {
    Ask(Question),
    End(Reaction),
}

pub(super) struct Trees {
    pub rules: IdRules,
    nodes: Vec<Node>,
    /// By node and answer. The tree of a state is that of the node `ROOTS` with the state as its answer.
    children: FxHashMap<(u32, Bits), u32>,
    /// The way taken through a tree: each node, with its answer.
    given: Vec<(u32, Bits)>,
}

const ROOTS: u32 = u32::MAX;

/// One step's access to a search's answers.
pub(super) struct Asking<'a, A> {
    pub answers: &'a mut A,
    pub round: usize,
    /// The rounds in which every answer so far would have been the same.
    pub rounds: (usize, usize),
}

impl Trees {
    pub fn new(rules: IdRules) -> Trees {
        Trees { rules, nodes: Vec::new(), children: FxHashMap::default(), given: Vec::new() }
    }

    #[inline]
    pub fn step<A: Answers>(&mut self, machine: &mut dyn Machine, state: u32, asking: &mut Asking<'_, A>) -> Reaction {
        if self.nodes.len() > CAPACITY {
            *self = Trees::new(self.rules);
        }
        let mut edge = (ROOTS, Bits::from(state));
        self.given.clear();
        while let Some(&node) = self.children.get(&edge) {
            match &self.nodes[node as usize] {
                Node::End(reaction) => return *reaction,
                Node::Ask(question) => edge = (node, asking.answer(question)),
            }
            self.given.push(edge);
        }
        let mut oracle = Growing { trees: self, asking, replayed: 0, edge, looks: None };
        let turn = quietly(|| {
            let turn = machine.step(MemoryRef(state / 2), Dir::BOTH[state as usize % 2], &mut oracle, None);
            if oracle.has_taken(Look::Compare) {
                oracle.ask(Question::Compared);
            }
            turn
        });
        let is_blind = !oracle.has_taken(Look::Open);
        let is_pure = oracle.replayed == oracle.trees.given.len();
        let reaction =
            turn.filter(|_| is_blind && is_pure).map_or(Reaction::Fault, |turn| Reaction::Step(Step::of(&turn)));
        oracle.add(Node::End(reaction));
        reaction
    }
}

impl<A: Answers> Asking<'_, A> {
    #[inline]
    fn answer(&mut self, question: &Question) -> Bits {
        let (answers, mine) = (&mut *self.answers, |answers: &A| answers.my_ids());
        let number = match question {
            Question::Round => {
                self.rounds = (self.round, self.round);
                self.round
            }
            Question::RoundAtMost(limit) => narrow_rounds(&mut self.rounds, self.round, *limit).into(),
            Question::Me => only_id(mine(answers)).unwrap_or_else(|| {
                answers.needs_names();
                1
            }),
            Question::MyIdIn(asked) => {
                if mine(answers) & asked != 0 && mine(answers) & !asked != 0 {
                    answers.needs_names();
                }
                (mine(answers) & asked != 0).into()
            }
            Question::Port => answers.lower_port() as usize,
            Question::Lowest(filter) => answers.lowest(filter).unwrap_or(0),
            Question::All(filter) => return answers.all(filter),
            Question::Count(filter) => answers.count(filter, Thresholds::EVERY),
            Question::Rank => answers.rank(Thresholds::EVERY),
            Question::Choose(options) => answers.choose(*options),
            Question::HasListed(ids) => answers.has_listed(*ids).into(),
            Question::Lists(forgotten, was_cleared) => {
                answers.note_list(*forgotten, *was_cleared);
                0
            }
            Question::Compared => {
                answers.note_comparison();
                0
            }
        };
        number as Bits
    }
}

/// Gives a step the answers on a path of a tree again, and extends the path from there.
struct Growing<'g, 'a, A> {
    trees: &'g mut Trees,
    asking: &'g mut Asking<'a, A>,
    replayed: usize,
    edge: (u32, Bits),
    /// The looks at opaque sets so far, as bits.
    looks: Option<Arc<AtomicU8>>,
}

impl<A: Answers> Growing<'_, '_, A> {
    fn add(&mut self, node: Node) -> u32 {
        let number = self.trees.nodes.len() as u32;
        self.trees.nodes.push(node);
        self.trees.children.insert(self.edge, number);
        number
    }

    fn ask(&mut self, question: Question) -> Bits {
        if let Some(&(node, answer)) = self.trees.given.get(self.replayed) {
            assert!(matches!(self.trees.nodes[node as usize], Node::Ask(it) if it == question), "{}", Halt::IMPURE);
            self.replayed += 1;
            return answer;
        }
        let answer = self.asking.answer(&question);
        self.edge = (self.add(Node::Ask(question)), answer);
        answer
    }

    fn has_taken(&self, look: Look) -> bool {
        self.looks.as_ref().is_some_and(|looks| looks.load(Ordering::Relaxed) >> look as u8 & 1 == 1)
    }

    fn filter(&self, pattern: &Pattern<'_>) -> Filter {
        Filter::of(pattern, self.trees.rules.every_id)
    }
}

impl<A: Answers> Oracle for Growing<'_, '_, A> {
    fn round(&mut self) -> usize {
        self.ask(Question::Round) as usize
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        self.ask(Question::RoundAtMost(round)) == 1
    }

    fn me(&mut self) -> Id {
        Id::new(self.ask(Question::Me) as usize)
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        self.ask(Question::MyIdIn(id_range(low, high))) == 1
    }

    fn lower_port(&mut self) -> Dir {
        Dir::BOTH[self.ask(Question::Port) as usize]
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        Some(self.ask(Question::Lowest(self.filter(pattern))) as usize).filter(|&id| id > 0).map(Id::new)
    }

    fn all(&mut self, pattern: &Pattern<'_>) -> IdSet {
        let found = self.ask(Question::All(self.filter(pattern)));
        match found & self.trees.rules.opaque {
            0 => IdSet::from_bits(found),
            _ => {
                let looks = Arc::clone(self.looks.get_or_insert_default());
                IdSet::from_bits(found)
                    .watched_by(Arc::new(move |look| _ = looks.fetch_or(1 << look as u8, Ordering::Relaxed)))
            }
        }
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        self.ask(Question::Count(self.filter(pattern))) as usize
    }

    fn rank(&mut self) -> usize {
        self.ask(Question::Rank) as usize
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        among.iter().nth(self.ask(Question::Choose(among.len())) as usize).expect("the pick is below the size")
    }

    fn choose_dir(&mut self) -> Dir {
        Dir::BOTH[self.ask(Question::Choose(2)) as usize]
    }

    fn has_listed(&mut self, _own: &IdSet, ids: &IdSet) -> bool {
        self.ask(Question::HasListed(ids.bits())) == 1
    }

    fn trim_list(&mut self, list: &mut IdSet, was_cleared: bool) {
        let (all, listable) = (list.bits(), self.trees.rules.listable);
        self.ask(Question::Lists(all & !listable, was_cleared));
        *list = IdSet::from_bits(all & listable);
    }
}
