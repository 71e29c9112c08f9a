//! An act that happens again and again is told once, with the rounds in which it repeats.

use super::event::Act;
use crate::render::words::{Words, noun};
use itertools::Itertools;

/// The most times that an act may happen within one turn of a cycle.
const MOST_PER_TURN: usize = 6;

/// Joins alike acts that come at a steady beat, so that one replay tests them all.
pub(super) fn join_cycles(acts: Vec<Act>) -> Vec<Act> {
    let mut cycles: Vec<Act> = Vec::new();
    for alike in by_gist(acts) {
        let rounds = alike.iter().map(|act| act.event.round()).collect_vec();
        let (mut alike, mut rest) = (alike.into_iter(), &rounds[..]);
        let is_one_cycle = cycle(&rounds).is_some();
        while !rest.is_empty() {
            let count = if is_one_cycle { rest.len() } else { steady_start(rest) };
            cycles.extend(alike.by_ref().take(count).reduce(joined));
            rest = &rest[count..];
        }
    }
    cycles
}

/// Joins all alike acts.
pub(super) fn join_all(acts: Vec<Act>) -> Vec<Act> {
    by_gist(acts).filter_map(|alike| alike.into_iter().reduce(joined)).update(|act| act.times.sort_unstable()).collect()
}

/// Each set of alike acts in the order of the run.
fn by_gist(mut acts: Vec<Act>) -> impl Iterator<Item = Vec<Act>> {
    acts.sort_by_key(|act| act.event.round());
    let alike = acts.into_iter().into_group_map_by(|act| (act.event.kind, act.gist.clone()));
    alike.into_values().sorted_by_key(|acts| (acts[0].times[0], acts[0].event.robots.clone(), acts[0].event.kind))
}

fn joined(mut first: Act, later: Act) -> Act {
    first.denials.extend(later.denials);
    first.covers.extend(later.covers);
    first.times.extend(later.times);
    first
}

/// How many of the first `rounds` are evenly spaced. Two count only if they are neighbours.
fn steady_start(rounds: &[usize]) -> usize {
    let mut gaps = rounds.iter().tuple_windows().map(|(earlier, later)| later - earlier);
    let Some(beat) = gaps.next() else { return 1 };
    match gaps.take_while(|&gap| gap == beat).count() {
        0 if beat > 1 => 1,
        more => more + 2,
    }
}

/// How many of `rounds` make one turn, and the length of a turn, if they go round more than twice.
fn cycle(rounds: &[usize]) -> Option<(usize, usize)> {
    (1..=MOST_PER_TURN).filter(|per_turn| rounds.len() > 2 * per_turn).find_map(|per_turn| {
        let lengths = rounds.iter().zip(&rounds[per_turn..]).map(|(earlier, later)| later - earlier);
        Some((per_turn, lengths.dedup().exactly_one().ok()?))
    })
}

/// When and where `act` happens again, after a space; empty if it does not.
pub(super) fn sentence(words: Words<'_>, act: &Act) -> String {
    let [(_, first_node), later @ ..] = &act.times[..] else { return String::new() };
    let Some((last, _)) = later.last() else { return String::new() };
    let (rounds, lasts) = (act.times.iter().map(|it| it.0).collect_vec(), act.event.rounds.end() - act.event.round());
    let (at, on) = if lasts == 0 { ("in", "on") } else { ("from", "starting on") };
    let again = |rounds: &[usize]| {
        format!("This happens again {at} {} {}", noun(rounds.len(), "round"), words.numbers(rounds.iter().copied()))
    };
    let repeats = |turn: usize| match turn {
        1 => format!("repeats every round until round {}", last + lasts),
        _ => format!("repeats every {turn} rounds until round {}", last + lasts),
    };
    let when = match cycle(&rounds) {
        Some((1, turn)) => format!("This {}", repeats(turn)),
        Some((per_turn, turn)) => format!("{}, and all of that {}", again(&rounds[1..per_turn]), repeats(turn)),
        None => again(&rounds[1..]),
    };
    match later.iter().all(|(_, node)| node == first_node) {
        true => format!(" {when}."),
        false => format!(" {when}, {on} {}.", words.nodes(later.iter().map(|it| it.1))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_found_only_where_every_round_keeps_the_beat() {
        assert_eq!(cycle(&[1, 3, 5, 7]), Some((1, 2)));
        assert_eq!(cycle(&[1, 2, 5, 6, 9]), Some((2, 4)));
        assert_eq!([cycle(&[1, 3]), cycle(&[1, 3, 5, 8])], [None, None]);
        assert_eq!([&[1, 3, 5, 8][..], &[1, 3, 4], &[3, 4, 9], &[7]].map(steady_start), [3, 1, 2, 1]);
    }
}
