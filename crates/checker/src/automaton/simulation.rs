//! The automaton does what the author's step does.
//!
//! Round by round, the check keeps the memories that a robot may have, each with the state that stands for it.
//! It runs the step on each, under every series of answers, and follows the state's diagram with the same answers.

use super::{Automaton, Interviewer, Node, NodeRef, Question, Reach, Run, StateRef, as_list, values_shown};
use crate::base::{Interval, Poll, Refusal, Setting, ensure};
use crate::model::{MemoryRef, Status};
use crate::program::{Instance, Machine};
use crate::ring::{Bits, Dir, Move, narrow};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// For each round, what lemmas can read of the memories of each state, if that is the same in all of them.
pub type Memories = Vec<FxHashMap<StateRef, Option<MemoryRef>>>;

/// A memory, a status, and the state that is claimed to stand for them.
type Claim = (MemoryRef, Status, StateRef);

/// Each with the IDs of the robots that it is about. So a memory that only a leader has is not tried in other roles.
type Claims = BTreeMap<Claim, Bits>;

/// A robot keeps its ID, so each thread can take a share of the IDs.
pub fn check_in_parallel(automaton: &Automaton, instance: &Instance, poll: Poll<'_>) -> Result<(), Refusal> {
    let setting = &Setting::of(instance)?;
    let (ids, asks_for_id) = (usize::from(setting.ids.1), |node: &Node| matches!(node, Node::Ask(Question::Me, _)));
    let shares = if automaton.nodes.iter().any(asks_for_id) { rayon::current_num_threads().min(ids) } else { 1 };
    let check_share = |share: usize| {
        let own_ids = Interval(narrow(share * ids / shares + 1), narrow((share + 1) * ids / shares));
        check_simulation(
            automaton,
            &Interviewer { setting, own_ids, defers_sets: automaton.defers_sets, poll },
            instance.machine().as_mut(),
        )
        .map(drop)
    };
    (0..shares).into_par_iter().map(check_share).collect::<Vec<Result<(), Refusal>>>().into_iter().collect()
}

pub fn check_simulation(
    automaton: &Automaton,
    interviewer: &Interviewer<'_>,
    machine: &mut dyn Machine,
) -> Result<Memories, Refusal> {
    let mut simulation = Simulation { automaton, interviewer, machine, checked: FxHashMap::default() };
    let mut claims = Claims::from([((MemoryRef::INITIAL, Status::default(), 0), interviewer.own_ids.bits())]);
    let mut memories: Memories = Vec::new();
    for (round, entry) in automaton.rounds.iter().enumerate() {
        let at_round = |refusal: Refusal| refusal.at(format_args!("after round {round}"));
        let (mut known, mut next) = (FxHashMap::default(), Claims::new());
        for (&claim, &ids) in &claims {
            simulation.check_state(claim, round).map_err(at_round)?;
            let read = interviewer.setting.lemma_fields;
            let is_whole = read & !entry.fields == 0 && (!automaton.defers_sets || interviewer.setting.has_lists);
            let seen = is_whole.then(|| simulation.machine.keep_only(claim.0, read));
            known.entry(claim.2).and_modify(|memory| *memory = seen.filter(|_| *memory == seen)).or_insert(seen);
            if round + 1 < automaton.rounds.len() {
                simulation.add_successors((claim, ids), round, &mut next).map_err(at_round)?;
            }
        }
        memories.push(known);
        claims = next;
    }
    Ok(memories)
}

struct Simulation<'a> {
    automaton: &'a Automaton,
    interviewer: &'a Interviewer<'a>,
    machine: &'a mut dyn Machine,
    /// A step that does not ask for the round's number is checked against a diagram once for many rounds.
    checked: FxHashMap<(MemoryRef, NodeRef), (Reach, FxHashMap<Claim, Bits>)>,
}

impl Simulation<'_> {
    fn check_state(&self, (memory, status, state): Claim, round: usize) -> Result<(), Refusal> {
        let state = self.automaton.rounds[round].states.get(state as usize);
        let shows = self.machine.shown(memory).signal(Dir::Plus, Move::Stay).index();
        let shows = (shows, values_shown(self.machine, memory), as_list(self.machine.list(memory)));
        let is_alike =
            |state: &super::State| status.terminated || (state.shows.into(), state.values, Some(state.list)) == shows;
        let is_right = state.is_some_and(|state| state.status() == status && is_alike(state));
        ensure(is_right, "a state is missing, or differs from a memory in its status or in what it shows")
    }

    fn add_successors(&mut self, (claim, ids): (Claim, Bits), round: usize, next: &mut Claims) -> Result<(), Refusal> {
        let (automaton, (memory, status, state)) = (self.automaton, claim);
        let (root, fields) = (automaton.state(round, state).root, automaton.rounds[round + 1].fields);
        if status.terminated {
            // It takes no step. Its diagram only names its next state.
            let Node::Do { next: state, .. } = *automaton.node(root) else {
                return Err(Refusal::invalid("a terminated state must lead to a state at once"));
            };
            *next.entry((self.machine.keep_only(memory, fields), status, state)).or_default() |= ids;
            return Ok(());
        }
        if self.checked.get(&(memory, root)).is_none_or(|(reach, _)| reach.last_round <= round) {
            let (mut results, (premise, rest)) = (FxHashMap::default(), automaton.premise(root));
            let reach = self.interviewer.interview(self.machine, (memory, round + 1), premise, |run| {
                compare(automaton, rest, run, &mut |claim| *results.entry(claim).or_default() |= run.own_ids.bits())
            });
            let reach =
                reach.map_err(|refusal| refusal.at(format!("with the memory {}", self.machine.describe(memory))))?;
            self.checked.insert((memory, root), (reach, results));
        }
        let (reach, results) = &self.checked[&(memory, root)];
        ensure(reach.fields_read & !automaton.rounds[round].fields == 0, "the step reads a field that was dropped")?;
        for (&(memory, gained, state), &makers) in results.iter().filter(|(_, makers)| *makers & ids != 0) {
            *next.entry((self.machine.keep_only(memory, fields), status.or(gained), state)).or_default() |=
                makers & ids;
        }
        if reach.last_round == round + 1 {
            self.checked.remove(&(memory, root));
        }
        Ok(())
    }
}

/// Follows a diagram along every arc that fits `run`, and gives `claim` what each of its ends claims.
fn compare(automaton: &Automaton, root: NodeRef, run: &Run<'_>, claim: &mut impl FnMut(Claim)) -> Result<(), Refusal> {
    let (mut open, mut forks): (Vec<NodeRef>, FxHashSet<NodeRef>) = (vec![root], FxHashSet::default());
    while let Some(node) = open.pop() {
        match *automaton.node(node) {
            Node::Fail => {}
            Node::Do { motion, turns, next, keeping } => {
                let effect = run.effect.filter(|it| (it.motion, it.turns, it.keeping) == (motion, turns, keeping));
                let effect = effect.ok_or_else(|| Refusal::invalid(format!("the step differs from node {node}")))?;
                claim((effect.memory, effect.status, next));
            }
            Node::Ask(question, ref arcs) => {
                let answers = match question {
                    Question::Me => Some(run.own_ids),
                    Question::Lower(_) | Question::Higher(_) => Some(run.possible_answers(question)),
                    _ => run.answers.iter().find(|asked| asked.0 == question).map(|asked| asked.1),
                };
                let answers =
                    answers.ok_or_else(|| Refusal::invalid(format!("the step does not ask as node {node}")))?;
                let [first, last] = [answers.0, answers.1].map(|answer| arcs.partition_point(|arc| arc.0 < answer));
                if first == last || forks.insert(node) {
                    open.extend(arcs.iter().take(last + 1).skip(first).map(|arc| arc.1));
                }
            }
        }
    }
    Ok(())
}
