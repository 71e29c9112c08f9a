//! The phases of a program, with the memories and IDs that matter in each.

use super::compile::{Compiled, Mentions, reachable};
use super::diagnosis::describe;
use crate::checker::automaton::{Node, Question};
use crate::program::{Instance, Machine};
use crate::ring::{Bits, bits, id_range};
use itertools::Itertools;
use rustc_hash::FxHashSet;

const MEMORIES_NAMED: usize = 4;

/// More phases than this are not worth reading one by one.
const MOST_PHASES: usize = 6;

pub(super) fn phases(
    instance: &Instance,
    compiled: &Compiled,
    mentions: &[Mentions],
    machine: &dyn Machine,
) -> Vec<String> {
    let (rounds, declared) = (&compiled.automaton.rounds, instance.program.phases(&instance.params));
    let horizon = rounds.len() - 1;
    let starts = match declared.is_empty() {
        true => Some(rounds_with_a_new_question(compiled)).filter(|it| it.len() <= MOST_PHASES).unwrap_or_default(),
        false => declared.iter().map(|phase| phase.first_round.saturating_sub(1)).collect(),
    };
    let bounds = starts.into_iter().filter(|&start| start < horizon).chain([0, horizon]).sorted().dedup();
    let spans: Vec<(usize, usize)> = bounds.tuple_windows().collect();
    let left_out = if spans.len() > MOST_PHASES { 3..spans.len() - 2 } else { 0..0 };
    let mut lines: Vec<String> = Vec::new();
    for (index, &(first, last)) in spans.iter().enumerate() {
        if left_out.contains(&index) {
            let end = spans[left_out.end].0;
            lines.extend(
                (index == left_out.start)
                    .then(|| format!("rounds {}..{end}: {} more phases", first + 1, left_out.len())),
            );
            continue;
        }
        let name = declared.iter().find(|phase| phase.first_round == first + 1);
        lines.push(format!(
            "rounds {}..{last}{}",
            first + 1,
            name.map_or(String::new(), |it| format!(" ({})", it.name))
        ));
        lines.push(format!("  at the start  {}", memories(compiled, first, machine)));
        let widest = (first..last).rev().max_by_key(|&round| rounds[round].states.len()).unwrap_or(first);
        if rounds[widest].states.len() > rounds[first].states.len() {
            lines.push(format!("  at the most   {}", memories(compiled, widest, machine)));
        }
        let boundaries = mentions[first..last].iter().fold(0, |all, it| all | it.boundaries);
        lines.push(format!("  IDs           {}", ids_told_apart(boundaries, instance.params.id_bound())));
    }
    lines
}

/// Those that are followed by a question which no earlier round has asked.
fn rounds_with_a_new_question(Compiled { automaton, .. }: &Compiled) -> Vec<usize> {
    let mut asked: FxHashSet<Question> = FxHashSet::default();
    let is_new = |&round: &usize| {
        let before = asked.len();
        asked.extend(reachable(automaton, &automaton.rounds[round].states).filter_map(|node| match node {
            Node::Ask(question, _) => Some(*question),
            _ => None,
        }));
        asked.len() > before
    };
    (0..automaton.rounds.len() - 1).filter(is_new).collect()
}

/// "2 different memories: a; b". Those that behave alike from `round` on count once.
fn memories(compiled: &Compiled, round: usize, machine: &dyn Machine) -> String {
    let examples = &compiled.examples[round];
    let named = examples.iter().take(MEMORIES_NAMED).map(|&memory| describe(machine, memory)).join("; ");
    match examples.len() {
        1 => format!("1 memory: {named}"),
        count => format!("{count} different memories: {named}{}", if count > MEMORIES_NAMED { "; ..." } else { "" }),
    }
}

fn ids_told_apart(boundaries: Bits, highest: usize) -> String {
    let ends = bits(boundaries & id_range(1, highest - 1)).map(|bit| bit + 1).collect_vec();
    let block = |(before, last): (usize, usize)| match before + 1 == last {
        true => last.to_string(),
        false => format!("{{{}..{last}}}", before + 1),
    };
    match ends.len() {
        0 => "none is told apart".to_owned(),
        count if count + 1 == highest => "each is told from every other".to_owned(),
        _ => format!(
            "told apart: {}",
            [0].into_iter().chain(ends).chain([highest]).tuple_windows().map(block).join(", ")
        ),
    }
}
