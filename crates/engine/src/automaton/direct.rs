//! Running the step itself, for a program that has no automaton. Each sequence of answers is run once, and
//! then kept as a path in a tree of questions. A state is twice a memory, plus 1 if the sense is minus.

use super::asking::{IdRules, Question, Questioner};
use super::diagram::Step;
use super::interview::narrow_rounds;
use super::{Answers, Reaction, Thresholds};
use crate::effort::Halt;
use crate::model::{MemoryRef, tentatively};
use crate::program::{Machine, Turn};
use crate::ring::{Bits, Dir, Look, Oracle, narrow, only_id};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Beyond this many nodes the trees start afresh, which costs time but changes no result.
const CAPACITY: usize = 1 << 18;

enum Node {
    Ask(Question),
    End(Reaction),
}

/// How another thread can meet the same memories in the same order: the state and the answers that first gave each.
#[derive(Clone)]
pub struct Recipe {
    pub(super) rules: IdRules,
    steps: Arc<Vec<(u32, Arc<[Bits]>)>>,
}

impl Recipe {
    pub(super) fn follow(&self, machine: &mut dyn Machine) {
        for (number, (state, answers)) in (1..).zip(self.steps.iter()) {
            let mut answers = answers.iter().copied();
            let turn = run(machine, *state, &mut Questioner::new(self.rules, |_| answers.next().unwrap_or(0)));
            assert!(turn.is_ok_and(|turn| turn.memory == MemoryRef(number)), "{}", Halt::IMPURE);
        }
    }
}

fn run(machine: &mut dyn Machine, state: u32, oracle: &mut dyn Oracle) -> Result<Turn, String> {
    machine.step(MemoryRef(state / 2), Dir::BOTH[state as usize % 2], oracle, None)
}

pub(super) struct Trees {
    pub rules: IdRules,
    /// Only among interchangeable ghosts, where memories are few, and while it covers them all.
    pub recipe: Option<Recipe>,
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
        let recipe = (rules.opaque != 0).then(|| Recipe { rules, steps: Arc::default() });
        Trees { rules, recipe, nodes: Vec::new(), children: FxHashMap::default(), given: Vec::new() }
    }

    #[inline]
    pub fn step<A: Answers>(&mut self, machine: &mut dyn Machine, state: u32, asking: &mut Asking<'_, A>) -> Reaction {
        if self.nodes.len() > CAPACITY {
            self.nodes.clear();
            self.children.clear();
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
        let (rules, mut growing) = (self.rules, Growing { trees: self, asking, replayed: 0, edge });
        let mut oracle = Questioner::new(rules, |question: Question| growing.ask(question));
        let turn = tentatively(|| {
            let turn = run(machine, state, &mut oracle);
            if oracle.has_taken(Look::Compare) {
                (oracle.ask)(Question::Compared);
            }
            turn
        });
        let is_blind = !oracle.has_taken(Look::Open) && !oracle.has_overstepped;
        let turn = turn.and_then(Result::ok).filter(|_| is_blind && growing.replayed == growing.trees.given.len());
        let reaction = turn.as_ref().map_or(Reaction::Fault, |turn| Reaction::Step(Step::of(turn)));
        growing.add(Node::End(reaction));
        match (&mut self.recipe, turn) {
            (Some(recipe), Some(turn)) if turn.memory.index() > recipe.steps.len() => {
                Arc::make_mut(&mut recipe.steps).push((state, self.given.iter().map(|&(_, answer)| answer).collect()));
            }
            // A step that fails may have made a memory too.
            (recipe, None) => *recipe = None,
            _ => {}
        }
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
}

impl<A: Answers> Growing<'_, '_, A> {
    fn add(&mut self, node: Node) -> u32 {
        let number = narrow(self.trees.nodes.len());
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
        self.trees.given.push(self.edge);
        self.replayed += 1;
        answer
    }
}
