//! Running the step itself, for a program that has no automaton. Each sequence of answers is run once, and
//! then kept in a [`StepTree`]. A state is twice a memory, plus 1 if the sense is minus.

use super::asking::{IdRules, Question, Questioner};
use super::diagram::Step;
use super::interview::narrow_rounds;
use super::{Answers, Reaction, Thresholds};
use crate::effort::Halt;
use crate::model::{MemoryRef, tentatively};
use crate::program::{Machine, StepTree, Turn};
use crate::ring::{Bits, Dir, Look, Oracle, only_id};
use std::sync::Arc;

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
    steps: StepTree<Question, Bits, Reaction>,
}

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
        Trees { rules, recipe, steps: StepTree::default() }
    }

    #[inline]
    pub fn step<A: Answers>(&mut self, machine: &mut dyn Machine, state: u32, asking: &mut Asking<'_, A>) -> Reaction {
        if let Some(reaction) = self.steps.recall(state.into(), |question| asking.answer(question)) {
            return reaction;
        }
        let mut oracle = Questioner::new(self.rules, |question: Question| {
            if let Some((recalled, answer)) = self.steps.repeat() {
                assert!(*recalled == question, "{}", Halt::IMPURE);
                return answer;
            }
            self.steps.extend(question, asking.answer(&question))
        });
        let turn = tentatively(|| {
            let turn = run(machine, state, &mut oracle);
            if oracle.has_taken(Look::Compare) {
                (oracle.ask)(Question::Compared);
            }
            turn
        });
        let is_blind = !oracle.has_taken(Look::Open) && !oracle.has_overstepped;
        let turn = turn.and_then(Result::ok).filter(|_| is_blind && self.steps.repeat().is_none());
        let reaction = turn.as_ref().map_or(Reaction::Fault, |turn| Reaction::Step(Step::of(turn)));
        self.steps.end(reaction);
        match (&mut self.recipe, turn) {
            (Some(recipe), Some(turn)) if turn.memory.index() > recipe.steps.len() => {
                Arc::make_mut(&mut recipe.steps).push((state, self.steps.answers().collect()));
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
