//! The plainest automaton of a program: a state for each memory and status.

use super::Claim;
use ringcheck_checker::automaton::{
    Automaton, Interviewer, Motion, Node, NodeRef, Question, Round, State, as_list, values_shown,
};
use ringcheck_checker::base::{Interval, Poll, Refusal, Setting};
use ringcheck_model::model::{MemoryRef, Status};
use ringcheck_model::program::Machine;
use ringcheck_model::ring::{Dir, Move, narrow};

/// For each round, what its states stand for.
pub type Meanings = Vec<Vec<(MemoryRef, Status)>>;

/// The answers of one run of the step, and the leaf that it ends in.
type Path = (Vec<(Question, Interval)>, NodeRef);

pub fn compile(claim: &Claim, machine: &mut dyn Machine) -> Result<(Automaton, Meanings), Refusal> {
    let (setting, horizon) = (&Setting::of(&claim.instance)?, claim.goal.horizon(&claim.instance));
    let defers_sets = claim.defers_sets;
    let interviewer = Interviewer { setting, own_ids: setting.ids, defers_sets, poll: Poll(&|_| false) };
    let mut automaton = Automaton { nodes: vec![Node::Fail], rounds: Vec::new(), defers_sets };
    let mut meanings: Meanings = vec![vec![(MemoryRef::INITIAL, Status::default())]];
    let mut may_fail = false;
    for round in 0..=horizon {
        let (nodes, mut states, mut next, mut fails) = (&mut automaton.nodes, Vec::new(), Vec::new(), false);
        for &(memory, status) in &meanings[round] {
            let mut paths: Vec<Path> = Vec::new();
            if round == horizon {
                paths.push((Vec::new(), 0));
            } else if status.terminated {
                let rest = Node::Do {
                    motion: Motion::Stay,
                    turns: false,
                    keeping: Default::default(),
                    next: number(&mut next, (memory, status)),
                };
                paths.push((Vec::new(), number(nodes, rest)));
            } else {
                interviewer.interview(machine, (memory, round + 1), None, |run| {
                    let leaf = run.effect.map_or(Node::Fail, |it| {
                        let next = number(&mut next, (it.memory, status.or(it.status)));
                        Node::Do { motion: it.motion, turns: it.turns, keeping: it.keeping, next }
                    });
                    fails |= leaf == Node::Fail;
                    paths.push((run.answers.to_vec(), number(nodes, leaf)));
                    Ok(())
                })?;
            }
            let shows = narrow(machine.shown(memory).signal(Dir::Plus, Move::Stay).index());
            let Status { settled, terminated } = status;
            let (root, values) = (diagram(nodes, &paths, 0), values_shown(machine, memory));
            let list = as_list(machine.list(memory)).unwrap();
            states.push(State { root, shows, values, list, settled, terminated, ..State::default() });
        }
        automaton.rounds.push(Round { fields: u64::MAX, keeps_entries: true, may_fail, states });
        meanings.push(next);
        may_fail = fails;
    }
    Ok((automaton, meanings))
}

/// The index of `item`, which is added if it is new.
fn number<T: PartialEq>(items: &mut Vec<T>, item: T) -> u32 {
    narrow(items.iter().position(|it| *it == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    }))
}

/// `paths` agree in their first `depth` answers, and are in ascending order.
fn diagram(nodes: &mut Vec<Node>, paths: &[Path], depth: usize) -> NodeRef {
    let Some(&(question, _)) = paths[0].0.get(depth) else { return paths[0].1 };
    let mut arcs: Vec<(u8, NodeRef)> = Vec::new();
    for alike in paths.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
        let child = diagram(nodes, alike, depth + 1);
        arcs.pop_if(|last| last.1 == child);
        arcs.push((alike[0].0[depth].1.1, child));
    }
    arcs.last_mut().unwrap().0 = Node::LAST_ANSWER;
    number(nodes, Node::Ask(question, arcs))
}
